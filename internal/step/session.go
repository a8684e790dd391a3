// Package step lets another program be a community's controller, in JSON lines. docs/controllers.md describes them.
//
// The program is first told of the community. After that, each line that it sends gets exactly one line back.
package step

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/sim/control"
)

// Version is that of the lines, in both directions.
const Version = 1

// errReset ends an episode so that another can start.
var errReset = errors.New("the controller has asked for a reset")

// Episode is one way through the scenario's days.
type Episode struct {
	// Seed draws the forecast errors.
	Seed int64
	// Out is the folder for the results, or empty if none are wanted.
	Out string
}

// Server is the side of the lines that has the community.
type Server struct {
	Calendar *planner.Calendar
	// First is the episode that starts unasked. A reset that names no folder gets its Out.
	First Episode
	// Live takes a controller through an episode, and writes the results of the days that were finished.
	// It gives the controller's error back.
	Live func(context.Context, Episode, control.Controller) (*results.Summary, error)
}

// opening is the first line of an episode.
type opening struct {
	Version       int                  `json:"version"`
	Seed          int64                `json:"seed"`
	Days          int                  `json:"days"`
	Slots         int                  `json:"slots"`
	StepMinutes   int                  `json:"step_minutes"`
	ForecastSlots int                  `json:"forecast_slots"`
	Withheld      []string             `json:"withheld,omitempty"`
	Members       []control.Member     `json:"members"`
	Observation   *control.Observation `json:"observation"`
}

// answer follows each slot. Only the last has a summary.
type answer struct {
	*control.Outcome
	IsDone      bool                 `json:"done"`
	Observation *control.Observation `json:"observation"`
	Summary     *results.Summary     `json:"summary,omitempty"`
}

// refusal answers a bad line.
type refusal struct {
	Error string `json:"error"`
	// Line counts those that were sent, from 1.
	Line int `json:"line"`
}

// session is one conversation.
type session struct {
	Server
	reader     *bufio.Reader
	lineNumber int
	encoder    *json.Encoder

	// episode is the present one or, after a reset, the one to come.
	episode Episode
	// end is the last observation of an episode. It is held back until the results have been written.
	end *control.Observation
}

// Serve talks to a controller until its input ends.
func (server Server) Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	s := &session{Server: server, reader: bufio.NewReader(in), encoder: json.NewEncoder(out), episode: server.First}
	for {
		err := s.serveEpisode(ctx)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if !errors.Is(err, errReset) {
			return err
		}
	}
}

// serveEpisode always ends with an error, which says what comes next.
func (s *session) serveEpisode(ctx context.Context) error {
	controller := func(now *control.Observation) (control.Setpoints, error) { return s.control(ctx, now) }
	summary, err := s.Live(ctx, s.episode, controller)
	if err != nil {
		return err
	}

	last := answer{Outcome: s.end.Last, IsDone: true, Observation: s.end, Summary: summary}
	if err := s.encoder.Encode(last); err != nil {
		return err
	}
	_, err = s.awaitSetpoints(ctx, func(control.Setpoints) error {
		return errors.New("the run is over; start another with " + resetExample)
	})
	return err
}

func (s *session) control(ctx context.Context, now *control.Observation) (control.Setpoints, error) {
	if now.IsDone {
		s.end = now
		return nil, nil
	}

	var message any = answer{Outcome: now.Last, Observation: now}
	if now.Last == nil {
		message = s.opening(now)
	}
	if err := s.encoder.Encode(message); err != nil {
		return nil, err
	}
	return s.awaitSetpoints(ctx, now.Check)
}

func (s *session) opening(first *control.Observation) opening {
	return opening{
		Version:       Version,
		Seed:          s.episode.Seed,
		Days:          s.Calendar.Days(),
		Slots:         s.Calendar.Slots(),
		StepMinutes:   int(s.Calendar.Step() / time.Minute),
		ForecastSlots: len(first.Prices.ImportPerKWh),
		Withheld:      first.Withheld,
		Members:       first.Members,
		Observation:   first,
	}
}

// awaitSetpoints refuses lines until one has set-points that pass a check, or asks for a reset.
func (s *session) awaitSetpoints(ctx context.Context, check func(control.Setpoints) error) (control.Setpoints, error) {
	for {
		next, err := awaitLine(ctx, s.reader)
		if err != nil {
			return nil, err
		}

		s.lineNumber++
		r, fault := readRequest(next, check)
		switch {
		case fault != nil:
			if err := s.encoder.Encode(refusal{Error: fault.Error(), Line: s.lineNumber}); err != nil {
				return nil, err
			}
		case r.reset != nil:
			s.prepare(r.reset)
			return nil, errReset
		default:
			return r.set, nil
		}
	}
}

// readRequest finds every fault of a line before anything is done about it.
func readRequest(l line, check func(control.Setpoints) error) (request, error) {
	if l.isTooLong {
		return request{}, fmt.Errorf("the line is longer than %d bytes", maxLineBytes)
	}
	r, err := parseRequest(l.text)
	switch {
	case err != nil:
		return r, err
	case r.reset == nil:
		return r, check(r.set)
	case r.reset.out != "":
		return r, os.MkdirAll(r.reset.out, 0o755)
	default:
		return r, nil
	}
}

func (s *session) prepare(r *reset) {
	if r.seed != nil {
		s.episode.Seed = *r.seed
	}
	s.episode.Out = cmp.Or(r.out, s.First.Out)
}
