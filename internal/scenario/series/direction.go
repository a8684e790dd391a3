package series

import (
	"regexp"
	"strings"
)

// direction is which way the energy of a column flows, as far as its name tells.
type direction int8

const (
	noDirection direction = iota
	imported              // from the grid
	consumed              // used by the home, which is its import unless the file has that too
	exported              // to the grid
	supplied              // German "Lieferung", which operators use for either way
	generated             // by the home's own plant
	netted                // import less export
	unrelated             // reactive energy, a cost, gas and the like
)

// directionWords are in lower case and without accents. A star stands for any letters. The
// first line that has a word of the name decides, so "Consumption cost" is unrelated and
// "Consumption from grid" is imported.
var directionWords = []struct {
	direction direction
	words     vocabulary
}{
	{unrelated, newVocabulary(`
		reacti* reatti* reativ* reaktiv* blind* *varh kvar kva kvah apparent* schein* capacitiv* capacitief
		inducti* indutiv* cost costs coste costo custo cout *kosten kostnad* price* *preis prijs prix precio
		preco prezzo pris importe eur chf gbp usd co2 gas gaz water wasser voltage spannung temp temperatur* max
		maximum minimum therm therms ccf m3 eigen* self autocons* *battery batteri*`)},
	{exported, newVocabulary(`
		export exports exported exporta* exporte exportee eksport* feed_in feedin fed_in to_grid returned received
		surplus sold reverse *einspeis* eingespeist* ruckliefer* rueckliefer* ruckspeis* *uberschuss* *ueberschuss*
		abgabe inject* injec* injet* inyec* terug* invoeding excedent* vertid* immess* immission* cedut*
		inmat* innmat* solgt* sald myynti`)},
	{imported, newVocabulary(`
		import imports imported importa* importee from_grid purchased bought delivered offtake *bezug*
		bezogen* entnahme afname afgenomen levering geleverd soutir* prelev* preliev* uttag* uttak* kobt* kjop* kopt
		osto`)},
	{supplied, newVocabulary(`*lieferung geliefert*`)},
	{netted, newVocabulary(`net netto saldo`)},
	{consumed, newVocabulary(`
		consum* consom* usage used load demand *verbrauch* *verbruik* *forbrug* *forbruk* kulutus gc cl`)},
	{generated, newVocabulary(`
		generat* generac* gerac* produ* prodott* *produktion* *erzeug* ertrag opwek* opgewekt tuotanto
		pv solar yield gg whout tot_w`)},
}

// obisCode matches the codes by which meters name their registers, such as 1-1:2.8.1. Its
// groups are the quantity, the kind of value and the tariff.
var obisCode = regexp.MustCompile(`(?:^|[^\d.])(\d\d?)\.(8|9|29|5|7)\.(\d)(?:$|[^\d])`)

// directionsByOBIS holds the quantities of active energy. The others are reactive or apparent.
var directionsByOBIS = map[string]direction{"1": imported, "2": exported, "16": netted}

// directionsByCode is for names that are a code and a unit. AE and AS are Spanish.
var directionsByCode = map[string]direction{
	"a+": imported, "+a": imported, "p+": imported, "ae": imported,
	"a-": exported, "-a": exported, "p-": exported, "as": exported,
}

func directionOf(name string) direction {
	words := plainWords(name)
	named := noDirection
	for _, line := range directionWords {
		if line.words.hasAnyOf(words) {
			named = line.direction
			break
		}
	}
	if named == unrelated || strings.ContainsAny(name, "€$£") {
		return unrelated
	}

	code := obisCode.FindStringSubmatch(name)
	if code != nil {
		coded, isActive := directionsByOBIS[code[1]]
		if !isActive {
			return unrelated
		}
		return coded
	}
	if named != noDirection {
		return named
	}
	return directionByCode(name)
}

func directionByCode(name string) direction {
	for i, word := range lowerCaseWords(name) {
		isSigned := strings.ContainsAny(word, "+-")
		if coded, known := directionsByCode[word]; known && (i == 0 || isSigned) {
			return coded
		}
	}
	return noDirection
}
