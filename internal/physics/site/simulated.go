package site

import (
	"encoding/json"
	"errors"
	"fmt"
	"sync"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/planner"
)

// Simulated is a building whose physics are simulated. In a slot for which it
// got no set-points, its devices follow their rules.
type Simulated struct {
	Model

	lock      sync.Mutex
	scale     float64
	plant     *physics.Building
	slot      int
	setpoints []float64
	recent    map[int]float64 // kW of slots that were lived before they were asked for
}

// NewSimulated puts a member in a world.
func NewSimulated(m Model, w *physics.World) (*Simulated, error) {
	p, err := w.New(m.Building)
	return &Simulated{Model: m, scale: w.Scale, plant: p, recent: map[int]float64{}}, err
}

// Uncertainty implements agent.Site.
func (s *Simulated) Uncertainty(states []planner.State, h planner.Horizon, plan planner.Schedule, end int) []float64 {
	return s.Declared(s.scale, states, h, plan, end)
}

func (s *Simulated) liveUntil(slot int) {
	const remembered = 600
	for now := s.plant.Next; now < slot; now++ {
		if now != s.slot {
			s.setpoints = nil
		}
		s.recent[now] = s.plant.Live(s.setpoints)
		delete(s.recent, now-remembered)
	}
}

// Observe implements agent.Site.
func (s *Simulated) Observe(slot int) (agent.Observation, error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.liveUntil(slot)
	return agent.Observation{Slot: s.plant.Next, States: planner.CopyStates(s.plant.States), Forecast: s.plant.Forecast()}, nil
}

// Apply implements agent.Site.
func (s *Simulated) Apply(slot int, setpointsKW []float64) error {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.liveUntil(slot)
	s.slot, s.setpoints = slot, setpointsKW
	return nil
}

// Measure implements agent.Site.
func (s *Simulated) Measure(slot int) (float64, error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.liveUntil(slot + 1)
	kW, known := s.recent[slot]
	if !known {
		return 0, fmt.Errorf("slot %d is too long ago", slot)
	}
	delete(s.recent, slot)
	return kW, nil
}

// Trace is the day of the last slot that was lived.
func (s *Simulated) Trace() *physics.Trace {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.plant.Trace
}

// StoredStates is a site's snapshot in state.db.
type StoredStates struct {
	Next   int             `json:"next"`
	States []planner.State `json:"states"`
	Recent map[int]float64 `json:"recent"`
}

// Snapshot implements agent.Site.
func (s *Simulated) Snapshot() ([]byte, error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	return json.Marshal(StoredStates{s.plant.Next, s.plant.States, s.recent})
}

// Restore implements agent.Site.
func (s *Simulated) Restore(snapshot []byte) error {
	stored := StoredStates{Recent: map[int]float64{}}
	if err := json.Unmarshal(snapshot, &stored); err != nil {
		return err
	}
	if !SameShape(stored.States, s.plant.States) {
		return ErrOtherDevices
	}
	s.plant.Next, s.plant.States, s.recent = stored.Next, stored.States, stored.Recent
	return nil
}

// ErrOtherDevices means that a snapshot does not fit the building.
var ErrOtherDevices = errors.New("the stored state is of other devices than the scenario's; between days, it can be removed")

// SameShape tells whether two lists of states can be of the same devices.
func SameShape(a, b []planner.State) bool {
	same := len(a) == len(b)
	for i := 0; same && i < len(a); i++ {
		same = len(a[i]) == len(b[i])
	}
	return same
}
