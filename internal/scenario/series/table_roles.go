package series

import (
	"regexp"
	"slices"
	"strings"
)

// role is the end of an interval that a header names.
type role int8

const (
	noRole role = iota
	startRole
	endRole
)

var (
	startWords = newVocabulary(`start* begin* *beginn anfang* debut inicio inicial inizio alku* fromdate fromtime`)
	endWords   = newVocabulary(`
		end ends ending ended enddat* endtime* endpunkt enduhrzeit endzeit* ende *intervallende periodenende *raumende
		*stundenende messende bis fin fine fim eind* *einde slut* loppu* paattyy termino
		termine finish todate totime t_m`)
	// fromWords name the start, unless an end comes first, as in "Ende von Intervall".
	fromWords = newVocabulary(`von ab from vanaf dalle desde fra fran`)

	// These have other meanings inside a header, as in "Time (rounded to 15 min)" and "Tijdstip van meting".
	weakStartWords = newVocabulary(`van`)
	weakEndWords   = newVocabulary(`to until till til tot hasta alle final ate stop`)
)

// bracketedPhrase matches several words in brackets. A single one, as in "Time (to)", is part of the name.
var bracketedPhrase = regexp.MustCompile(`\([^)]* [^)]*\)|\[[^\]]* [^\]]*\]`)

var bracketedText = regexp.MustCompile(`\([^)]*\)|\[[^\]]*\]`)

func roleOf(header string) role {
	words := plainWords(header)
	opensWithEnd := len(words) > 0 && endWords.has(words[0])
	hasFrom := fromWords.hasAnyOf(words) || weakStartWords.isAtEdgeOf(header)

	starts := startWords.hasAnyOf(words) || hasFrom && !opensWithEnd
	ends := endWords.hasAnyOf(words) || weakEndWords.isAtEdgeOf(header)
	switch {
	case starts == ends:
		return noRole
	case starts:
		return startRole
	default:
		return endRole
	}
}

// isAtEdgeOf tells whether a header's first or last word is one of these, remarks in brackets aside.
func (v vocabulary) isAtEdgeOf(header string) bool {
	for _, remark := range []*regexp.Regexp{bracketedText, bracketedPhrase} {
		words := plainWords(remark.ReplaceAllString(header, " "))
		if len(words) > 0 && (v.has(words[0]) || v.has(words[len(words)-1])) {
			return true
		}
	}
	return false
}

// noteOnEnds matches a remark such as "Times are hour ending", in plainWords.
var noteOnEnds = regexp.MustCompile(
	`(hour|interval|period) ending|end of (the |each )?(hour|interval|period)|intervallende|ende des intervalls`)

// hasNoteOnEnds tells whether a line of words above the table says that the stamps end their intervals.
func (t *table) hasNoteOnEnds() bool {
	return slices.ContainsFunc(t.preamble[:min(len(t.preamble), maxTitleRows)], func(row Row) bool {
		note := row.Cell(0)
		if filledWidth(row) != 1 || strings.ContainsAny(note, digits) || startWords.isIn(note) {
			return false
		}
		return noteOnEnds.MatchString(strings.Join(plainWords(note), " "))
	})
}
