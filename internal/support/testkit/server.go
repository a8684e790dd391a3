package testkit

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"sync/atomic"
	"testing"
	"time"
)

var portsTaken atomic.Int32

// FreePort is a loopback port that nothing listens on, and that no earlier call gave.
// It lies below the ports that systems hand out, which the libp2p hosts of other
// packages' tests could take before the caller's server has started.
func FreePort(t testing.TB) int {
	t.Helper()
	const first, span, perProcess = 20000, 10000, 97
	for range span {
		port := first + (os.Getpid()%span*perProcess+int(portsTaken.Add(1)))%span
		if listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", fmt.Sprint("127.0.0.1:", port)); err == nil {
			OK(listener.Close())
			return port
		}
	}
	t.Fatalf("no port is free from %d to %d", first, first+span-1)
	return 0
}

// Start runs a command of the test's context, and waits until it listens on a port.
func Start(t testing.TB, server *exec.Cmd, port int) {
	t.Helper()
	server.Cancel, server.WaitDelay = func() error { return server.Process.Signal(os.Interrupt) }, 10*time.Second
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() }) // it ends by the signal
	AwaitPort(t, port)
}

// AwaitPort waits until something listens on a loopback port.
func AwaitPort(t testing.TB, port int) {
	t.Helper()
	for range 1200 {
		if connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", fmt.Sprint("127.0.0.1:", port)); err == nil {
			_ = connection.Close()
			return
		}
		time.Sleep(50 * time.Millisecond)
	}
	t.Fatalf("nothing listens on port %d", port)
}
