package scenario

import "github.com/gridmoot/gridmoot/internal/physics"

// forecastErrorKeys are standard deviations: how far a lived day departs from its forecast.
var forecastErrorKeys = shape{
	numberField("temperature_k", between(0, 20), "Outdoor temperature").withDefault(1.5),
	numberField("irradiance", between(0, 2), "Share of the irradiance").withDefault(0.25),
	numberField("wind", between(0, 2), "Share of the wind speed").withDefault(0.25),
	numberField("load", between(0, 2), "Share of each base load").withDefault(0.3),
	numberField("draws", between(0, 2), "Share of the hot-water use").withDefault(0.4),
	numberField("arrival_minutes", between(0, 240), "Arrival of each vehicle").withDefault(30),
	numberField("thermal", share, "Share of each thermal capacity and resistance").withDefault(0.1),
}

func readForecastErrors(o object) physics.Errors {
	return physics.Errors{
		TemperatureK:   o.number("temperature_k"),
		Irradiance:     o.number("irradiance"),
		Wind:           o.number("wind"),
		Load:           o.number("load"),
		Draws:          o.number("draws"),
		ArrivalMinutes: o.number("arrival_minutes"),
		Thermal:        o.number("thermal"),
	}
}
