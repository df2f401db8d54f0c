#!/usr/bin/env python3
"""Measure how time and memory grow on easy scripts when they become ten times as large."""

import argparse
import random
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from harness.process import Solver

Lines = Iterator[str]
Shape = Callable[[int], Lines]
SHAPES: dict[str, tuple[Shape, int]] = {}
PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23)


def shape(size: int) -> Callable[[Shape], Shape]:
    """Registers a generator of assertions over `x0` to `xN`, with the smaller of its two sizes."""

    def register(lines: Shape) -> Shape:
        SHAPES[lines.__name__.replace("_", "-")] = (lines, size)
        return lines

    return register


@shape(10_000)
def shuffled_chain(n: int) -> Lines:
    return (f"(< x{i} x{i + 1})" for i in random.Random(0).sample(range(n), n))


@shape(10_000)
def negative_cycle(n: int) -> Lines:
    return (f"(< x{i} x{(i + 1) % n})" for i in range(n))


@shape(10_000)
def weighted_chain(n: int) -> Lines:
    return (f"(<= (+ x{i} x{i + 1}) (+ x{min(i + 2, n)} x{i + 1} (- 1) (* 2 x0)))" for i in range(1, n - 1))


@shape(10_000)
def windows(n: int) -> Lines:
    return (f"(<= 5 (+ x{i} x{i + 1} x{i + 2}) 9)" for i in range(n - 1))


@shape(10_000)
def tree_of_sums(n: int) -> Lines:
    yield from (f"(= x{i} (+ x{2 * i + 1} x{2 * i + 2}))" for i in range(n // 2))
    yield from (f"(>= x{i} 1)" for i in range(n // 2, n + 1))


@shape(10_000)
def star(n: int) -> Lines:
    return (f"(>= (+ (* 2 x{i}) x0) {i})" for i in range(1, n))


@shape(10_000)
def branches(n: int) -> Lines:
    return (f"(or (= x{i + 1} (+ x{i} 1)) (= x{i + 1} (+ x{i} 2)))" for i in range(n))


@shape(10_000)
def counter(n: int) -> Lines:
    return (f"(= x{i + 1} (ite (> x{i} 9) 0 (+ x{i} 1)))" for i in range(n))


@shape(1_000)
def permutation(n: int) -> Lines:
    yield from (f"(<= 1 x{i} {n})" for i in range(n))
    yield f"(distinct {' '.join(f'x{i}' for i in range(n))})"


@shape(1_000)
def increasing_function(n: int) -> Lines:
    return (f"(< (f x{i}) (f x{i + 1}))" for i in range(n))


@shape(1_000)
def divides_chain(n: int) -> Lines:
    yield from (f"(divides x{i} x{i + 1})" for i in range(n))
    yield f"(and (> x0 1) (> x{n} 1000))"


@shape(1_000)
def broken_divides_chain(n: int) -> Lines:
    yield from (f"(divides x{i} x{i + 1})" for i in range(n))
    yield f"(not (divides x0 x{n}))"


@shape(1_000)
def coprime_neighbours(n: int) -> Lines:
    return (f"(and (> x{i} 1) (= (gcd x{i} x{i + 1}) 1))" for i in range(n))


@shape(1_000)
def common_divisor(n: int) -> Lines:
    yield "(> x0 5)"
    yield from (f"(and (divides x0 (+ x{i} {i})) (> x{i} {i}))" for i in range(1, n))


@shape(1_000)
def remainders(n: int) -> Lines:
    return (f"(= (mod (+ x{i} x{i + 1}) {PRIMES[i % 9]}) 1)" for i in range(n))


@shape(1_000)
def remainders_of_one(n: int) -> Lines:
    return (f"(= (mod x0 {i}) {123_456_789 % i})" for i in range(2, n))


def script(lines: Shape, n: int) -> Lines:
    yield "(set-logic QF_UFLIA)(declare-fun f (Int) Int)\n"
    yield from (f"(declare-const x{i} Int)\n" for i in range(n + 1))
    yield from (f"(assert {line})\n" for line in lines(n))
    yield "(check-sat)\n"


def measure(solver: Solver, lines: Shape, n: int, seconds: int) -> tuple[str, float, float]:
    """The verdict, seconds and megabytes."""
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as file:
        file.writelines(script(lines, n))
        file.flush()
        command = ["time", "--format=%e %M", "timeout", str(seconds), *solver.command, file.name]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    elapsed, kilobytes = done.stderr.split()[-2:]
    return done.stdout.strip()[:7] or "timeout", float(elapsed), int(kilobytes) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", metavar="SHAPE", help=f"among {', '.join(SHAPES)}")
    parser.add_argument("--solver", default="bezout", metavar="COMMAND")
    parser.add_argument("--timeout", type=int, default=20, metavar="SECONDS")
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="save the scripts there, and run nothing")
    options = parser.parse_args()
    for name in options.shapes or SHAPES:
        lines, size = SHAPES[name]
        if options.write:
            options.write.mkdir(parents=True, exist_ok=True)
            for n in (size, 10 * size):
                (options.write / f"{name}-{n}.smt2").write_text("".join(script(lines, n)))
            continue
        runs = [(n, *measure(Solver.parse(options.solver), lines, n, options.timeout)) for n in (size, 10 * size)]
        cells = (f"{n:>7}: {verdict:<7} {time:5.2f} s {memory:5.0f} MB" for n, verdict, time, memory in runs)
        print(f"{name:<21}", *cells, flush=True)


if __name__ == "__main__":
    main()
