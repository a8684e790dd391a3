package series

import (
	"regexp"
	"slices"
	"strings"
)

// A meter with several tariffs counts in one register for each, and the energy is their sum.

var (
	// tariffNames name one tariff among several. GC and CL are Ausgrid's general and controlled loads.
	tariffNames = newVocabulary(`
		ht nt hochtarif niedertarif tag nacht dag day night jour nuit peak offpeak shoulder piek dal
		high low normal normaal hoog laag hp hc pleines creuses punta llano valle ponta cheias vazio gc cl
		midpeak onpeak dagtarief nachttarief daltarief piektarief tagtarif nachttarif tagstrom nachtstrom`)
	// vagueTariffNames may as well name the cases of a forecast.
	vagueTariffNames = newVocabulary(`high low normal peak`)
	// tariffFillers come with a tariff's name, or with that of the total, and say nothing else.
	tariffFillers = newVocabulary(`
		off on mid super fora de exclusief heures total totaal totale gesamt summe einheitstarif`)
	// tariffWords name a tariff if a tariffMark follows.
	tariffWords = newVocabulary(`tariff tarif tarief tarifa tariffa rate register telwerk`)
	tariffMark  = regexp.MustCompile(`^(\d+|[abcd])$`)

	numberedTariff = regexp.MustCompile(`^(t|tariff?|tarief|rate)\d$`)
	// codedTariff matches the Spanish P1, the Italian F1 and NEM12's E1 and B1, which may
	// also be the names of homes or phases.
	codedTariff = regexp.MustCompile(`^[pfeb]\d$`)
)

// register is what a name says, taken apart.
type register struct {
	// stem is the name without its tariff.
	stem     string
	isTariff bool
}

func registerOf(name string) register {
	var r register
	hasDirection := directionOf(name) != noDirection
	code := obisCode.FindStringSubmatchIndex(name)
	if code != nil {
		tariffAt := code[len(code)-2]
		r.isTariff = name[tariffAt] != '0'
		name = name[:tariffAt] + name[tariffAt+1:]
	}

	var stem []string
	words := plainWords(name)
	for i, word := range words {
		followsTariffWord := i > 0 && tariffWords.has(words[i-1]) && tariffMark.MatchString(word)
		isCoded := hasDirection && codedTariff.MatchString(word)
		switch {
		case tariffNames.has(word) || numberedTariff.MatchString(word) || followsTariffWord || isCoded:
			r.isTariff = true
		case !tariffFillers.has(word) && !tariffWords.has(word):
			stem = append(stem, word)
		}
	}
	r.stem = strings.Join(stem, " ")
	return r
}

// addends tells which of the names make one series together: the only one, all if they are the
// tariffs of one register, or their total if it is among them. It gives nil for other names.
func addends(names []string) []int {
	if len(names) == 1 {
		return []int{0}
	}
	if len(names) == 0 || len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		return nil
	}

	stem := registerOf(names[0]).stem
	var totals []int
	for i, name := range names {
		r := registerOf(name)
		if r.stem != stem || directionOf(name) == unrelated {
			return nil
		}
		if !r.isTariff {
			totals = append(totals, i)
		}
	}
	switch len(totals) {
	case 0:
		return firstNumbers(len(names))
	case 1:
		return totals
	default:
		return nil
	}
}
