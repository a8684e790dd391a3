package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/chain/status"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func fetch(t *testing.T, url string) string {
	response, err := http.DefaultClient.Do(testkit.Must(http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	return string(testkit.Must(io.ReadAll(response.Body)))
}

// settle takes a testnet in the current folder from deployment to its audit.
func settle(t *testing.T) (s status.Status) {
	gridmoot(t, 0, "deploy")
	health := testkit.FreePort(t)
	testkit.Start(t, process(t.Context(), append([]string{"agent", "--http", fmt.Sprint(":", health)}, testkit.Must(filepath.Glob("testnet/members/*"))...)...), health)
	gridmoot(t, 0, "operate")
	says(t, gridmoot(t, 0, "audit"), "agrees")
	says(t, fetch(t, fmt.Sprintf("http://127.0.0.1:%d/healthz", health)), "ok")
	says(t, fetch(t, fmt.Sprintf("http://127.0.0.1:%d/metrics", health)), `gridmoot_slots_total{member="house1"}`)
	testkit.OK(json.Unmarshal([]byte(gridmoot(t, 0, "status", "--json")), &s))
	for _, d := range s.Days {
		if d.Phase != "settled" || len(d.Late) > 0 {
			t.Errorf("%+v", d)
		}
	}
	return s
}

func TestTestnetOnAClock(t *testing.T) {
	path, port, dead := hourly(t), testkit.FreePort(t), testkit.FreePort(t)
	t.Chdir(t.TempDir())
	gridmoot(t, 0, "testnet", "init", path, "--days", "2", "--speed", "14400", "--patience", "1s", "--tracking", "community",
		"--rpc", fmt.Sprint("http://127.0.0.1:", dead), "--rpc", fmt.Sprint("ws://127.0.0.1:", port))
	if own := slurp("testnet/members/house2/scenario.yaml"); strings.Contains(own, "house1") || strings.Contains(slurp("testnet/operator/scenario.yaml"), "heat_pump") {
		t.Error("a folder holds another's devices")
	}
	testkit.Start(t, process(t.Context(), "chain", "--listen", fmt.Sprint("127.0.0.1:", port)), port)
	if s := settle(t); s.SettledDays != 2 {
		t.Errorf("%+v", s)
	}
	const member = "--dir=testnet/members/house1"
	says(t, gridmoot(t, 0, "deposit", "1.5", member), "The balance is")
	says(t, gridmoot(t, 2, "withdraw", "1e9", member), "held for bills")
	says(t, gridmoot(t, 1, "remove", "house2", member), "refused")
	gridmoot(t, 0, "remove", "house1")
	says(t, gridmoot(t, 0, "withdraw", "all", member), "balance is 0.000000")
	t.Chdir(t.TempDir())
	says(t, gridmoot(t, 0, "status", "--rpc", fmt.Sprint("http://127.0.0.1:", port)), "2 settled days", "left")
}

func TestTestnetWithRequestsTermsAndRules(t *testing.T) {
	path, port := hourly(t, "billing: per_slot", `grid: {import_kw: 30, events: [{name: evening, type: shed, from: "03:00", until: "05:00", power_kw: 1}, {name: drill, type: cap, from: "20:00", power_kw: -50}]}
members:
  - name: ruled
    controller: {type: surplus, batteries: true}
    devices: [{name: pv, type: pv, peak_kw: 9}, &store {name: store, type: battery, capacity_kwh: 9, initial_kwh: 2, charge_kw: 3, discharge_kw: 3}]
  - name: hall
    controller: {type: mpc, replan_kw: 0}
    terms: [{name: peak, type: demand_charge, per_kw: 5}]
    devices:
      - *store
      - {name: hub, type: hub, converters: [{name: pump, to: heat, input_kw: 3, efficiency: 3}], demands: [{name: water, carrier: heat, power_kw: 4}]}`), testkit.FreePort(t)
	t.Chdir(t.TempDir())
	gridmoot(t, 0, "testnet", "init", path, "--speed", "0", "--patience", "60s", "--rpc", fmt.Sprint("http://127.0.0.1:", port))
	testkit.Start(t, process(t.Context(), "chain", "--listen", fmt.Sprint("127.0.0.1:", port)), port)
	if r := settle(t).Days[0].Requests; len(r) != 3 || r[0].PlanShortKW > 0 || r[1].PlanShortKW > 0 || r[2].PlanShortKW < 10 || r[2].MeasuredShortKW < 10 {
		t.Errorf("%+v", r)
	}
	says(t, gridmoot(t, 0, "status"), "Request drill: short by up to")
}

func TestOtherNodes(t *testing.T) {
	for name, args := range map[string]string{
		"geth": "--dev --ipcdisable --http --http.addr 127.0.0.1 --http.port", "anvil": "--silent --host 127.0.0.1 --port",
	} {
		t.Run(name, func(t *testing.T) {
			path, port, node, cast := hourly(t, "step: 15m", "step: 15m"), testkit.FreePort(t), testkit.Tool(t, name), testkit.Tool(t, "cast")
			url := fmt.Sprint("http://127.0.0.1:", port)
			t.Chdir(t.TempDir())
			testkit.Start(t, exec.CommandContext(t.Context(), node, append(strings.Fields(args), fmt.Sprint(port))...), port)
			gridmoot(t, 0, "testnet", "init", path, "--speed", "0", "--patience", "60s", "--tracking", "none", "--rpc", url)
			s, d := settle(t), testkit.Must(operator.ReadDeployment("testnet/operator/deployment.json"))
			says(t, testkit.Output(t, cast, "interface", testkit.Root("contracts/build/Planning.abi.json")), "function plan(uint32 day) external view returns (int32[] memory watts)")
			if plan := testkit.Output(t, cast, "call", "--rpc-url", url, d.Planning.Hex(), "plan(uint32)(int32[])", "20250115"); strings.Count(plan, ",") != 95 {
				t.Errorf("the plan is %s", plan)
			}
			says(t, testkit.Output(t, cast, "call", "--rpc-url", url, d.Accounting.Hex(), "balanceOf(uint32)(uint256)", "1"), fmt.Sprintf("%.0f", 1e6*s.Members[0].Balance))
		})
	}
}
