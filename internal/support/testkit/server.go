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

// The ports that FreePort gives lie below those that operating systems hand out. A port from that range could be
// taken by a libp2p host of another package's tests before the caller's server has started.
const (
	firstPort = 20000
	portCount = 10000
	// portsPerProcess sets the test processes of different packages apart, as their IDs are often consecutive.
	portsPerProcess = 97
)

const (
	// A server has a minute to start listening, which is enough on a busy machine.
	listenAttempts = 1200
	listenPause    = 50 * time.Millisecond
	// shutdownGrace is the time between interrupting a server and killing it.
	shutdownGrace = 10 * time.Second
)

// portsTried counts the ports that this process has looked at, so that it never gives one twice.
var portsTried atomic.Int32

func loopback(port int) string {
	return fmt.Sprint("127.0.0.1:", port)
}

// FreePort is a loopback port that nothing listens on, and that no earlier call gave.
func FreePort(t testing.TB) int {
	t.Helper()
	processOffset := os.Getpid() % portCount * portsPerProcess
	for range portCount {
		tried := int(portsTried.Add(1))
		port := firstPort + (processOffset+tried)%portCount

		listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", loopback(port))
		if err == nil {
			OK(listener.Close())
			return port
		}
	}
	t.Fatalf("no port is free from %d to %d", firstPort, firstPort+portCount-1)
	return 0
}

// Start runs a server until the test ends, and waits until it listens on a loopback port. The command must have been
// made with the test's context.
func Start(t testing.TB, server *exec.Cmd, port int) {
	t.Helper()
	server.Cancel = func() error { return server.Process.Signal(os.Interrupt) }
	server.WaitDelay = shutdownGrace
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() }) // the error only says that the server was interrupted

	AwaitPort(t, port)
}

// AwaitPort waits until something listens on a loopback port.
func AwaitPort(t testing.TB, port int) {
	t.Helper()
	for range listenAttempts {
		connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", loopback(port))
		if err == nil {
			_ = connection.Close()
			return
		}
		time.Sleep(listenPause)
	}
	t.Fatalf("nothing listens on port %d", port)
}
