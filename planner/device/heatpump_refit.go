package device

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/internal/support/leastsq"
	"github.com/gridmoot/gridmoot/planner"
)

// A refit finds the most probable corrections, given the samples and a belief in the model as it was written. That
// belief keeps a value in place for as long as the samples say nothing of it.

const (
	// predictedTime is how far a refit has the model predict from one reading, which is as far as a plan does.
	predictedTime = 24 * time.Hour
	// writtenDoubt is the standard deviation of each correction before anything is measured: a factor of 1.6.
	writtenDoubt = 0.5
	// A good model misses by about usualErrorK, and keeps its error for about errorMemory. So the samples of that
	// time count as one observation.
	usualErrorK = 0.1
	errorMemory = 2 * time.Hour
	// outlierK is the error from which a sample loses weight, such as one with an open window or a broken sensor.
	outlierK = 0.5
	// maxCorrection is a factor of 10. No sensor's fault can make the model more absurd than that.
	maxCorrection = math.Ln10
	// gainUnitK is how far one unit of the corrected gain warms the building for good.
	gainUnitK = 2
)

// correctionCount is one for each capacity and each resistance, one for the sun, and one for a steady gain.
func (h *HeatPump) correctionCount() int {
	return len(h.nodes) + len(h.links) + 2
}

// corrected multiplies each capacity, each resistance and all solar areas by e to the power of their corrections.
// The last correction adds a steady heat to the room.
func (h *HeatPump) corrected(corrections []float64) (*HeatPump, error) {
	nextFactor := func() float64 {
		factor := math.Exp(clamp(corrections[0], -maxCorrection, maxCorrection))
		corrections = corrections[1:]
		return factor
	}
	model, err := h.scaled(nextFactor)
	if err != nil {
		return nil, err
	}

	sunFactor := nextFactor()
	for i := range model.nodes {
		model.nodes[i].SolarM2 *= sunFactor
	}
	model.learntGainNode = h.Sensors()[0]
	model.learntGainW = gainUnitK * h.HeatLossWPerK() * clamp(corrections[0], -maxCorrection, maxCorrection)
	return model, nil
}

// Refit corrects the model by the samples so far. step is the length of a slot.
func (l *Learner) Refit(written *HeatPump, step time.Duration) {
	rows := len(newReplay(written, l.Samples, step).errorsK(l.StartC, 0))
	if rows == 0 {
		return
	}

	weight := math.Sqrt(min(1, float64(step)/float64(errorMemory))) / usualErrorK
	residuals := func(residuals, corrections []float64) {
		model, err := written.corrected(corrections)
		if err != nil {
			residuals[0] = math.NaN()
			return
		}
		for i, errorK := range newReplay(model, l.Samples, step).errorsK(l.StartC, 0) {
			residuals[i] = weight * softened(errorK)
		}
		floats.ScaleTo(residuals[rows:], 1/writtenDoubt, corrections)
	}

	start := l.Corrections
	if start == nil {
		start = make([]float64, written.correctionCount())
	}
	problem := leastsq.Problem{Rows: rows + len(start), Residuals: residuals}
	l.Corrections, _ = problem.Minimise(start)

	// The nodes that nobody measures must be where the new model has them.
	past := newReplay(l.Model(written), l.Samples, step)
	l.NowC = slices.Clone(l.StartC)
	for i := range l.Samples {
		past.observe(l.NowC, i)
	}
}

// softened has a square that is the error's own for small errors, and grows only logarithmically for large ones.
func softened(errorK float64) float64 {
	share := errorK / outlierK
	return math.Copysign(outlierK*math.Sqrt(math.Log1p(share*share)), errorK)
}

// replay takes a model through samples.
type replay struct {
	// pump takes heat for its power, and counts samples where it would count slots.
	pump    *HeatPump
	sensors []int
	samples []sample
	step    time.Duration
	// window is the number of samples in predictedTime.
	window int
}

func newReplay(model *HeatPump, samples []sample, step time.Duration) replay {
	net := *model.network
	net.nodes = slices.Clone(net.nodes)
	for node := range net.nodes {
		net.nodes[node].SightedGainW = nil
		net.nodes[node].GainW = func(i int) float64 {
			if samples[i].GainsW == nil {
				return 0
			}
			return samples[i].GainsW[node]
		}
	}

	pump := *model
	pump.network = &net
	pump.cop = func(int, planner.Conditions) float64 { return 1 }
	window := int(predictedTime / step)
	return replay{pump: &pump, sensors: model.Sensors(), samples: samples, step: step, window: window}
}

// predict moves temperatures through a sample by the model alone.
func (r replay) predict(temperatures []float64, i int) {
	s := &r.samples[i]
	weather := planner.Conditions{TemperatureC: s.OutdoorC, IrradianceWM2: s.SunWM2}
	r.pump.run(temperatures, &planner.Moment{Slot: i, Length: r.step, Conditions: weather}, s.HeatKW)
}

// observe is predict, after which the measured nodes are set to their readings.
func (r replay) observe(temperatures []float64, i int) {
	r.predict(temperatures, i)
	s := &r.samples[i]
	if s.AfterGap {
		// Nothing tells what happened meanwhile, so all nodes are taken to have moved as the room has.
		floats.AddConst(s.SensedC[0]-temperatures[r.sensors[0]], temperatures)
	}
	for sensor, readingC := range s.SensedC {
		temperatures[r.sensors[sensor]] = readingC
	}
}

// errorsK lists by how much the model misses each reading from the sample first on. Its prediction starts again from
// the readings after each window, and after each gap.
func (r replay) errorsK(startC []float64, first int) []float64 {
	errorsK := make([]float64, 0, len(r.sensors)*(len(r.samples)-first))
	observedC := slices.Clone(startC)
	predictedC := slices.Clone(startC)

	for i, s := range r.samples {
		if i >= first && !s.AfterGap {
			r.predict(predictedC, i)
			for sensor, readingC := range s.SensedC {
				errorsK = append(errorsK, predictedC[r.sensors[sensor]]-readingC)
			}
		}
		r.observe(observedC, i)

		endsWindow := (i+1-first)%r.window == 0
		if i < first || endsWindow || s.AfterGap {
			copy(predictedC, observedC)
		}
	}
	return errorsK
}
