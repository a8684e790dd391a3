package scenario

import "math"

type kind int

const (
	numberKind kind = iota
	wholeKind
	boolKind
	textKind
	clockKind
	durationKind
	seriesKind
	numbersKind
	matrixKind
	textsKind
	objectKind
	listKind
	// An anyKind value is checked by the code that reads it.
	anyKind
)

// span is the range of a number. Its ends are generous: they refuse what cannot
// be physical and what would overflow, not what is unusual.
type span struct {
	lo, hi float64
	above  bool // lo itself is not allowed
}

var (
	anyNumber   = span{lo: -1e12, hi: 1e12}
	notNegative = span{hi: 1e12}
	positive    = span{hi: 1e15, above: true}
	kilowatts   = span{hi: maxKW}
	eitherWay   = span{lo: -maxKW, hi: maxKW}
	share       = span{hi: 1}
	efficiency  = span{lo: 0.01, hi: 1}
	celsius     = span{lo: -100, hi: 1000}
	price       = span{lo: -1e6, hi: 1e6}
	payment     = span{hi: 1e6}
)

func (s span) holds(x float64) bool { return x >= s.lo && x <= s.hi && (!s.above || x > s.lo) }

// field declares one key.
type field struct {
	key, help string
	kind      kind
	span
	required bool
	fallback float64 // NaN when the reader decides
	choices  []string
	shape    shape // of an object, or of a list's items
}

type shape []field

func number(key string, s span, help string) field {
	return field{key: key, help: help, span: s, required: true, fallback: math.NaN()}
}

func of(k kind, key, help string) field {
	f := number(key, anyNumber, help)
	f.kind = k
	return f
}

func whole(key string, lo, hi float64, help string) field {
	f := number(key, span{lo: lo, hi: hi}, help)
	f.kind = wholeKind
	return f
}

func varying(key string, s span, help string) field {
	f := number(key, s, help)
	f.kind = seriesKind
	return f
}

func choice(key, help string, choices ...string) field {
	f := of(textKind, key, help)
	f.choices = choices
	return f
}

func nested(k kind, key, help string, s shape) field {
	f := of(k, key, help)
	f.shape = s
	return f
}

func (f field) optional() field {
	f.required = false
	return f
}

func (f field) or(fallback float64) field {
	f.required, f.fallback = false, fallback
	return f
}

func (s shape) find(key string) *field {
	for i := range s {
		if s[i].key == key {
			return &s[i]
		}
	}
	return nil
}

func (s shape) keys() []string {
	keys := make([]string, len(s))
	for i, f := range s {
		keys[i] = f.key
	}
	return keys
}
