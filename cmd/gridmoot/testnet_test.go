package main

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/chain/status"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// startChain runs the chain of the testnet in the current folder, until the test ends.
func startChain(t *testing.T, port int) {
	testkit.Start(t, process(t.Context(), "chain", "--listen", loopback(port)), port)
}

// settle takes the testnet in the current folder from its deployment to its audit, and returns its final status.
func settle(t *testing.T) status.Status {
	gridmoot(t, exitSuccess, "deploy")

	healthPort := testkit.FreePort(t)
	agentArgs := []string{"agent", "--http", fmt.Sprint(":", healthPort)}
	agentArgs = append(agentArgs, testkit.Must(filepath.Glob("testnet/members/*"))...)
	testkit.Start(t, process(t.Context(), agentArgs...), healthPort)

	gridmoot(t, exitSuccess, "operate")
	wantPhrases(t, gridmoot(t, exitSuccess, "audit"), "agrees")

	health := "http://" + loopback(healthPort)
	wantPhrases(t, fetch(t, health+"/healthz"), "ok")
	wantPhrases(t, fetch(t, health+"/metrics"), `gridmoot_slots_total{member="house1"}`)

	var state status.Status
	testkit.OK(json.Unmarshal([]byte(testkit.Output(t, programName, "status", "--json")), &state))
	for _, day := range state.Days {
		if day.Phase != "settled" || len(day.Late) > 0 {
			t.Errorf("a day is not settled, or has late members: %+v", day)
		}
	}
	return state
}

func TestTestnetOnAClock(t *testing.T) {
	path := hourlyFile(t)
	port := testkit.FreePort(t)
	deadPort := testkit.FreePort(t)
	t.Chdir(t.TempDir())

	// A day lasts six seconds. The first node never answers, so everything goes through the fallback.
	gridmoot(t, exitSuccess, "testnet", "init", path,
		"--days", "2", "--speed", "14400", "--patience", "1s", "--tracking", "community",
		"--rpc", "http://"+loopback(deadPort), "--rpc", "ws://"+loopback(port))
	if strings.Contains(readFile("testnet/members/house2/scenario.yaml"), "house1") {
		t.Error("a member's folder holds another's devices")
	}
	if strings.Contains(readFile("testnet/operator/scenario.yaml"), "heat_pump") {
		t.Error("the operator's folder holds members' devices")
	}

	startChain(t, port)
	state := settle(t)
	if state.SettledDays != 2 {
		t.Errorf("%d days are settled, want 2", state.SettledDays)
	}

	const asHouse1 = "--dir=testnet/members/house1"
	wantPhrases(t, gridmoot(t, exitSuccess, "deposit", "1.5", asHouse1), "The balance is")
	wantPhrases(t, gridmoot(t, exitBadInput, "withdraw", "1e9", asHouse1), "held for bills")
	wantPhrases(t, gridmoot(t, exitFailure, "remove", "house2", asHouse1), "refused")
	gridmoot(t, exitSuccess, "remove", "house1")
	wantPhrases(t, gridmoot(t, exitSuccess, "withdraw", "all", asHouse1), "balance is 0.000000")

	t.Chdir(t.TempDir())
	wantPhrases(t, gridmoot(t, exitSuccess, "status", "--rpc", "http://"+loopback(port)), "2 settled days", "left")
}

func TestTestnetWithRequestsTermsAndRules(t *testing.T) {
	path := hourlyFile(t, "fleets:", readFile("testdata", "requests.yaml")+"fleets:")
	port := testkit.FreePort(t)
	t.Chdir(t.TempDir())

	gridmoot(t, exitSuccess, "testnet", "init", path,
		"--speed", "0", "--patience", "60s", "--rpc", "http://"+loopback(port))
	startChain(t, port)

	requests := settle(t).Days[0].Requests
	if len(requests) != 3 {
		t.Fatalf("the requests are %+v, want the import limit and two events", requests)
	}
	for _, feasible := range requests[:2] {
		if feasible.PlanShortKW > 0 {
			t.Errorf("the plan misses %+v", feasible)
		}
	}
	drill := requests[2]
	if drill.PlanShortKW < 10 || drill.MeasuredShortKW < 10 {
		t.Errorf("the impossible request is missed by less than 10 kW: %+v", drill)
	}
	wantPhrases(t, gridmoot(t, exitSuccess, "status"), "Request drill: short by up to")
}

func TestOtherNodes(t *testing.T) {
	// The port comes last.
	argsByNode := map[string]string{
		"geth":  "--dev --ipcdisable --http --http.addr 127.0.0.1 --http.port",
		"anvil": "--silent --host 127.0.0.1 --port",
	}
	for name, args := range argsByNode {
		t.Run(name, func(t *testing.T) {
			node := testkit.Tool(t, name)
			cast := testkit.Tool(t, "cast")
			path := hourlyFile(t, "step: 15m", "step: 15m") // keeps the quarter hours
			port := testkit.FreePort(t)
			url := "http://" + loopback(port)
			t.Chdir(t.TempDir())

			nodeArgs := append(strings.Fields(args), strconv.Itoa(port))
			testkit.Start(t, exec.CommandContext(t.Context(), node, nodeArgs...), port)
			gridmoot(t, exitSuccess, "testnet", "init", path,
				"--speed", "0", "--patience", "60s", "--tracking", "none", "--rpc", url)

			state := settle(t)
			checkWithCast(t, cast, url, state)
		})
	}
}

// checkWithCast reads the settled testnet's contracts with Foundry's cast, a client that shares no code with ours.
func checkWithCast(t *testing.T, cast, url string, state status.Status) {
	deployment := testkit.Must(operator.ReadDeployment("testnet/operator/deployment.json"))
	call := func(contract fmt.Stringer, method, argument string) string {
		return testkit.Output(t, cast, "call", "--rpc-url", url, contract.String(), method, argument)
	}

	planning := testkit.Output(t, cast, "interface", testkit.Root("contracts/build/Planning.abi.json"))
	wantPhrases(t, planning, "function plan(uint32 day) external view returns (int32[] memory watts)")

	plan := call(deployment.Planning, "plan(uint32)(int32[])", "20250115")
	if len(strings.Split(plan, ",")) != 96 {
		t.Errorf("the plan is %s, want 96 quarter hours", plan)
	}

	balance := call(deployment.Accounting, "balanceOf(uint32)(uint256)", "1")
	wantPhrases(t, balance, fmt.Sprintf("%.0f", 1e6*state.Members[0].Balance))
}

func TestChainSaysWhenItCannotWriteToDisk(t *testing.T) {
	shell := testkit.Tool(t, "sh")
	path := hourlyFile(t)
	port := testkit.FreePort(t)
	t.Chdir(t.TempDir())
	gridmoot(t, exitSuccess, "testnet", "init", path, "--rpc", "http://"+loopback(port))

	// No file may grow beyond what a new chain needs, so deploying fills the disk.
	log := new(testkit.Log)
	node := exec.CommandContext(t.Context(), shell, "-c", "ulimit -f 100 && exec gridmoot chain")
	node.Stderr = log
	testkit.Start(t, node, port)
	if strings.Contains(log.String(), "from=geth") {
		t.Errorf("a sound chain warns:\n%s", log)
	}
	deploying := process(t.Context(), "deploy")
	testkit.OK(deploying.Start())
	t.Cleanup(func() { _ = deploying.Wait() })

	log.Await(t, "from=geth", "file too large")
	if strings.Contains(log.String(), "goroutine") {
		t.Errorf("it panics:\n%s", log)
	}
}
