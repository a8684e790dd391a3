package series

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// vocabulary is a list of words to look for. A star at either end of one stands for any
// letters, and an underscore joins two words that must follow each other.
type vocabulary []string

func newVocabulary(words string) vocabulary {
	return strings.Fields(words)
}

func (v vocabulary) has(word string) bool {
	return slices.ContainsFunc(v, func(entry string) bool {
		core, anyStart := strings.CutPrefix(entry, "*")
		core, anyEnd := strings.CutSuffix(core, "*")
		switch {
		case anyStart && anyEnd:
			return strings.Contains(word, core)
		case anyStart:
			return strings.HasSuffix(word, core)
		case anyEnd:
			return strings.HasPrefix(word, core)
		default:
			return word == core
		}
	})
}

func (v vocabulary) hasAnyOf(words []string) bool {
	for i, word := range words {
		if v.has(word) || i > 0 && slices.Contains(v, words[i-1]+"_"+word) {
			return true
		}
	}
	return false
}

// isIn tells whether a name has one of the words.
func (v vocabulary) isIn(name string) bool {
	return v.hasAnyOf(plainWords(name))
}

// wordStart matches where a capital starts a word inside a name, as in HourUTC or UTCTime.
var wordStart = regexp.MustCompile(`(\p{Ll}{2})(\p{Lu})|(\p{Lu}{2})(\p{Lu}\p{Ll}{2})`)

func splitAtCapitals(name string) string {
	return wordStart.ReplaceAllString(name, "$1$3 $2$4")
}

// plainWords splits a name such as "Injeção_HourUTC" into injecao, hour and utc.
func plainWords(name string) []string {
	plain := strings.Map(withoutAccent, norm.NFKD.String(strings.ToLower(splitAtCapitals(name))))
	return strings.FieldsFunc(plain, func(char rune) bool { return !unicode.IsLetter(char) && !unicode.IsDigit(char) })
}

// withoutAccent drops an accent that has been split from its letter.
func withoutAccent(char rune) rune {
	switch {
	case unicode.Is(unicode.Mn, char):
		return -1
	case char == 'ø':
		return 'o'
	default:
		return char
	}
}
