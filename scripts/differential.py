#!/usr/bin/env python3
"""Compare bezout with other solvers on seeded random formulas, and shrink any disagreement to a small file.

By default the others are Z3 and bezout's reference engine. The exit status is 1 if there is a disagreement, or if
a solver decides too few cases.
"""

import argparse
import random
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from harness import process, sexp
from harness.process import Solver
from harness.sexp import Sexp
from harness.shrinking import shrink

VARIABLES = ["x", "y", "z"]
DECLARATIONS: list[Sexp] = [["declare-const", name, "Int"] for name in VARIABLES]
BATCH = 200
# The least share of the cases that bezout must decide, and that each of the others must.
OWN_FLOOR = 0.6
PEER_FLOOR = 0.1
Case = list[Sexp]


def numeral(n: int) -> Sexp:
    return str(n) if n >= 0 else ["-", str(-n)]


def linear(rng: random.Random) -> Sexp:
    chosen = rng.sample(VARIABLES, rng.randint(1, 2))
    return ["+", numeral(rng.randint(-6, 6)), *(["*", numeral(rng.choice([-2, -1, 1, 1, 2, 3])), v] for v in chosen)]


def integer(rng: random.Random, depth: int) -> Sexp:
    match rng.randrange(9) if depth else None:
        case 0 | 1:
            return [rng.choice(["gcd", "gcd", "mod"]), integer(rng, depth - 1), integer(rng, depth - 1)]
        case 2:
            return [rng.choice(["div", "mod"]), integer(rng, depth - 1), numeral(rng.choice([-3, 2, 4]))]
        case 3:
            return ["ite", formula(rng, 0), integer(rng, depth - 1), ["abs", linear(rng)]]
    return linear(rng) if rng.random() < 0.8 else numeral(rng.randint(-4, 12))


def formula(rng: random.Random, depth: int) -> Sexp:
    if depth and rng.random() < 0.5:
        return [rng.choice(["or", "and", "=>", "xor"]), formula(rng, depth - 1), ["not", formula(rng, depth - 1)]]
    return [rng.choice(["divides", "divides", "=", "distinct", "<", "<="]), integer(rng, depth), integer(rng, depth)]


def polynomial(rng: random.Random, depth: int) -> Sexp:
    if not depth or rng.random() < 0.25:
        return linear(rng) if rng.random() < 0.5 else rng.choice(VARIABLES)
    operator = rng.choice(["*", "*", "*", "*", "+", "-", "div", "mod"])
    return [operator, polynomial(rng, depth - 1), polynomial(rng, depth - 1)]


def polynomial_formula(rng: random.Random) -> Sexp:
    atom: Sexp = [rng.choice(["=", "=", "<", "<="]), polynomial(rng, 2), polynomial(rng, 1)]
    if rng.random() < 0.25:
        atom = ["exists", [["k", "Int"]], ["=", polynomial(rng, 1), ["*", "k", polynomial(rng, 1)]]]
    return ["not", atom] if rng.random() < 0.4 else atom


def with_products(seed: int) -> Case:
    rng = random.Random(seed)
    return [polynomial_formula(rng) for _ in range(rng.randint(2, 5))]


def generate(seed: int) -> Case:
    """Every other case is a program with gcds against constants, which the reference engine decides."""
    rng = random.Random(seed)
    case: Case = [["<=", numeral(-rng.randrange(9)), v, str(rng.randrange(9))] for v in VARIABLES if rng.random() < 0.6]
    if seed % 2:
        return case + [formula(rng, 1) for _ in range(rng.randint(2, 5))]
    for _ in range(rng.randint(1, 3)):
        relation = rng.choice(["=", "=", "<=", ">=", "distinct"])
        case += [[relation, ["gcd", linear(rng), linear(rng)], str(rng.randint(1, 6))], [">=", linear(rng), "0"]]
    return case


def script(case: Case) -> list[Sexp]:
    return [*DECLARATIONS, *(["assert", assertion] for assertion in case), ["check-sat"]]


def verdicts(solver: Solver, cases: list[Case], milliseconds: int) -> list[str]:
    """Many cases share a process, since starting one costs more than most cases do."""
    commands: list[Sexp] = [["set-option", ":timeout", str(milliseconds)]]
    for case in cases:
        commands += [["push", "1"], *script(case), ["pop", "1"]]
    run = process.run(solver, commands, 5 + len(cases) * milliseconds / 500, 8192)
    if "(error" in run.output.replace('(error "canceled")', ""):
        raise SystemExit(f"{solver.name} reported an error:\n{run.output[run.output.index('(error') :][:300]}")
    found = run.verdicts()
    if len(found) < len(cases) and (solver.native or not run.timed_out):
        raise SystemExit(f"{solver.name} hung or ended early:\n{run.output[-300:]}")
    return found + ["unknown"] * (len(cases) - len(found))


def sort_of(term: Sexp) -> str:
    return "Int" if isinstance(term, str) or term[0] in ("+", "-", "*", "div", "mod", "abs", "gcd", "ite") else "Bool"


def simpler(term: Sexp) -> Iterator[Sexp]:
    """The term with one subterm replaced by a smaller one of the same sort."""
    if isinstance(term, list) and term[0] != "exists":
        yield from (part for part in term[1:] if sort_of(part) == sort_of(term))
        for i in range(1, len(term)):
            yield from ([*term[:i], part, *term[i + 1 :]] for part in simpler(term[i]))


def smaller(case: Case) -> Iterator[Case]:
    yield from ([*case[:i], *case[i + 1 :]] for i in range(len(case)))
    yield from ([*case[:i], term, *case[i + 1 :]] for i in range(len(case)) for term in simpler(case[i]))


def disagree(case: Case, solvers: list[Solver], milliseconds: int) -> bool:
    return {"sat", "unsat"} <= {verdicts(solver, [case], milliseconds)[0] for solver in solvers}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1000, help="how many (1000)")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first case (0)")
    parser.add_argument("--solver", default="bezout", metavar="COMMAND", help="(the release build, or bezout)")
    parser.add_argument("--against", action="append", metavar="[NAME=]COMMAND", help="may be repeated")
    parser.add_argument("--milliseconds", type=int, default=100, help="each solver's time for a case (100)")
    parser.add_argument("--jobs", type=int, default=1, help="batches at a time (1)")
    parser.add_argument("--out", type=Path, default=Path("results"), help="the folder for disagreements (results)")
    parser.add_argument("--products", action="store_true", help="with products, division and witnesses")
    options = parser.parse_args()
    make = with_products if options.products else generate
    # Under --check-proofs, a wrong unsat has a hole and becomes unknown. Only the plain run shows it as a disagreement.
    own = [f"bezout={options.solver}", f"checked={options.solver} --check-proofs"]
    peers = options.against or ["z3", f"reference={options.solver} --engine reference"]
    solvers = [Solver.parse(text) for text in own + peers]
    seeds = range(options.seed, options.seed + options.cases)

    def compare(batch: range) -> list[tuple[str, ...]]:
        cases = [make(seed) for seed in batch]
        return list(zip(*(verdicts(solver, cases, options.milliseconds) for solver in solvers), strict=True))

    decided: Counter[str] = Counter()
    disagreements = 0
    batches = [seeds[i : i + BATCH] for i in range(0, len(seeds), BATCH)]
    with ThreadPoolExecutor(options.jobs) as pool:
        for batch, answers in zip(batches, pool.map(compare, batches), strict=True):
            for seed, said in zip(batch, answers, strict=True):
                decided.update(solver.name for solver, reply in zip(solvers, said, strict=True) if reply != "unknown")
                if {"sat", "unsat"} <= set(said):
                    disagreements += 1
                    options.out.mkdir(parents=True, exist_ok=True)
                    path = options.out / f"disagreement-{seed}.smt2"
                    fails = partial(disagree, solvers=solvers, milliseconds=options.milliseconds)
                    path.write_text(sexp.write(script(shrink(make(seed), smaller, fails))))
                    print(f"seed {seed}: {', '.join(said)}; see {path}")
            print(f"{batch.stop - seeds.start}/{len(seeds)}", end="\r", file=sys.stderr)
    counts = ", ".join(f"{solver.name} {decided[solver.name]}" for solver in solvers)
    print(f"{len(seeds)} cases, {disagreements} disagreements; decided: {counts}")
    floors = [OWN_FLOOR] * len(own) + [PEER_FLOOR] * len(peers)
    idle = [s.name for s, floor in zip(solvers, floors, strict=True) if decided[s.name] < floor * len(seeds)]
    if idle:
        print(f"too few verdicts from: {', '.join(idle)}")
    return 1 if disagreements or idle else 0


if __name__ == "__main__":
    sys.exit(main())
