package testkit

import (
	"bytes"
	"flag"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"
)

const (
	// hangLimit ends a test that would wait for ever. A busy machine does not come near it.
	hangLimit = 2 * time.Minute
	lookPause = 20 * time.Millisecond
)

// Eventually waits until a condition holds.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(lookPause) {
		if time.Since(start) > hangLimit {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// Log keeps what is logged. The zero value is ready, and it is safe for concurrent use.
type Log struct {
	lock sync.Mutex
	text bytes.Buffer
}

// Write implements io.Writer.
func (l *Log) Write(p []byte) (int, error) {
	l.lock.Lock()
	defer l.lock.Unlock()
	return l.text.Write(p)
}

func (l *Log) String() string {
	l.lock.Lock()
	defer l.lock.Unlock()
	return l.text.String()
}

// Logger writes to the log.
func (l *Log) Logger() *slog.Logger {
	return slog.New(slog.NewTextHandler(l, nil))
}

// Await waits until the log holds each of some phrases.
func (l *Log) Await(t testing.TB, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		Eventually(t, "the log says "+phrase, func() bool { return strings.Contains(l.String(), phrase) })
	}
}

// waitingTests is how many parallel tests run at once in a package whose tests mostly wait.
const waitingTests = "8"

// RunWaitingTestsTogether is the TestMain of such a package. Go would run only one test for each core. The flag
// -parallel still counts.
func RunWaitingTestsTogether(m *testing.M) {
	OK(flag.Set("test.parallel", waitingTests))
	m.Run()
}
