package devchain

import (
	"context"
	"log/slog"
	"runtime"
	"slices"
	"strings"

	gethlog "github.com/ethereum/go-ethereum/log"
)

// routineWarnings begin what geth says on a sound chain of this kind.
var routineWarnings = []string{
	"P2P server will be useless",  // it has no peers
	"Head block is not reachable", // it is new
	"Served ",                     // a request was refused, which its client is told
}

// SendWarningsTo passes geth's warnings and errors to a log. geth has one logger for the whole process, so this holds
// for all chains in it.
func SendWarningsTo(log *slog.Logger) {
	// geth also makes its logger the default of package slog, which is not wanted.
	programs := slog.Default()
	gethlog.SetDefault(gethlog.NewLogger(warningsOnly{log.With("from", "geth").Handler()}))
	slog.SetDefault(programs)
}

// warningsOnly drops geth's running commentary.
type warningsOnly struct {
	slog.Handler
}

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}

func (h warningsOnly) Handle(ctx context.Context, record slog.Record) error {
	isRoutine := slices.ContainsFunc(routineWarnings, func(start string) bool {
		return strings.HasPrefix(record.Message, start)
	})
	if isRoutine {
		return nil
	}
	// geth has a level of its own for what ends the process.
	record.Level = min(record.Level, slog.LevelError)
	return h.Handler.Handle(ctx, record)
}

func (h warningsOnly) WithAttrs(attributes []slog.Attr) slog.Handler {
	return warningsOnly{h.Handler.WithAttrs(attributes)}
}

func (h warningsOnly) WithGroup(name string) slog.Handler {
	return warningsOnly{h.Handler.WithGroup(name)}
}

// reportDatabasePanic must be deferred. geth's database panics if it cannot write, and cannot be closed after that. So
// the process ends, as it does on geth's own failed writes, with the cause in the log.
func reportDatabasePanic() {
	cause := recover()
	if cause == nil {
		return
	}
	_, isBug := cause.(runtime.Error)
	if isBug || !gethlog.Root().Enabled(context.Background(), gethlog.LevelCrit) {
		panic(cause)
	}
	gethlog.Crit("The chain cannot write its data; is the disk full?", "err", cause)
}
