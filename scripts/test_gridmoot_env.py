"""Tests of gridmoot_env.py. They need gymnasium, and gridmoot on the PATH."""
import json
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path

import numpy as np
from gridmoot_env import Control, GridmootEnv, GridmootError
from gymnasium.envs.registration import EnvSpec
from gymnasium.utils.env_checker import check_env

EXAMPLES = Path(__file__).parent.parent / "examples"
ONE_DAY = ["--days", "1"]
SETUPS = {
    "built-in": {},
    "among agents": {"flags": ["--control", "house2", "--tracking", "none"]},
    "jobs and a wind farm": {"scenario": EXAMPLES / "minergie.yaml", "flags": ONE_DAY},
    "a hub": {"scenario": EXAMPLES / "energy-hub.yaml", "flags": ONE_DAY},
    "a car park": {"scenario": EXAMPLES / "ev-parking.yaml", "flags": ONE_DAY},
}


def live_at_random(env, **reset):
    env.action_space.seed(1)
    env.reset(**reset)
    steps = [env.step(env.action_space.sample())]
    while not steps[-1][2]:
        steps.append(env.step(env.action_space.sample()))
    return steps


class EnvTest(unittest.TestCase):
    def test_gymnasium_finds_nothing_to_warn_of(self):
        for name, setup in SETUPS.items():
            # With a spec, the checker also tries seeds for determinism, and closes an environment twice.
            spec = EnvSpec("Gridmoot-v1", entry_point=GridmootEnv, kwargs=setup)
            with self.subTest(name), spec.make() as env, warnings.catch_warnings():
                warnings.simplefilter("error")
                check_env(env.unwrapped)

    def test_every_observation_is_in_its_space(self):
        for name, setup in SETUPS.items():
            with self.subTest(name), GridmootEnv(**setup) as env:
                for observation, *_ in live_at_random(env, seed=1):
                    self.assertIn(observation, env.observation_space)

    def test_each_number_stands_under_its_name(self):
        with GridmootEnv() as env:
            observation, _, _, _, info = live_at_random(env, seed=1)[40]
            numbers = dict(zip(env.observation_names, observation.tolist(), strict=True))
        seen = info["observation"]
        want = {
            "hour": 10.25,
            "weekday": 2,
            "house2/battery/level": seen["states"]["house2"]["battery"]["level"],
            "import_per_kwh+3": 0.21,
            "power_kw/house4/pv+1": seen["forecasts"]["power_kw"]["house4"]["pv"][1],
        }
        for name, value in want.items():
            self.assertAlmostEqual(numbers[name], value, places=5, msg=name)

    def test_rewards_add_up_to_the_written_results(self):
        with tempfile.TemporaryDirectory() as out:
            with GridmootEnv(flags=["--strategies", "thermostat"], discomfort_price=2, miss_price=0) as env:
                steps = live_at_random(env, seed=1, options={"out": Path(out)})
            lived = json.loads(Path(out, "summary.json").read_text())["lived"]

        own = lived["controller"]
        self.assertEqual(len(steps), 96)
        self.assertAlmostEqual(-sum(step[1] for step in steps), own["total"] + 2 * own["discomfort_kh"], places=5)
        self.assertIn("thermostat", lived)

    def test_emptying_a_store_that_has_no_refill_is_punished(self):
        with GridmootEnv(EXAMPLES / "energy-hub.yaml", ONE_DAY, ["store"], discomfort_price=0, miss_price=2) as env:
            env.reset(seed=1)
            _, reward, done, _, info = [env.step(np.array([-1])) for _ in range(24)][-1]
        missed = {miss["limit"]: miss["by"] for miss in info["missed"]}
        self.assertTrue(done)
        self.assertGreater(missed["tank.final_kwh"], 19)
        self.assertAlmostEqual(reward, -info["cost"] - info["refill"] - 2 * sum(missed.values()))

    def test_the_example_controller_beats_thermostats(self):
        with tempfile.TemporaryDirectory() as folder:
            example = Path(__file__).resolve().with_name("example_controller.py")
            subprocess.run([sys.executable, example], cwd=folder, check=True, capture_output=True)
            lived = json.loads(Path(folder, "results", "summary.json").read_text())["lived"]
        self.assertLess(lived["controller"]["total"], lived["thermostat"]["total"])

    def test_an_action_spans_the_ratings(self):
        battery, heater = Control("m", "d", -2, 6), Control("m", "d", 0, 4)
        self.assertEqual([battery.to_kw(action) for action in (-1, -0.5, 0, 0.5, 1)], [-2, -1, 0, 3, 6])
        self.assertEqual([heater.to_kw(action) for action in (-1, 0, 1)], [0, 2, 4])

    def test_a_bad_action_is_an_error_and_no_time_passes(self):
        with GridmootEnv(types=["battery"]) as env:
            env.reset(seed=1)
            self.assertRaises(ValueError, env.step, np.array([0, np.nan]))
            self.assertRaises(ValueError, env.step, np.zeros(3))
            self.assertEqual(env.step(np.zeros(2))[4]["observation"]["slot"], 1)

    def test_a_bad_start_is_an_error(self):
        self.assertRaisesRegex(GridmootError, "exit code 2", GridmootEnv, "missing.yaml")
        self.assertRaisesRegex(GridmootError, "'car' can be set.*'ev'", GridmootEnv, types=["battery", "car"])
        self.assertRaisesRegex(GridmootError, "cannot find", GridmootEnv, binary="missing-program")


if __name__ == "__main__":
    unittest.main()
