package scenario

import (
	"cmp"
	"math"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// A system has states x, inputs u, disturbances w and outputs y:
//
//	x′ = a·x + b·u + e·w + Σⱼ uⱼ·(times_stateⱼ·x + times_disturbanceⱼ·w)        y = c·x + d·u
//
// It is a state_space device on its own, or a building of a hub.
var systemKeys = shape{
	durationField("step",
		"The step of the matrices, which divides the scenario's; without it they give dx/dt per hour").optional(),
	matrixField("a", "From the states to the states"),
	matrixField("b", "From the inputs to the states"),
	matrixField("e", "From the disturbances to the states").optional(),
	numbersField("initial", anyNumber, "The states at the start"),
	listField("inputs", "The decisions, one for each column of b", inputKeys),
	listField("disturbances", "One for each column of e", disturbanceKeys).optional(),
	listField("outputs", "Values c·x + d·u, with soft limits", outputKeys),
}

var (
	// signal is the range of a system's values, which may have any unit.
	signal          = between(-1e9, 1e9)
	matrixStepRange = durationRange{shortest: time.Second, longest: time.Hour, fallback: 0}
)

var inputKeys = shape{
	partNameKey,
	numberField("min", signal, "Lowest value").withDefault(0),
	numberField("max", signal, "Highest value"),
	choiceField("carrier", "What it takes; by default electricity", "electricity", "heat", "cooling").optional(),
	numberField("kw", signedKilowatts, "Power that one unit of it takes; negative if it gives").withDefault(1),
	matrixField(timesStateKey, "What one unit of it adds to a").optional(),
	matrixField(timesDisturbanceKey, "What one unit of it adds to e").optional(),
}

var disturbanceKeys = shape{
	choiceField("weather", "A quantity of the weather", temperatureKey, irradianceKey, windKey).optional(),
	seriesField("series", signal, "Or any series").optional(),
}

var outputKeys = shape{
	partNameKey,
	numbersField("c", anyNumber, "A weight for each state"),
	numbersField("d", anyNumber, "A weight for each input").optional(),
	seriesField("min", signal, "Lowest value").withDefault(math.Inf(-1)),
	seriesField("max", signal, "Highest value").withDefault(math.Inf(1)),
	numberField("final", signal, "Least value at the end").withDefault(math.Inf(-1)),
	choiceField("at", "Whether x is that of the slot's end, the default, or its start", "end", "start").optional(),
	textField("unit", "Of its misses; with K they count as discomfort").optional(),
	numberField(probabilityKey, probabilityRange, "Chance with which min and max each hold in a slot").optional(),
}

// carrierReader reads what an input takes, and refuses what cannot be supplied.
type carrierReader func(input object) device.Carrier

// readStateSpace makes a hub with one building and no converters.
func readStateSpace(b *builder, o object) (planner.Device, float64) {
	hub := &device.Hub{Label: readLabel(o)}
	hub.Systems = []*device.System{b.readSystem(o, "", onlyElectricity)}
	return hub, hubRatedKW(hub)
}

func onlyElectricity(input object) device.Carrier {
	if readCarrier(input, "carrier") != device.Electricity {
		input.failKey("carrier", "only the buildings of a hub can take heat or cooling")
	}
	return device.Electricity
}

func (b *builder) readSystem(o object, name string, carrierOf carrierReader) *device.System {
	s := &device.System{Name: name, Initial: o.numbers("initial")}
	names := nameSet{}
	var inputs, disturbances []object
	o.eachNamed("inputs", "input", maxParts, names, func(item object) {
		s.Inputs = append(s.Inputs, readInput(item, carrierOf))
		inputs = append(inputs, item)
	})
	for _, n := range o.list("disturbances", maxParts) {
		item := b.object(n, o.owner, disturbanceKeys)
		s.Disturbances = append(s.Disturbances, b.readDisturbance(item))
		disturbances = append(disturbances, item)
	}
	o.eachNamed("outputs", "output", maxParts, names, func(item object) {
		s.Outputs = append(s.Outputs, b.readOutput(item, s))
	})
	if len(s.Inputs) == 0 || len(s.Outputs) == 0 || len(s.Initial) > maxParts {
		o.fail("a system needs an input, an output, and at most %d states", maxParts)
	}
	stepsPerSlot := b.readStepsPerSlot(o)
	if b.failed() {
		return s
	}

	readMatrices(o, s)
	b.readProducts(inputs, s, stepsPerSlot)
	b.readErrors(o, disturbances, s)
	if err := s.Discretise(b.calendar.Step().Hours(), stepsPerSlot); err != nil {
		o.failKey("a", "%v", err)
	}
	return s
}

// readStepsPerSlot gives 0 for matrices in continuous time.
func (b *builder) readStepsPerSlot(o object) int {
	step := o.duration("step", matrixStepRange)
	if step == 0 {
		return 0
	}
	slot := b.calendar.Step()
	if slot%step != 0 {
		o.failKey("step", "step must divide the scenario's, which is %s", FormatDuration(slot))
	}
	return int(slot / step)
}

func readInput(o object, carrierOf carrierReader) device.Input {
	in := device.Input{
		Name:    o.name(),
		Min:     o.number("min"),
		Max:     o.number("max"),
		Carrier: carrierOf(o),
		KW:      o.number("kw"),
	}
	o.checkAtMost("min", in.Min, "max", in.Max)
	onlyTakes := in.Min == 0 && in.KW >= 0
	if in.Carrier != device.Electricity && !onlyTakes {
		o.failKey("carrier", "an input of heat or cooling needs min: 0, and a kw that is not negative")
	}
	return in
}

var weatherSources = map[string]device.Source{
	temperatureKey: func(_ int, c planner.Conditions) float64 { return c.TemperatureC },
	irradianceKey:  func(_ int, c planner.Conditions) float64 { return c.IrradianceWM2 },
	windKey:        func(_ int, c planner.Conditions) float64 { return c.WindMS },
}

func (b *builder) readDisturbance(o object) device.Source {
	if o.has("weather") == o.has("series") {
		o.fail("a disturbance needs either weather or series")
	}
	quantity := o.text("weather")
	switch {
	case b.failed():
		return nil
	case quantity != "":
		b.needWeather(o, quantity)
		return weatherSources[quantity]
	default:
		return b.uncertainSeries(o, "series", series.Ratio, noDoubt).source()
	}
}

// readOutput reads an output of a system that has its states and inputs.
func (b *builder) readOutput(o object, s *device.System) device.Output {
	out := device.Output{
		Name:    o.name(),
		Unit:    cmp.Or(o.text("unit"), "units"),
		C:       readWeights(o, "c", len(s.Initial), "state"),
		D:       readWeights(o, "d", len(s.Inputs), "input"),
		Min:     b.series(o, "min", series.Ratio).at,
		Max:     b.series(o, "max", series.Ratio).at,
		Final:   o.number("final"),
		AtStart: o.text("at") == "start",
	}
	out.Probability = b.readProbability(o)
	b.spendOnSlots()
	for slot := 0; slot < b.calendar.Slots() && !b.failed(); slot++ {
		o.checkAtMost("min", out.Min(slot), "max", out.Max(slot))
		o.checkAtMost("final", out.Final, "max", out.Max(slot))
	}
	return out
}

// readWeights reads one number for each state or input. An absent key gives zeros.
func readWeights(o object, key string, count int, noun string) []float64 {
	if !o.has(key) {
		return make([]float64, count)
	}
	weights := o.numbers(key)
	if len(weights) != count {
		o.failKey(key, "%s needs %d numbers, one for each %s", key, count, noun)
	}
	return weights
}

// matrixBlock is the columns of a matrix that one key fills.
type matrixBlock struct {
	key         string
	firstColumn int
	columns     int
	noun        string // what a column stands for
}

// readMatrices reads a into s.A, and b and e side by side into s.B.
func readMatrices(o object, s *device.System) {
	states := len(s.Initial)
	inputs := len(s.Inputs)
	disturbances := len(s.Disturbances)
	s.A = mat.NewDense(states, states, nil)
	s.B = mat.NewDense(states, inputs+disturbances, nil)

	readBlock(o, s.A, matrixBlock{key: "a", columns: states, noun: "state"})
	readBlock(o, s.B, matrixBlock{key: "b", columns: inputs, noun: "input"})
	if disturbances > 0 || o.has("e") {
		readBlock(o, s.B, matrixBlock{key: "e", firstColumn: inputs, columns: disturbances, noun: "disturbance"})
	}
}

func readBlock(o object, into *mat.Dense, block matrixBlock) {
	states, _ := into.Dims()
	rows := o.list(block.key, maxParts)
	if len(rows) != states {
		o.failKey(block.key, "%s needs %d rows, one for each state in initial", block.key, states)
		return
	}
	for i, row := range rows {
		values := o.numbersAt(resolve(row), o.shape.find(block.key))
		if len(values) != block.columns {
			o.failAt(row, "each row of %s needs %d numbers, one for each %s", block.key, block.columns, block.noun)
			return
		}
		copy(into.RawRowView(i)[block.firstColumn:], values)
	}
}
