#!/usr/bin/env python3
"""Time a batch of power flows in Gridmoot and in power-grid-model, by turns.

    powerflow-time.py TEST_BINARY NETWORK.json...

TEST_BINARY comes from go test -c ./internal/scenario/pandapower, and the networks are those of its BenchmarkBatch.
Both programs solve the same load cases on one thread, and work out every bus's voltage and every branch's loading
and active power. Prints the median CPU time of a flow, and how far the mean lowest voltages differ.
"""
import json
import math
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from power_grid_model import PowerGridModel, initialize_array

CASES = 1000
TURNS = 7
METHODS = ["newton_raphson", "iterative_current"]
# The programs model a transformer's iron loss at different places, so they cannot agree much more closely.
AGREEMENT_PU = 1e-6
# power-grid-model's source has an impedance. At this short-circuit power it does not show.
STIFF_GRID_VA = 1e20
BRANCH_OUTPUTS = ["loading", "p_from", "p_to"]
OUTPUTS = {"node": ["u_pu"], "line": BRANCH_OUTPUTS, "transformer": BRANCH_OUTPUTS}

Table = dict[str, np.ndarray]


def read_table(network: dict, name: str) -> Table:
    table = json.loads(network[name]["_object"])
    return {column: np.array([row[i] for row in table["data"]]) for i, column in enumerate(table["columns"])}


def convert(network: dict) -> dict[str, np.ndarray]:
    """Translate what the reference networks use: all is in service, taps are neutral and buses count from 0."""
    names = ["bus", "line", "trafo", "switch", "ext_grid", "load", "sgen"]
    bus, line, trafo, switch, grid, load, sgen = (read_table(network, name) for name in names)
    components: dict[str, np.ndarray] = {}

    def add(component: str, **columns: np.ndarray | float) -> None:
        count = np.size(next(iter(columns.values())))
        first_id = sum(len(rows) for rows in components.values())
        rows = initialize_array("input", component, count)
        rows["id"] = first_id + np.arange(count)
        for column, values in columns.items():
            rows[column] = values
        components[component] = rows

    add("node", u_rated=bus["vn_kv"] * 1e3)
    km = line["length_km"]
    add(
        "line", from_node=line["from_bus"], to_node=line["to_bus"], from_status=1, to_status=1,
        r1=line["r_ohm_per_km"] * km, x1=line["x_ohm_per_km"] * km, c1=line["c_nf_per_km"] * km * 1e-9, tan1=0,
        i_n=line["max_i_ka"] * 1e3,
    )
    rated_va = trafo["sn_mva"] * 1e6
    # A delta and an earthed star, which the odd clock numbers need.
    add(
        "transformer", from_node=trafo["hv_bus"], to_node=trafo["lv_bus"], from_status=1, to_status=1,
        u1=trafo["vn_hv_kv"] * 1e3, u2=trafo["vn_lv_kv"] * 1e3, sn=rated_va, uk=trafo["vk_percent"] / 100,
        pk=trafo["vkr_percent"] / 100 * rated_va, i0=trafo["i0_percent"] / 100, p0=trafo["pfe_kw"] * 1e3,
        winding_from=2, winding_to=1, clock=trafo["shift_degree"] / 30,
        tap_side=0, tap_pos=0, tap_min=0, tap_max=0, tap_size=0,
    )
    add("link", from_node=switch["bus"], to_node=switch["element"], from_status=1, to_status=1)
    add("source", node=grid["bus"], status=1, u_ref=grid["vm_pu"], sk=STIFF_GRID_VA)
    for component, table in [("sym_load", load), ("sym_gen", sgen)]:
        watts, var = table["p_mw"] * 1e6, table["q_mvar"] * 1e6
        add(component, node=table["bus"], status=1, type=0, p_specified=watts, q_specified=var)
    return components


def load_cases(loads: np.ndarray) -> np.ndarray:
    """The cases of loadFactor in internal/scenario/pandapower/bench_test.go."""
    case, load = np.indices((CASES, len(loads)))
    factor = 0.2 + (37 * case + 101 * load) % CASES / CASES
    cases = initialize_array("update", "sym_load", factor.shape)
    cases["id"] = loads["id"]
    cases["p_specified"] = loads["p_specified"] * factor
    cases["q_specified"] = loads["q_specified"] * factor
    return cases


def time_theirs(model: PowerGridModel, cases: np.ndarray, method: str) -> tuple[float, float]:
    """Microseconds a flow, and the mean lowest voltage."""
    started = time.process_time()
    results = model.calculate_power_flow(
        update_data={"sym_load": cases}, calculation_method=method, threading=-1, output_component_types=OUTPUTS
    )
    seconds = time.process_time() - started
    return seconds * 1e6 / CASES, results["node"]["u_pu"].min(axis=1).mean()


def time_ours(binary: str, name: str) -> tuple[float, float]:
    """As time_theirs."""
    flags = ["-test.run=^$", f"-test.bench=^BenchmarkBatch$/^{name}$", "-test.benchtime=3x", "-test.cpu=1"]
    words = subprocess.run([binary, *flags], capture_output=True, check=True, text=True).stdout.split()
    nanoseconds, lowest = (float(words[words.index(unit) - 1]) for unit in ["cpu-ns/flow", "lowest-npu"])
    return nanoseconds / 1e3, lowest / 1e9


def compare(binary: str, path: Path) -> str:
    network = json.loads(path.read_text(encoding="utf-8"))["_object"]
    components = convert(network)
    model = PowerGridModel(components, system_frequency=network["f_hz"])
    cases = load_cases(components["sym_load"])
    times: dict[str, list[float]] = {program: [] for program in ["gridmoot", *METHODS]}
    difference = 0.0
    for _ in range(TURNS):
        microseconds, our_lowest = time_ours(binary, path.stem)
        times["gridmoot"].append(microseconds)
        for method in METHODS:
            microseconds, their_lowest = time_theirs(model, cases, method)
            times[method].append(microseconds)
            if not math.isclose(their_lowest, our_lowest, abs_tol=AGREEMENT_PU):
                sys.exit(f"{path.stem}: {method} finds {their_lowest} pu, and gridmoot {our_lowest}")
            difference = max(difference, abs(their_lowest - our_lowest))
    medians = {program: statistics.median(turns) for program, turns in times.items()}
    gain = min(medians[method] for method in METHODS) / medians["gridmoot"]
    listed = ", ".join(f"{program} {median:.1f} µs" for program, median in medians.items())
    return f"{path.stem}: {listed}; {gain:.1f} times as fast, within {difference:.0e} pu"


def main() -> None:
    for path in sys.argv[2:]:
        print(compare(sys.argv[1], Path(path)), flush=True)


if __name__ == "__main__":
    main()
