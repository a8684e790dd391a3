package series

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// maxArchiveFiles is a file for each day and direction, for over five years.
const maxArchiveFiles = 4000

// companionExtensions are those of the files that come with the data, for people to read.
var companionExtensions = []string{".html", ".htm", ".pdf", ".md", ".xsl", ".xslt", ".xsd", ".css", ".png", ".jpg"}

// parseZip reads a workbook, or the data files in any other zip archive.
func parseZip(archivePath string, data []byte) (*Sheet, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, input.Errorf(archivePath, 0, "cannot read the workbook or archive: %v", err)
	}
	if isWorkbook(archive) {
		return parseWorkbook(archivePath, data)
	}
	if len(archive.File) > 0 && archive.File[0].Name == "mimetype" {
		return nil, input.Errorf(archivePath, 0, "this is an OpenDocument file; save it as xlsx or CSV")
	}
	if len(archive.File) > maxArchiveFiles {
		return nil, input.Errorf(archivePath, 0, "the archive has more than the limit of %d files", maxArchiveFiles)
	}

	unpacker := &unpacker{path: archivePath, bytesLeft: input.MaxFileBytes, rowsLeft: maxRows}
	var parts []*Sheet
	for _, file := range archive.File {
		if isCompanion(file) {
			continue
		}
		found, err := unpacker.parse(file)
		if err != nil {
			return nil, err
		}
		parts = append(parts, found...)
	}

	whole := gather(parts)
	if whole == nil {
		return nil, input.Errorf(archivePath, 0, "no file in the archive has rows with a date and a value")
	}
	whole.isWorkbook = !slices.ContainsFunc(whole.parts, func(part *Sheet) bool { return !part.isWorkbook })
	return whole, nil
}

func isWorkbook(archive *zip.Reader) bool {
	return slices.ContainsFunc(archive.File, func(file *zip.File) bool {
		return strings.EqualFold(file.Name, "[Content_Types].xml")
	})
}

// isCompanion also tells folders, and the hidden files that macOS adds.
func isCompanion(file *zip.File) bool {
	name := strings.ToLower(path.Base(file.Name))
	isHidden := strings.HasPrefix(name, ".")
	return file.FileInfo().IsDir() || isHidden || slices.Contains(companionExtensions, path.Ext(name))
}

// unpacker holds all files of an archive together to the limits of one file.
type unpacker struct {
	path      string
	bytesLeft uint64
	rowsLeft  int
}

// parse gives the parts of one file in the archive, each named after it.
func (u *unpacker) parse(file *zip.File) ([]*Sheet, error) {
	data, err := u.unpack(file)
	if err != nil {
		return nil, err
	}
	isZip := bytes.HasPrefix(data, []byte(zipSignature))
	if isZip {
		if err := u.chargeForWorkbook(file.Name, data); err != nil {
			return nil, err
		}
	}

	sheet, err := Parse(u.path, data)
	isData := isZip || slices.Contains([]string{".csv", ".xml", ".json", ".xls"}, strings.ToLower(path.Ext(file.Name)))
	if err != nil && isData && !errors.As(err, new(noSeriesError)) {
		return nil, inPart(file.Name, err)
	}
	if err != nil {
		return nil, nil
	}

	parts := sheet.allParts()
	for _, part := range parts {
		part.name = strings.TrimSuffix(file.Name+" "+part.name, " ")
		t, err := part.recognise()
		rows := len(part.Rows)
		if err == nil {
			rows = max(rows, len(t.data))
		}
		u.rowsLeft -= rows
		if u.rowsLeft < 0 {
			return nil, tooManyRows(u.path)
		}
	}
	return parts, nil
}

// unpack trusts the size that the archive states, because package zip refuses to give more.
func (u *unpacker) unpack(file *zip.File) ([]byte, error) {
	if err := u.charge(file); err != nil {
		return nil, err
	}
	const encryptedFlag = 1
	if file.Flags&encryptedFlag != 0 {
		return nil, input.Errorf(u.path, 0, "the archive has a password; unpack it first")
	}
	contents, err := file.Open()
	if err != nil {
		return nil, input.Errorf(u.path, 0, "cannot unpack %q: %v", input.Clip(file.Name), err)
	}
	defer func() { _ = contents.Close() }() // nothing was written

	data, err := io.ReadAll(contents)
	if err != nil {
		return nil, input.Errorf(u.path, 0, "cannot unpack %q: %v", input.Clip(file.Name), err)
	}
	return data, nil
}

func (u *unpacker) charge(file *zip.File) error {
	if file.UncompressedSize64 > u.bytesLeft {
		return input.Errorf(u.path, 0,
			"unpacked, the archive is larger than the limit of %d MiB", input.MaxFileBytes>>20)
	}
	u.bytesLeft -= file.UncompressedSize64
	return nil
}

// chargeForWorkbook counts what a workbook in the archive unpacks to, and refuses any other archive there.
func (u *unpacker) chargeForWorkbook(name string, data []byte) error {
	inner, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil || !isWorkbook(inner) {
		return input.Errorf(u.path, 0, "%q is an archive inside the archive; unpack it first", input.Clip(name))
	}
	for _, file := range inner.File {
		if err := u.charge(file); err != nil {
			return err
		}
	}
	return nil
}
