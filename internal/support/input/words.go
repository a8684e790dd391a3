package input

import (
	"strings"

	"github.com/agnivade/levenshtein"
)

// The distance between two words, in half edits. An edit adds, drops or changes one letter.
const (
	editDistance = 2
	// prefixDistance ranks a word that is cut short, or has a tail, between one typing error and two.
	prefixDistance = 3
)

// minPrefixBytes is the shortest word that counts as a prefix. A shorter one would match by chance.
const minPrefixBytes = 3

// maxQuotedBytes keeps a message readable however long the text that it quotes.
const maxQuotedBytes = 80

// Nearest is the known word that is most like word, for a "did you mean" hint. Of equally near ones, it gives the
// first. known must not be empty.
func Nearest(word string, known []string) string {
	word = strings.ToLower(Clip(word))

	nearest := ""
	nearestDistance := 0
	for _, candidate := range known {
		distance := wordDistance(word, strings.ToLower(candidate))
		if nearest == "" || distance < nearestDistance {
			nearest = candidate
			nearestDistance = distance
		}
	}
	return nearest
}

func wordDistance(word, candidate string) int {
	distance := editDistance * levenshtein.ComputeDistance(word, candidate)
	isPrefix := strings.HasPrefix(candidate, word) || strings.HasPrefix(word, candidate)
	if isPrefix && len(word) >= minPrefixBytes {
		return min(distance, prefixDistance)
	}
	return distance
}

// Clip shortens a user's text for a message. It never cuts a character in two.
func Clip(text string) string {
	if len(text) <= maxQuotedBytes {
		return text
	}
	return strings.ToValidUTF8(text[:maxQuotedBytes], "") + "…"
}
