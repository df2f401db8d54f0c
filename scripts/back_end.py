#!/usr/bin/env python3
"""Measure bezout as a back end: many small rounds over a pipe, deep terms and large files."""

import argparse
import os
import random
import subprocess
import tempfile
import time
from pathlib import Path

from harness.process import Solver


def resident_megabytes(pid: int) -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def rounds(solver: Solver, count: int) -> str:
    """Each round waits for its verdict before the next is sent, as a verifier does."""
    rng = random.Random(0)
    base = "".join(f"(declare-fun x{i} () Int)(assert (<= 0 x{i} 100))" for i in range(8))
    scripts = []
    for n in range(count):
        a, b, c = rng.sample(range(8), 3)
        first = f"(assert (<= (+ x{a} (* {rng.randint(2, 5)} x{b})) (- t{n} {rng.randrange(200)})))"
        second = f"(assert (or (< t{n} (+ x{c} {rng.randrange(50)})) (> (- x{a} x{c}) {rng.randrange(200)})))"
        scripts.append(f"(push 1)(declare-fun t{n} () Int){first}{second}(check-sat)(pop 1)\n".encode())
    with subprocess.Popen(solver.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as child:
        assert child.stdin and child.stdout
        child.stdin.write(f"(set-logic QF_LIA){base}".encode())
        start, unsat, memory = time.monotonic(), 0, []
        for n, script in enumerate(scripts, 1):
            child.stdin.write(script)
            unsat += child.stdout.read(64).startswith(b"unsat")
            if n in (count // 10, count):
                memory.append(f"{resident_megabytes(child.pid):.1f} MB after {n}")
        return f"{time.monotonic() - start:.2f} s, {unsat} unsat, {', '.join(memory)}"


def on_text(solver: Solver, text: str) -> str:
    """GNU time starts the solver, since a child of this large process would inherit its peak memory."""
    with tempfile.NamedTemporaryFile("w", suffix=".smt2") as file:
        file.write(text)
        file.flush()
        command = ["time", "--format=%e s, %M kB", *solver.command, file.name]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        return f"{done.stdout.strip()[:80]}, {done.stderr.strip()}"


def deep(depth: int) -> dict[str, str]:
    """Terms with a different constant at each level, so that nothing collapses."""
    closing = ")" * depth
    shapes = {
        "let": "".join(f"(let ((x (+ x {i}))) " for i in range(depth)) + f"(> x y){closing}",
        "and": "".join(f"(and (> x {i}) " for i in range(depth)) + f"(> x y){closing}",
        "+": "(> y " + "".join(f"(+ (* {i} x) " for i in range(depth)) + f"1{closing})",
        "ite": "(= y " + "".join(f"(ite (= x {i}) {i % 7} " for i in range(depth)) + f"9{closing})",
    }
    return {
        name: f"(declare-const x Int)(declare-const y Int)(assert {term})(check-sat)" for name, term in shapes.items()
    }


def large(megabytes: int) -> str:
    def block(i: int) -> str:
        declared = f"(declare-const left_{i:08} Int)(declare-const right_{i:08} Int)"
        return f"{declared}(assert (or (< left_{i:08} {i % 10}) (> (+ left_{i:08} right_{i:08}) 7)))\n"

    return "".join(map(block, range(megabytes * 10**6 // len(block(0))))) + "(check-sat)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", action="append", default=[], metavar="COMMAND", help="for the rounds")
    options = parser.parse_args()
    bezout = Solver.parse("bezout")
    for solver in [bezout, *map(Solver.parse, options.peer)]:
        print(f"100,000 rounds, {solver.name}: {rounds(solver, 100_000)}")
    for name, text in deep(10**6).items():
        print(f"depth 10^6, {name}: {on_text(bezout, text)}")
    for megabytes in (10, 100):
        print(f"{megabytes} MB: {on_text(bezout, large(megabytes))}")


if __name__ == "__main__":
    main()
