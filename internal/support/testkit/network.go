package testkit

import (
	"os"
	"os/exec"
	"testing"
)

// insideVariable is set in the process that InOwnNetwork starts.
const insideVariable = "GRIDMOOT_TEST_IN_OWN_NETWORK"

// InOwnNetwork runs a top-level test again in a network namespace of its own, where it can use any address and reaches
// nothing else. It is true in that run. In the first, the test has nothing more to do.
func InOwnNetwork(t *testing.T) bool {
	t.Helper()
	ip := Tool(t, "ip")
	if os.Getenv(insideVariable) != "" {
		Output(t, ip, "link", "set", "lo", "up")
		return true
	}

	unshare := Tool(t, "unshare")
	flags := []string{"--net"}
	if os.Getuid() != 0 {
		flags = append(flags, "--map-root-user")
	}
	if exec.CommandContext(t.Context(), unshare, append(flags, "true")...).Run() != nil {
		skipOrFail(t, "the right to make a network namespace")
	}

	again := exec.CommandContext(t.Context(), unshare, append(flags, os.Args[0], "-test.run=^"+t.Name()+"$")...)
	again.Env = append(os.Environ(), insideVariable+"=1")
	output, err := again.CombinedOutput()
	if err != nil {
		t.Errorf("%v:\n%s", err, output)
	}
	return false
}
