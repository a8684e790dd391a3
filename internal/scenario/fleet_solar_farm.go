package scenario

// readSolarFarm gives each member one PV array, which grows with the number of houses.
func readSolarFarm(_ *builder, f fleet) drawDevices {
	pv := mapping{
		{"name", "pv"},
		{"type", "pv"},
		{"peak_kw", f.number("peak_kw") * f.sizeFactor},
		{"curtailable", f.flag("curtailable")},
	}
	return func(int) list { return list{pv} }
}
