package scenario

// school is that of the thesis's table 5.3. At weekends it has only its night load.
var school = premises{
	resistanceKPerW: 4.774e-5,
	airJPerK:        1.5e8,
	lightMassFactor: 3,
	coolingKW:       735,
	hourlyLoadKW: []float64{
		40, 40, 40, 40, 40, 40, 70, 140, 180, 180, 180, 180,
		170, 180, 180, 170, 130, 100, 90, 80, 60, 40, 40, 40,
	},
	weekendLoadKW: 40,
}

func readSchool(_ *builder, f fleet) drawDevices {
	return school.drawFor(f)
}
