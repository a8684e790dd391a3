package chart

import (
	"bytes"
	"image/color"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg/draw"
)

const (
	// fileScale makes a saved chart larger than one on a page, because it also holds its legend.
	fileScale = 1.2
	// fileBorder is the empty edge around a saved chart, in points.
	fileBorder = 8
)

// Save writes the chart with its legend on a white ground. The path's extension, such as .svg or .pdf, sets the format.
func (c Chart) Save(path string) error {
	format := strings.TrimPrefix(filepath.Ext(path), ".")
	canvas, err := draw.NewFormattedCanvas(width*fileScale, height*fileScale, format)
	if err != nil {
		return err
	}

	sheet := draw.New(canvas)
	sheet.SetColor(color.White)
	sheet.Fill(sheet.Path())
	c.plot(legendInside).Draw(draw.Crop(sheet, fileBorder, -fileBorder, fileBorder, -fileBorder))

	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return err
	}
	content := file.Bytes()
	if format == "svg" {
		content = withFallbackFonts(content)
	}
	return os.WriteFile(path, content, 0o644)
}

// withFallbackFonts helps viewers that lack Liberation Sans, as an SVG embeds no font. Arial has the same widths.
func withFallbackFonts(svg []byte) []byte {
	const (
		alone        = "font-family:Liberation Sans;"
		withFallback = "font-family:Liberation Sans,Arial,sans-serif;"
	)
	return bytes.ReplaceAll(svg, []byte(alone), []byte(withFallback))
}
