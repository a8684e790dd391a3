package doctor

import (
	"context"
	"errors"
	"fmt"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/testnet"
	"github.com/gridmoot/gridmoot/internal/testnet/mqtt"
)

func (e *exam) checkBuilding(ctx context.Context, view *chain.View) {
	coverage, err := e.folder.Coverage(view)
	if err != nil {
		e.fail("data", fmt.Sprintf("the next day cannot be planned: %v", err), "Correct the file, or bring its data.")
		return
	}
	e.checkData(coverage)
	if e.folder.Member != nil {
		e.checkBroker(ctx, coverage.Scenario)
	}
}

func (e *exam) checkData(coverage testnet.Coverage) {
	if coverage.Scenario == nil {
		e.warn("data", "the community has no day left to schedule", "Add days with gridmoot testnet extend.")
		return
	}
	for _, trouble := range coverage.Scenario.Stopgaps.Downloads {
		e.warn("data", trouble, "Check the url, and the environment variables that it names.")
	}

	days := countDays(float64(coverage.Days))
	const advice = "Replace the file with a longer one, or give the series a url. Later days run on a fallback."
	switch {
	case coverage.IsToTheEnd:
		e.ok("data", "they cover the community's remaining %s, from %s", days, coverage.From)
	case coverage.Gap == "":
		e.ok("data", "they cover at least %s from %s", days, coverage.From)
	case coverage.Days >= enoughDays || (coverage.Days > 0 && coverage.Scenario.IsFetched):
		e.ok("data", "they cover %s from %s", days, coverage.From)
	default:
		e.warn("data", fmt.Sprintf("they cover %s from %s: %s", days, coverage.From, coverage.Gap), advice)
	}
}

func (e *exam) checkBroker(ctx context.Context, s *scenario.Scenario) {
	if len(s.Members) != 1 {
		e.fail("data", "a member's scenario must hold exactly one member", "Remove the others from scenario.yaml.")
		return
	}
	if e.folder.Member.MQTT == "" {
		e.ok("broker", "none is set, so the building is simulated")
		return
	}

	ctx, cancel := context.WithTimeout(ctx, e.ReadingsWait)
	defer cancel()
	heard, err := mqtt.Listen(ctx, e.folder.Member.Broker(), s.Members[0].Devices)
	switch {
	case input.IsBad(err):
		e.fail("broker", err.Error(), "Correct settings.json.")
		return
	case err != nil:
		e.fail("broker", fmt.Sprintf("cannot connect: %v", err),
			"Start the broker, or correct its address, user and password in GRIDMOOT_MQTT or settings.json.")
		return
	}

	e.ok("broker", "it accepts the connection")
	for _, reading := range heard {
		switch {
		case reading.Trouble == nil:
			e.ok("readings", "%s shows %g", reading.Topic, reading.Value)
		case errors.Is(reading.Trouble, mqtt.ErrUnreadable):
			e.fail("readings", fmt.Sprintf("on %s, %v", reading.Topic, reading.Trouble),
				"Publish a plain number, or correct mqtt_readings in settings.json.")
		default:
			e.fail("readings", fmt.Sprintf("on %s, %v in %v", reading.Topic, reading.Trouble, e.ReadingsWait),
				"Publish it at least once a minute, or name its topic under mqtt_readings in settings.json.")
		}
	}
}
