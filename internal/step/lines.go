package step

import (
	"bufio"
	"context"
	"errors"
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

// awaitLine reads on a goroutine of its own, because Ctrl-C does not end a read. The reader must not be used again
// after ctx has ended. Reading ahead on one lasting goroutine would be slower, as it wakes a thread for each line.
func awaitLine(ctx context.Context, reader *bufio.Reader) line {
	read := make(chan line, 1)
	go func() { read <- readLine(reader, maxLineBytes) }()

	select {
	case next := <-read:
		return next
	case <-ctx.Done():
		return line{err: ctx.Err()}
	}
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
