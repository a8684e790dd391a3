package scenario

import (
	"cmp"

	"github.com/gridmoot/gridmoot/internal/physics/network"
)

var streetKeys = shape{
	numberField("transformer_kva", between(1, 1e7),
		"Rating of the transformer; by default the smallest standard size with 4 kVA for each home").optional(),
	wholeField("feeders", between(1, MaxMembers),
		"Cables that leave the transformer; by default one for each 20 homes").optional(),
	numberField("spacing_m", between(0.1, 1e4),
		"Length of cable from one home to the next").withDefault(network.DefaultStreet().SpacingM),
	choiceField("cable", "Type of cable; by default "+network.DefaultStreet().Cable,
		network.CableNames()...).optional(),
	wholeField("homes", between(1, MaxMembers), "Places along the cables; by default one for each member").optional(),
}

func readStreet(o object) network.StreetSpec {
	usual := network.DefaultStreet()
	return network.StreetSpec{
		TransformerKVA: o.numberOr("transformer_kva", usual.TransformerKVA),
		Feeders:        int(o.numberOr("feeders", float64(usual.Feeders))),
		SpacingM:       o.number("spacing_m"),
		Cable:          cmp.Or(o.text("cable"), usual.Cable),
	}
}
