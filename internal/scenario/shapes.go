package scenario

import (
	"slices"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
)

// Limits, far above real use, beyond which a scenario is refused at once.
const (
	MaxMembers   = 200_000
	MaxDays      = 3700
	maxDevices   = 1000
	maxNodes     = 100
	maxWindows   = 1000
	maxEvents    = 1000
	maxNameBytes = 200
	maxDepth     = 40
	maxValues    = 200_000_000 // with aliases written out
	maxKW        = 2e6         // a profile is whole watts in 32 bits
)

// The ways to bill.
const (
	Daily   = "daily"
	PerSlot = "per_slot"
)

var readingShape = shape{
	of(textKind, "timezone", "IANA zone of stamps that carry no offset").optional(),
	whole("year", 1900, 2200, "Take the same dates from this year of the file").or(0),
	choice("date_order", "Settles 01/02/2025", series.Choices["date_order"]...).optional(),
	choice("decimal", "Settles 1,234", series.Choices["decimal"]...).optional(),
	choice("stamps", "Whether a stamp starts or ends its interval", series.Choices["stamps"]...).optional(),
	choice("fill", "What to put in gaps; of two conflicting values the first is kept", series.Choices["fill"]...).optional(),
}

var seriesShape = slices.Concat(shape{
	of(textKind, "file", "CSV, EPW or xlsx file, relative to the scenario").optional(),
	of(numbersKind, "daily", "Values spread over the local clock, repeated each day").optional(),
	number("value", anyNumber, "The same in every slot").optional(),
	nested(listKind, "except", "Windows with other values; a later one overrules an earlier", exceptionShape).optional(),
	number("scale", anyNumber, "Multiplies the value, after conversion to the product's unit and after except").or(1),
	number("offset", anyNumber, "Added after scale").or(0),
	of(textKind, "column", "Name of the column").optional(),
	of(textKind, "unit", "Unit of the column, if its header does not say").optional(),
	choice("kind", "Whether energy is per interval or a rising counter", series.Choices["kind"]...).optional(),
}, readingShape)

var weatherShape = slices.Concat(shape{
	varying("temperature_c", span{lo: -100, hi: 70}, "Outdoor air").optional(),
	varying("irradiance_w_m2", span{lo: -50, hi: 2000}, "Global horizontal irradiance").optional(),
	varying("wind_m_s", span{hi: 150}, "Wind speed at 10 m").optional(),
	of(textKind, "file", "Weather file for the quantities not given here").optional(),
}, readingShape)

var tariffShape = shape{
	varying("import_per_kwh", price, "Price of the community's imports"),
	varying("export_per_kwh", price, "Price of its exports, capped at the import price").or(0),
	varying("quadratic_per_kw2h", span{hi: 9000}, "Price of the square of its import").or(0),
	number("local_per_kwh", payment, "Paid to members for each kWh that they export").or(0),
	number("fixed_per_day", span{hi: 1e9}, "Shared equally").or(0),
	varying("carbon_kg_per_kwh", span{hi: 5}, "Carbon intensity of imports").optional(),
	number("carbon_per_kg", payment, "Price of carbon in the community's objective; it is not billed").or(0),
}

var errorsShape = shape{
	number("temperature_k", span{hi: 20}, "Outdoor temperature").or(1.5),
	number("irradiance", span{hi: 2}, "Share of the irradiance").or(0.25),
	number("wind", span{hi: 2}, "Share of the wind speed").or(0.25),
	number("load", span{hi: 2}, "Share of each base load").or(0.3),
	number("draws", span{hi: 2}, "Share of the hot-water use").or(0.4),
	number("arrival_minutes", span{hi: 240}, "Arrival of each vehicle").or(30),
	number("thermal", span{hi: 1}, "Share of each thermal capacity and resistance").or(0.1),
}

var settlementShape = shape{
	number("penalty_per_kwh", payment, "Fine on errors outside the band; by default the day's mean import price").optional(),
	number("reward_share", share, "Share of that rate earned by leaning against the community's error").or(0.5),
	number("band_share", share, "Least band, as a share of the day's largest planned power").or(0.02),
	number("band_sigmas", span{hi: 10}, "Band, in standard deviations of the members' declared uncertainty").or(2),
	number("deposit", span{hi: 1e12}, "Each member's deposit; by default enough for the run").optional(),
}

var (
	ownTerms      = of(anyKind, "terms", "A member's own contracts for the power at its meter").optional()
	ownController = of(anyKind, "controller", "What runs a member's devices; by default its plan").optional()
)

var memberShape = shape{
	of(textKind, "name", "Unique in the community"),
	of(anyKind, "devices", "What is behind the meter"),
	number("connection_kw", span{hi: maxKW, above: true}, "Registered limit on a plausible profile; by default twice the devices' ratings").optional(),
	number("fallback_kw", eitherWay, "Baseline for a day on which the member is silent").or(0),
	ownTerms, ownController,
}

var fleetShape = shape{
	choice("template", "What to draw", "minergie", "retail", "school", "wind_farm", "solar_farm"),
	whole("count", 0, MaxMembers, "Number of members").or(1),
	number("pv_share", share, "Share of houses with PV").or(0),
	number("ev_share", share, "Share of houses with a vehicle").or(0),
	number("battery_share", share, "Share of houses with a battery").or(0),
	of(boolKind, "base_load", "Give each house a synthetic household load").optional(),
	of(boolKind, "vehicle_to_grid", "Let vehicles discharge").optional(),
	number("reserve", span{hi: 2}, "Scales the houses' reserves: 5 K in the tank, 0.5 K in the rooms").or(1),
	number("peak_kw", kilowatts, "Size of each farm").or(20),
	of(boolKind, "curtailable", "Let farms and PV be curtailed").optional(),
	of(textKind, "name", "Members are named this, with a number").optional(),
	choice("mass", "Thermal mass of a shop or school; by default heavy", "heavy", "light").optional(),
	ownTerms, ownController,
}

var scenarioShape = shape{
	whole("version", 0, 1e6, "Version of this format: 1"),
	of(textKind, "start", "First local date, YYYY-MM-DD"),
	of(textKind, "timezone", "IANA zone, such as Europe/Zurich"),
	whole("days", 1, MaxDays, "Number of days").or(1),
	of(durationKind, "step", "Length of a slot, 5m to 1h; by default 15m").optional(),
	whole("seed", -(1 << 53), 1<<53, "Draws fleets and forecast errors").or(1),
	of(durationKind, "look_ahead", "How far each day's plan looks past midnight, up to 24h; by default 12h").optional(),
	nested(objectKind, "weather", "Needed only by devices that use it", weatherShape).optional(),
	nested(objectKind, "tariff", "What the community pays the grid", tariffShape),
	nested(objectKind, "grid", "The grid operator's limits and requests", gridShape).optional(),
	choice("billing", "How the cost is shared; by default daily", Daily, PerSlot).optional(),
	nested(objectKind, "forecast_errors", "Day-ahead standard deviations", errorsShape).optional(),
	nested(objectKind, "settlement", "Band, fines and deposits", settlementShape).optional(),
	nested(listKind, "members", "Members written out", memberShape).optional(),
	nested(listKind, "fleets", "Members drawn from the seed", fleetShape).optional(),
	of(textKind, "$schema", "For editors; not read").optional(),
}
