package scenario

import (
	"context"
	"time"

	"go.yaml.in/yaml/v3"
)

// Building takes time and memory for each member and each slot, and the limits allow 2·10¹¹ of such pairs. A survey
// reads all that is written, and bounds the rest of its work in two ways:
//
//   - Once wholeBudget is spent, it only glances at further members: it reads them for the first days. glance.go says
//     which members are read whole all the same.
//   - Once a fleet has spent its share of sampleBudget too, its other members are not drawn.
const (
	wholeBudget  = 600 * time.Millisecond
	sampleBudget = 300 * time.Millisecond
	// leastSample has one member that pays for the series which the fleet shares, and one that shows what each adds.
	leastSample = 2
)

// Survey is what a quick reading finds of a scenario of any size.
type Survey struct {
	// Outline is the scenario. Unless the survey is complete, it serves only to be counted and cannot be planned: some
	// members have only devices of the right kinds, and those that were not drawn repeat those that were.
	Outline *Scenario
	// Glanced counts the members that were read for the first GlanceDays alone, and Undrawn those that were not read.
	Glanced int
	Undrawn int
	// SeriesBytes estimates the memory of the whole scenario's series.
	SeriesBytes float64
}

// IsComplete tells whether the outline is just what [File.Build] gives.
func (s *Survey) IsComplete() bool {
	return s.Glanced == 0 && s.Undrawn == 0
}

// Survey is Build with a bound on the work. Every fault that it reports is one that Build would find too.
func (f *File) Survey(ctx context.Context, v Variant) (*Survey, error) {
	return f.surveyWithin(ctx, v, budgets{whole: wholeBudget, sample: sampleBudget})
}

func (f *File) surveyWithin(ctx context.Context, v Variant, allowed budgets) (*Survey, error) {
	b, err := f.build(ctx, v, &allowed)
	if err != nil {
		return nil, err
	}
	return &Survey{
		Outline:     b.out,
		Glanced:     b.survey.glanced,
		Undrawn:     b.survey.undrawn,
		SeriesBytes: b.usage.seriesBytes,
	}, nil
}

// budgets are the efforts that a survey may spend on whole members, and then on samples of all fleets together.
type budgets struct {
	whole  time.Duration
	sample time.Duration
}

// surveyor is what a builder keeps while it surveys.
type surveyor struct {
	allowed budgets
	// glancer is nil until it is needed.
	glancer *builder
	glanced int
	undrawn int
}

// surveyMember reads a member whole if the budget allows, or if a glance cannot settle it.
func (b *builder) surveyMember(source func() *yaml.Node) {
	if b.calendar.Days() <= GlanceDays {
		b.readMember(source)
		return
	}

	devices, used, isSettled := b.glanceAt(source)
	b.usage.fixedEffort += used.effort()
	growth := float64(b.calendar.Days()) / GlanceDays
	wholeEffort := used.fixedEffort + time.Duration(growth*float64(used.dailyEffort))
	if !isSettled || b.usage.effort()+wholeEffort <= b.survey.allowed.whole {
		b.readMember(source)
		return
	}

	m, _ := b.readIdentity(source)
	m.Devices = devices
	b.out.Members = append(b.out.Members, *m)
	b.usage.seriesBytes += growth * used.seriesBytes
	b.survey.glanced++
}

// sample tells how many of a fleet's members a survey draws.
type sample struct {
	// first is the place of the fleet's first member among all.
	first int
	// affordable is the effort, counted from the survey's start, at which the sample ends.
	affordable time.Duration
	// afterFirst is the usage when one member had been read.
	afterFirst usage
}

// newSample is nil if every member must be drawn. Each measured load is a column that may have faults of its own.
func (b *builder) newSample(f fleet) *sample {
	if b.survey == nil || f.has(loadsKey.key) {
		return nil
	}
	allowed := b.survey.allowed
	share := allowed.sample / time.Duration(f.among)
	return &sample{first: len(b.out.Members), affordable: max(b.usage.effort(), allowed.whole) + share}
}

// isEnough is asked before each member, with the number that have been drawn.
func (s *sample) isEnough(drawn int, used usage) bool {
	if s == nil {
		return false
	}
	if drawn == 1 {
		s.afterFirst = used
	}
	return drawn >= leastSample && used.effort() >= s.affordable
}

// repeatSample stands the drawn members in for the rest of their fleet, under the names that those would have.
func (b *builder) repeatSample(f fleet, s *sample, nextName func() string) {
	drawn := len(b.out.Members) - s.first
	for member := drawn; member < f.count; member++ {
		standIn := b.out.Members[s.first+member%drawn]
		standIn.Name = nextName()
		b.memberLines[standIn.Name] = f.node.Line
		b.out.Members = append(b.out.Members, standIn)
	}

	undrawn := f.count - drawn
	bytesEach := b.usage.since(s.afterFirst).seriesBytes / float64(drawn-1)
	b.usage.seriesBytes += bytesEach * float64(undrawn)
	b.survey.undrawn += undrawn
}
