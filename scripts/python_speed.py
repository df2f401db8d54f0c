#!/usr/bin/env python3
"""Time one program under `bezout` and under `z3`: it builds many small constraints, solves them, and reads a value."""

import argparse
import importlib
import time


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*", default=["bezout", "z3"])
    parser.add_argument("--count", type=int, default=100_000, help="how many constraints (100000)")
    options = parser.parse_args()
    for name in options.modules:
        module, start = importlib.import_module(name), time.monotonic()
        solver, xs = module.Solver(), module.IntVector("x", options.count // 10)
        for i in range(options.count):
            x, y = xs[i % len(xs)], xs[i % len(xs) ^ 1]
            if i % 3 == 0:
                solver.add(x + 2 * y <= 1000 + i)
            else:
                solver.add(module.Or(x > i % 7, y - x == 3) if i % 3 == 1 else x - y >= -i % 13 - 13)
        built = time.monotonic()
        verdict, value = solver.check(), solver.model()[xs[0]]
        print(
            f"{name}: built at {built - start:.2f} s, {verdict} (x0 = {value}) after {time.monotonic() - start:.2f} s"
        )


if __name__ == "__main__":
    main()
