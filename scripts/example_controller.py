#!/usr/bin/env python3
"""A short controller: the batteries flatten the community's forecast load, and all else follows its thermostat.

    example_controller.py [SCENARIO]

It lives the days once, and Gridmoot writes the comparison with its own strategies into the folder results.
"""
import sys

import numpy as np
from gridmoot_env import GridmootEnv

# Six hours of quarter-hours: about as long as a home's battery can take or give.
FORECAST_SLOTS = 24

env = GridmootEnv(sys.argv[1] if len(sys.argv) > 1 else None, types=["battery"], forecast_slots=FORECAST_SLOTS)
is_load = np.char.startswith(env.observation_names, "power_kw/")
rating_kw = sum(control.max_kw for control in env.controls)

observation, info = env.reset(seed=1, options={"out": "results"})
terminated = False
while not terminated:
    load_kw = observation[is_load].reshape(-1, FORECAST_SLOTS).sum(axis=0)
    share = np.clip((load_kw.mean() - load_kw[0]) / rating_kw, -1, 1)
    observation, reward, terminated, truncated, info = env.step(np.full(len(env.controls), share))
env.close()
