package chart

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"math"
	"slices"
	"strconv"
)

// The precision of a chart's data.
const (
	// shownDigits is how many digits a chart's largest value has. Each further one makes the page larger.
	shownDigits = 4
	// narrowRange is the share of the largest value under which a chart's range needs one digit more, as voltages do.
	narrowRange = 0.1
	// Tables give a peak with minDecimals, and CSV files give everything with maxDecimals.
	minDecimals = 1
	maxDecimals = 5
	// largestWhole keeps a difference of two values exact as a number of JavaScript.
	largestWhole = 1 << 52
)

// Data is a chart over a Timeline, from which the page's script draws any part. script/data.js reads it.
type Data struct {
	Title    string     `json:"title"`
	YLabel   string     `json:"yLabel"`
	Unit     string     `json:"unit"`
	Decimals int        `json:"decimals"`
	Edges    []int      `json:"edges,omitempty"`
	Lines    []LineData `json:"lines"`
}

// LineData is a Line whose series are written by differences.
type LineData struct {
	Name   string          `json:"name"`
	Colour string          `json:"colour"`
	Dashed bool            `json:"dashed,omitempty"`
	Faint  bool            `json:"faint,omitempty"`
	Y      json.RawMessage `json:"y"`
	Low    json.RawMessage `json:"low,omitempty"`
	Spread json.RawMessage `json:"spread,omitempty"`
}

// Data has every value of the chart, rounded to a number of decimals that suits their size.
func (c Chart) Data() Data {
	data := Data{Title: c.Title, YLabel: c.YLabel, Unit: c.unit(), Decimals: c.decimals(), Edges: c.Edges}
	for _, line := range c.Lines {
		encoded := LineData{Name: line.Name, Colour: cssColour(line.Colour), Dashed: line.Dashed, Faint: line.Faint}
		encoded.Y = differences(line.Y, data.Decimals)
		if line.Low != nil {
			encoded.Low = differences(line.Low, data.Decimals)
		}
		if line.Spread != nil {
			encoded.Spread = differences(line.Spread, data.Decimals)
		}
		data.Lines = append(data.Lines, encoded)
	}
	return data
}

func (c Chart) decimals() int {
	lowest := math.Inf(1)
	highest := math.Inf(-1)
	for _, line := range c.Lines {
		for _, value := range slices.Concat(line.Y, line.Low) {
			if isFinite(value) {
				lowest = min(lowest, value)
				highest = max(highest, value)
			}
		}
	}

	largest := max(highest, -lowest)
	if largest <= 0 {
		return minDecimals
	}
	digitsBeforePoint := int(math.Floor(math.Log10(largest))) + 1
	decimals := shownDigits - digitsBeforePoint
	if lowest < highest && highest-lowest < narrowRange*largest {
		decimals++
	}
	return min(max(decimals, minDecimals), maxDecimals)
}

// differences writes a series as a JSON list. Each entry is a value less the one before it, in units of the last
// decimal, or null for a missing value. Neighbouring values are alike, so this compresses better than they would.
func differences(series []float64, decimals int) json.RawMessage {
	scale := math.Pow10(decimals)

	text := []byte{'['}
	var previous int64
	for i, value := range series {
		if i > 0 {
			text = append(text, ',')
		}
		if !isFinite(value) {
			text = append(text, "null"...)
			continue
		}
		whole := int64(min(max(math.Round(value*scale), -largestWhole), largestWhole))
		text = strconv.AppendInt(text, whole-previous, 10)
		previous = whole
	}
	return append(text, ']')
}

// Packer makes data small enough for a page. It keeps its compressor, which is costly to set up, from call to call.
// The zero value is ready to use.
type Packer struct {
	compressor *gzip.Writer
}

// Pack gives a value as JSON, compressed with gzip, in base64 with the alphabet for URLs. That holds no character that
// HTML must escape, whatever users' text is inside.
func (p *Packer) Pack(value any) (string, error) {
	var compressed bytes.Buffer
	if p.compressor == nil {
		p.compressor = gzip.NewWriter(&compressed)
	} else {
		p.compressor.Reset(&compressed)
	}

	if err := json.NewEncoder(p.compressor).Encode(value); err != nil {
		return "", err
	}
	if err := p.compressor.Close(); err != nil {
		return "", err
	}
	return base64.RawURLEncoding.EncodeToString(compressed.Bytes()), nil
}
