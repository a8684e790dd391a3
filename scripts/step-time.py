#!/usr/bin/env python3
"""Measure steps a second on a CityLearn data set: in GridmootEnv and, if it is installed, in CityLearn.

    step-time.py GRIDMOOT_BINARY DATA_SET_FOLDER

Each lives whole episodes at random actions, which are drawn beforehand. Prints the median of the episodes.
"""
import importlib.util
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from gridmoot_env import GridmootEnv

EPISODES = 5
# CityLearn shows the present and three later values of each forecast.
FORECAST_SLOTS = [4, 24]
# No data set has more hours than a leap year.
MOST_STEPS = 366 * 24


def steps_a_second(reset: Callable[[], object], step: Callable[[np.ndarray], bool], devices: int) -> float:
    actions = np.random.default_rng(1).uniform(-1, 1, (MOST_STEPS, devices)).astype(np.float32)
    rates = []
    for _ in range(EPISODES):
        reset()
        start = time.perf_counter()
        steps = 1
        while not step(actions[steps - 1]):
            steps += 1
        rates.append(steps / (time.perf_counter() - start))
    return statistics.median(rates)


def time_gridmoot(binary: str, scenario: Path, forecast_slots: int) -> float:
    env = GridmootEnv(scenario, forecast_slots=forecast_slots, binary=binary)
    with env:
        return steps_a_second(env.reset, lambda action: env.step(action)[2], len(env.controls))


def time_citylearn(data_set: Path) -> float:
    from citylearn.citylearn import CityLearnEnv

    env = CityLearnEnv(str(data_set / "schema.json"), root_directory=str(data_set), central_agent=True)
    return steps_a_second(env.reset, lambda action: env.step([action.tolist()])[2], env.action_space[0].shape[0])


def main(binary: str, data_set: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([binary, "import", "citylearn", data_set, "--out", folder], check=True, capture_output=True)
        for slots in FORECAST_SLOTS:
            rate = time_gridmoot(binary, Path(folder, "scenario.yaml"), slots)
            print(f"Gridmoot, forecasts of {slots} slots: {rate:.0f} steps a second")

    if importlib.util.find_spec("citylearn") is None:
        print("CityLearn is not installed")
    else:
        print(f"CityLearn: {time_citylearn(data_set):.0f} steps a second")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
