"""A Gymnasium environment in which you control the devices of a Gridmoot community.

    env = GridmootEnv("scenario.yaml", flags=["--days", "7"])
    observation, info = env.reset(seed=1)
    observation, reward, terminated, truncated, info = env.step(env.action_space.sample())

This one file needs only gymnasium and the gridmoot binary, so you can copy it into your own project.
docs/controllers.md explains it, and the lines of JSON that it is built on.
"""
import json
import os
import subprocess
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

Json = dict[str, Any]
Vector = NDArray[np.float32]

# Gymnasium wants finite bounds, and prices have none. No value that a scenario allows comes near this one.
OBSERVATION_BOUND = 1e18
MINUTES_PER_HOUR = 60
# The parts of a device's state that go into an observation, for a device with a level and for one with a deadline.
LEVEL_KEYS = ["level", "min_level", "max_level"]
DEADLINE_KEYS = {
    "ev": ["ready", "slots_left", "target_level"],
    "car_park": ["ready", "slots_left", "target_level"],
    "deferrable": ["ready", "slots_left"],
}


class GridmootError(RuntimeError):
    """Gridmoot has refused a line, or has ended."""


class Connection:
    """A running `gridmoot step`. Its warnings and errors go to this program's standard error."""

    def __init__(self, command: Sequence[str]) -> None:
        try:
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        except FileNotFoundError as error:
            raise GridmootError(f"cannot find {command[0]}; put it on the PATH, or name it as binary") from error
        assert self._process.stdin is not None and self._process.stdout is not None
        self._input = self._process.stdin
        self._output = self._process.stdout

    def receive(self) -> Json:
        line = self._output.readline()
        if not line:
            self.close()
            raise GridmootError(f"gridmoot has ended with exit code {self._process.returncode}; see its message above")
        answer: Json = json.loads(line)
        if "error" in answer:
            raise GridmootError(answer["error"])
        return answer

    def ask(self, request: Json) -> Json:
        self._input.write(json.dumps(request).encode() + b"\n")
        self._input.flush()
        return self.receive()

    def close(self) -> None:
        """Wait for the results of the days that were finished to be written."""
        if not self._input.closed:
            self._process.communicate()


@dataclass(frozen=True)
class Control:
    """The device that one entry of an action sets."""

    member: str
    device: str
    min_kw: float
    max_kw: float

    def to_kw(self, action: float) -> float:
        """-1 is the lowest power and 1 the highest. A device that works both ways rests at 0."""
        if self.min_kw < 0 < self.max_kw:
            return action * self.max_kw if action > 0 else -action * self.min_kw
        return self.min_kw + (action + 1) / 2 * (self.max_kw - self.min_kw)


class GridmootEnv(gymnasium.Env[Vector, Vector]):
    """One step is one slot, and one episode is the scenario's days.

    Args:
        scenario: The scenario's file, or None for the built-in community.
        flags: Further flags of `gridmoot step`, such as ["--days", "7", "--control", "house2"].
        types: The types of device that actions set, such as ["battery"], or None for all. The others follow
            their thermostats.
        forecast_slots: The length of each forecast in an observation.
        discomfort_price: What a kelvin-hour outside a comfort limit takes off the reward.
        miss_price: What another missed target takes off it, for each kWh or other unit, such as a car's charge.
        binary: The gridmoot program.

    An action has an entry for each of `controls`, and an observation one for each of `observation_names`. The reward
    is minus the community's cost and refill, with discomfort and misses at their prices.
    `info` is Gridmoot's whole answer.
    """

    def __init__(
        self,
        scenario: str | os.PathLike[str] | None = None,
        flags: Sequence[str] = (),
        types: Collection[str] | None = None,
        forecast_slots: int = 4,
        discomfort_price: float = 1.0,
        miss_price: float = 1.0,
        binary: str | os.PathLike[str] = "gridmoot",
    ) -> None:
        command = [os.fspath(binary), "step", "--forecast-slots", str(forecast_slots), *map(str, flags)]
        if scenario is not None:
            command += ["--", os.fspath(scenario)]
        self._connection = Connection(command)
        self._discomfort_price = discomfort_price
        self._miss_price = miss_price

        opening = self._connection.receive()
        self.members: list[Json] = opening["members"]
        try:
            self.controls = find_controls(self.members, types)
        except GridmootError:
            self.close()
            raise

        self._layout = Layout(self.members, opening["observation"])
        self.observation_names = self._layout.names
        size = len(self.observation_names)
        self.observation_space = gymnasium.spaces.Box(-OBSERVATION_BOUND, OBSERVATION_BOUND, (size,), np.float32)
        self.action_space = gymnasium.spaces.Box(-1, 1, (len(self.controls),), np.float32)

    def reset(self, *, seed: int | None = None, options: Json | None = None) -> tuple[Vector, Json]:
        """The seed draws the weather's and the habits' errors, and leaves the homes as they are.

        With options={"out": FOLDER}, Gridmoot's own strategies live the episode too, and the results are written.
        """
        super().reset(seed=seed)
        if seed is None:
            seed = int(self.np_random.integers(np.iinfo(np.int64).max))

        request: Json = {"seed": seed, **(options or {})}
        if "out" in request:
            request["out"] = os.fspath(request["out"])
        opening = self._connection.ask({"reset": request})
        return self._layout.flatten(opening["observation"]), opening

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, Json]:
        action = np.asarray(action)
        if action.shape != self.action_space.shape or not np.isfinite(action).all():
            raise ValueError(f"an action must be {len(self.controls)} finite numbers, one for each control: {action}")

        setpoints: dict[str, dict[str, float]] = {}
        for control, value in zip(self.controls, action.tolist(), strict=True):
            setpoints.setdefault(control.member, {})[control.device] = control.to_kw(value)

        answer = self._connection.ask({"set": setpoints})
        reward = -answer["cost"] - answer["refill"]
        reward -= self._discomfort_price * answer["discomfort_kh"]
        reward -= self._miss_price * sum(miss["by"] for miss in answer["missed"])
        return self._layout.flatten(answer["observation"]), reward, answer["done"], False, answer

    def close(self) -> None:
        self._connection.close()


def own_devices(members: list[Json]) -> Iterator[tuple[str, Json]]:
    """Each device of the members that are not left to agents, with its member's name."""
    for member in members:
        if not member["agent"]:
            for device in member["devices"]:
                yield member["name"], device


def find_controls(members: list[Json], types: Collection[str] | None) -> list[Control]:
    settable = [(member, device) for member, device in own_devices(members) if device["settable"]]
    present = sorted({device["type"] for _, device in settable})
    wanted = present if types is None else types
    if not wanted:
        raise GridmootError("there is no device that an action could set")
    for device_type in wanted:
        if device_type not in present:
            raise GridmootError(f"no device of the type {device_type!r} can be set; there are {present}")

    return [
        Control(member, device["name"], device["min_kw"], device["max_kw"])
        for member, device in settable
        if device["type"] in wanted
    ]


class Layout:
    """The places of an observation's numbers in a vector. One that is absent, as a deadline can be, is 0."""

    def __init__(self, members: list[Json], first: Json) -> None:
        self._states = []
        for member, device in own_devices(members):
            keys = (LEVEL_KEYS if "unit" in device else []) + DEADLINE_KEYS.get(device["type"], [])
            self._states += [(member, device["name"], key) for key in keys]
        self._planned = list(dict.fromkeys(member for member, _ in own_devices(members))) if "plan" in first else []

        self.names = ["hour", "weekday", "peak_so_far_kw"]
        self.names += ["/".join(state) for state in self._states]
        self.names += [f"{member}/baseline_kw" for member in self._planned]
        self._lists = []
        for part in ("prices", "forecasts"):
            for path, length in find_lists(first[part], (part,)):
                self._lists.append(path)
                self.names += [f"{'/'.join(path[1:])}+{ahead}" for ahead in range(length)]

    def flatten(self, observation: Json) -> Vector:
        time = datetime.fromisoformat(observation["time"])
        numbers = [time.hour + time.minute / MINUTES_PER_HOUR, time.weekday(), observation["prices"]["peak_so_far_kw"]]

        states = observation["states"]
        numbers += [states[member][device].get(key, 0) for member, device, key in self._states]
        baselines = observation.get("plan", {}).get("baseline_kw", {})
        numbers += [baselines.get(member, [0])[0] for member in self._planned]
        for path in self._lists:
            values: Any = observation
            for key in path:
                values = values[key]
            numbers += values
        return np.array(numbers, dtype=np.float32)


def find_lists(part: Json, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], int]]:
    """The keys that lead to each list in a part of an observation, with its length. They are the same in every slot."""
    for key, value in part.items():
        if isinstance(value, list):
            yield (*path, key), len(value)
        elif isinstance(value, dict):
            yield from find_lists(value, (*path, key))
