package step

import (
	"bufio"
	"context"
	"errors"
	"io"
)

// maxLineBytes holds a set-point for every device of the largest community, and still bounds what a runaway
// program can make this one store.
const maxLineBytes = 64 << 20

// line is one line of input, or the error that ended the input.
type line struct {
	text string
	// isTooLong tells that the text has been dropped.
	isTooLong bool
	err       error
}

// readLines reads on a goroutine of its own, because Ctrl-C does not end a read. The last line sent has an error,
// which is io.EOF at the end of the input.
func readLines(ctx context.Context, in io.Reader) <-chan line {
	lines := make(chan line)
	go func() {
		reader := bufio.NewReader(in)
		for {
			next := readLine(reader, maxLineBytes)
			select {
			case lines <- next:
			case <-ctx.Done():
				return
			}
			if next.err != nil {
				return
			}
		}
	}()
	return lines
}

// readLine takes a last line that has no line break too.
func readLine(reader *bufio.Reader, maxBytes int) line {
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
			return line{err: err}
		case length > maxBytes:
			return line{isTooLong: true}
		default:
			return line{text: string(text)}
		}
	}
}
