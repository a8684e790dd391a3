package scenario

// farmHubHeightM suits a small turbine, such as one of the default 20 kW.
const farmHubHeightM = 30

// readWindFarm gives each member one turbine, which grows with the number of houses.
func readWindFarm(_ *builder, f fleet) drawDevices {
	turbine := mapping{
		{"name", "wind_turbine"},
		{"type", "wind_turbine"},
		{"peak_kw", f.number("peak_kw") * f.sizeFactor},
		{"curtailable", f.flag("curtailable")},
		{"hub_height_m", farmHubHeightM},
	}
	return func(int) list { return list{turbine} }
}
