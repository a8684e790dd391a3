package series

// The names under which any weather file gives its quantities.
const (
	TemperatureColumn = "temperature_c"
	IrradianceColumn  = "irradiance_w_m2"
	WindColumn        = "wind_m_s"
)

// Options settle what a file leaves open. An empty value lets the file decide.
type Options struct {
	Column    string // a header, a part of one, a position from 1, a register, or SHEET!COLUMN
	Unit      string
	Timezone  string // of stamps that carry no offset
	DateOrder string // dmy or mdy
	Decimal   string // point or comma
	Stamps    string // start or end: where a stamp lies in its interval
	Kind      string // interval or counter: what a column of energy holds

	// Quantity is what the caller needs.
	Quantity Quantity
	// Home is the zone to assume, with a warning, when nothing names one.
	Home string

	// forMeter drops that warning, and takes numbers with no unit for kWh, as most meters write.
	forMeter bool
}

// The values of the options, as users write them.
const (
	orderDMY = "dmy"
	orderMDY = "mdy"

	decimalPoint = "point"
	decimalComma = "comma"

	stampsStart = "start"
	stampsEnd   = "end"

	kindInterval = "interval"
	kindCounter  = "counter"

	fillLinear   = "linear"
	fillPrevious = "previous"
	fillZero     = "zero"
)

// Choices lists the values of the options that have few, by their keys in a scenario.
var Choices = map[string][]string{
	"date_order": {orderDMY, orderMDY},
	"decimal":    {decimalPoint, decimalComma},
	"stamps":     {stampsStart, stampsEnd},
	"kind":       {kindInterval, kindCounter},
	"fill":       {fillLinear, fillPrevious, fillZero},
}
