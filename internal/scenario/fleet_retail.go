package scenario

// retail is the shop of the thesis's table 5.3. It opens every day.
var retail = premises{
	resistanceKPerW: 4.311e-4,
	airJPerK:        1.4e7,
	lightMassFactor: 4,
	coolingKW:       154,
	hourlyLoadKW: []float64{
		8, 8, 8, 8, 8, 8, 18, 32, 40, 42, 44, 44,
		44, 44, 44, 44, 44, 40, 34, 28, 22, 12, 8, 8,
	},
}

func readRetail(_ *builder, f fleet) drawDevices {
	return retail.drawFor(f)
}
