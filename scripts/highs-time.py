#!/usr/bin/env python3
"""Time HiGHS's interior-point method on an LP that gridmoot export wrote.

    highs-time.py FILE.mps REPEATS

Prints the median seconds of a solve, without reading the file, and the optimum.
"""
import statistics
import sys
import time

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_matrix


def read(path: str) -> dict:
    rows: dict[str, tuple[int, str]] = {}
    columns: dict[str, int] = {}
    entries: list[tuple[int, int, float]] = []
    sides: dict[int, float] = {}
    limits: dict[int, list[float]] = {}
    section = ""
    with open(path, encoding="ascii") as lines:
        for line in lines:
            words = line.split()
            if not line.startswith(" "):
                section = words[0]
            elif section == "ROWS":
                rows[words[1]] = (len(rows), words[0])
            elif section == "COLUMNS":
                column = columns.setdefault(words[0], len(columns))
                entries += [(rows[row][0], column, float(x)) for row, x in zip(words[1::2], words[2::2])]
            elif section == "RHS":
                sides[rows[words[1]][0]] = float(words[2])
            elif section == "BOUNDS":
                limit = limits.setdefault(columns[words[2]], [0, np.inf])
                limit[words[0] == "UP"] = float(words[3]) if len(words) > 3 else -np.inf
            else:
                sys.exit(f"{path}: {section} is not part of an LP")
    entry_rows, entry_columns, values = zip(*entries)
    matrix = coo_matrix((values, (entry_rows, entry_columns))).tocsr()
    side = np.array([sides.get(i, 0.0) for i in range(len(rows))])
    equal, above = ([i for i, kind in rows.values() if kind == wanted] for wanted in "EG")
    return {
        "c": matrix[0].toarray().ravel(),
        "A_eq": matrix[equal], "b_eq": side[equal], "A_ub": -matrix[above], "b_ub": -side[above],
        "bounds": [limits.get(i, [0, np.inf]) for i in range(len(columns))],
    }


def main() -> None:
    problem, seconds = read(sys.argv[1]), []
    for _ in range(int(sys.argv[2])):
        started = time.perf_counter()
        result = linprog(**problem, method="highs-ipm")
        seconds.append(time.perf_counter() - started)
        if not result.success:
            sys.exit(result.message)
    print(f"{statistics.median(seconds):.4f} {result.fun:.4f}")


if __name__ == "__main__":
    main()
