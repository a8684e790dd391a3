package step

import (
	"bufio"
	"context"
	"errors"

	"github.com/gridmoot/gridmoot/internal/support/work"
)

// maxLineBytes holds a set-point for every device of the largest community, and still bounds what a runaway
// program can make this one store.
const maxLineBytes = 64 << 20

// line is one line of input.
type line struct {
	text string
	// isTooLong tells that the text has been dropped.
	isTooLong bool
}

// awaitLine stops waiting at Ctrl-C, after which the reader must not be used again. Reading ahead on one lasting
// goroutine would be slower, as it wakes a thread for each line.
func awaitLine(ctx context.Context, reader *bufio.Reader) (line, error) {
	return work.Abandonable(ctx, func() (line, error) { return readLine(reader, maxLineBytes) })
}

// readLine takes a last line that has no line break too. After that it gives io.EOF.
func readLine(reader *bufio.Reader, maxBytes int) (line, error) {
	var text []byte
	length := 0
	for {
		piece, err := reader.ReadSlice('\n')
		length += len(piece)
		if length <= maxBytes {
			text = append(text, piece...)
		}

		switch {
		case errors.Is(err, bufio.ErrBufferFull):
			continue
		case err != nil && length == 0:
			return line{}, err
		case length > maxBytes:
			return line{isTooLong: true}, nil
		default:
			return line{text: string(text)}, nil
		}
	}
}
