package series

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// archiveOf takes each file's name, and then its content.
func archiveOf(namesAndTexts ...string) string {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for i := 0; i < len(namesAndTexts); i += 2 {
		testkit.Must(testkit.Must(archive.Create(namesAndTexts[i])).Write([]byte(namesAndTexts[i+1])))
	}
	testkit.OK(archive.Close())
	return data.String()
}

// workbookOf takes each sheet's name, and then its cells with semicolons between them.
func workbookOf(namesAndTexts ...string) string {
	book := excelize.NewFile()
	for i := 0; i < len(namesAndTexts); i += 2 {
		name := namesAndTexts[i]
		testkit.Must(book.NewSheet(name))
		for row, line := range strings.Split(namesAndTexts[i+1], "\n") {
			cells := strings.Split(line, ";")
			testkit.OK(book.SetSheetRow(name, fmt.Sprint("A", row+1), &cells))
		}
	}
	return testkit.Must(book.WriteToBuffer()).String()
}

var (
	firstDay  = hourlyTable("Wert kW", "2", "1")
	otherHome = hourlyTable("Wert kW", "4", "3")
	secondDay = strings.ReplaceAll(otherHome, "-15T", "-16T")
)

func TestPartsForDifferentTimesAreJoined(t *testing.T) {
	const cover = "From;2025-01-15\nTo;2025-01-16"
	for _, text := range []string{
		workbookOf("Cover", cover, "Thursday", secondDay, "Wednesday", firstDay),
		archiveOf("readme.txt", cover, "__MACOSX/._a.csv", "\x00", "b.csv", secondDay,
			"a.xlsx", workbookOf("A", firstDay)),
	} {
		s := mustRead(t, text, Options{})
		checkValues(t, s, "15T00:00 2, 15T01:00 1, 16T00:00 4, 16T01:00 3")
		if len(s.Warnings) > 0 {
			t.Errorf("the warnings are %q", s.Warnings)
		}
	}
}

func TestPartsForOneTimeAreNamed(t *testing.T) {
	book := workbookOf("Anna", firstDay, "Ben", otherHome)
	s := mustRead(t, book, Options{})
	checkValues(t, s, "15T00:00 2, 15T01:00 1")
	checkWarning(t, s, `only the sheet "Anna" is read`)
	for _, column := range []string{"ben", "Ben!", "Ben!Wert"} {
		checkValues(t, mustRead(t, book, Options{Column: column}), "15T00:00 4, 15T01:00 3")
	}

	archive := archiveOf("anna.csv", firstDay, "ben.csv", otherHome)
	_, err := readText(archive, Options{})
	checkFault(t, err, `set column to one of "anna.csv!", "ben.csv!"`)
	checkValues(t, mustRead(t, archive, Options{Column: "ben.csv!"}), "15T00:00 4, 15T01:00 3")
}

func TestAMetersDirectionsMayBeInDifferentParts(t *testing.T) {
	messages := archiveOf(
		"1.xml", sdatMessage("Consumption", 15, 2, 1),
		"2.xml", sdatMessage("Production", 15, 4, 3),
		"3.xml", sdatMessage("Consumption", 16, 6, 5),
		"manifest.xml", "<manifest><file/></manifest>",
		"3 again.xml", sdatMessage("Consumption", 16, 6, 5))
	checkMeter(t, mustReadMeter(t, messages, MeterColumns{}), "2 1 6 5", "4 3", "")

	book := workbookOf("Export", otherHome, "Import", firstDay)
	checkMeter(t, mustReadMeter(t, book, MeterColumns{}), "2 1", "4 3", "going by the file's titles")
	checkMeter(t, mustReadMeter(t, book, MeterColumns{Import: "Import!", Export: "Export!"}), "2 1", "4 3", "")
}

// archiveThatClaims has files with no content, which each state the given size.
func archiveThatClaims(files int, size uint64) string {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for i := range files {
		testkit.Must(archive.CreateRaw(&zip.FileHeader{Name: fmt.Sprint(i, ".csv"), UncompressedSize64: size}))
	}
	testkit.OK(archive.Close())
	return data.String()
}

func TestFaultsOfArchives(t *testing.T) {
	cases := []struct{ text, want string }{
		{archiveOf("a.pdf", "%PDF"), "no file in the archive has rows with a date and a value"},
		{archiveOf("inner.zip", archiveOf("a.csv", firstDay)), `"inner.zip" is an archive inside the archive`},
		{archiveOf("a.csv", firstDay, "b.xml", "<a><b></a>"), `(in "b.xml")`},
		{
			archiveOf("a.csv", firstDay, "b.csv", strings.Replace(secondDay, ";3", ";x", 1)),
			`f.csv:3: "x" is not a number`,
		},
		{archiveThatClaims(1, input.MaxFileBytes+1), "larger than the limit of 256 MiB"},
		{archiveThatClaims(1, 5), "cannot unpack"},
		{archiveThatClaims(maxArchiveFiles+1, 0), "more than the limit of 4000 files"},
	}
	for _, c := range cases {
		_, err := readText(c.text, Options{})
		checkFault(t, err, c.want)
	}
}
