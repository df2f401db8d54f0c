#!/usr/bin/env python3
"""Compare solvers on seeded scripts that mix functions, arrays, datatypes, quantifiers and scopes.

The exit status is 1 if two verdicts differ, or a solver reports an error.
"""

import argparse
import random
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

from harness.process import Solver

PRELUDE = """(declare-sort U 0)
(declare-datatypes ((E 0) (P 0)) (((red) (green)) ((pair (left U) (right Int) (flag Bool)))))
(declare-datatype Lst (par (T) ((cons (top T) (rest (Lst T))) (none))))
(declare-fun f (U) U)(declare-fun g (Int U) Int)(declare-fun h ((Array Int Int)) U)(declare-fun q (U Bool) Bool)
"""
SORTS = {
    "B": "Bool",
    "I": "Int",
    "U": "U",
    "E": "E",
    "P": "P",
    "L": "(Lst Int)",
    "A": "(Array Int Int)",
    "N": "(Array U (Array Int Int))",
    "F": "(Array E Bool)",
    "R": "Real",
    "V": "(_ BitVec 3)",
}
# In a rule, `$X` stands for a term of the sort with that letter.
RULES = {
    "B": "(not $B);(or $B $B);(xor $B $B);(< $I $I);(q $U $B);(flag $P);(select $F $E);((_ is none) $L)",
    "I": "0;1;(+ $I 1);(- $I $I);(mod $I 2);(g $I $U);(right $P);(top $L);(select $A $I);(select $A $I)"
    ";(match $L ((none $I) ((cons x y) x)))",
    "U": "(f $U);(f $U);(h $A);(left $P)",
    "E": "red;green",
    "P": "(pair $U $I $B)",
    "L": "(as none (Lst Int));(cons $I $L);(cons $I $L);(rest $L)",
    "A": "(store $A $I $I);(store $A $I $I);(select $N $U);((as const (Array Int Int)) $I)",
    "N": "(store $N $U $A)",
    "F": "(store $F $E $B);(store $F $E $B);((as const (Array E Bool)) $B)",
    "R": "0.5;(/ 1 7);(+ $R $R);(* 3 $R);(/ $R 19);(- $R);(* $R $R);(to_real $I)",
    "V": "#b001;#b110;(bvadd $V $V);(bvmul $V $V);(bvand $V $V);(bvxor $V $V);(bvnot $V);(bvneg $V);(bvshl $V $V)"
    ";(bvashr $V $V);(bvlshr $V $V);(bvudiv $V $V);(bvurem $V $V);((_ int2bv 3) $I);((_ extract 4 2) (concat $V $V))"
    ";((_ sign_extend 1) ((_ extract 1 0) $V))",
}
CHECKS = 4
BATCH = 100


class Generator:
    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.focus = self.rng.choices("IUEPLAANFRV", k=self.rng.randint(1, 2))
        self.bound: list[str] = []

    def term(self, sort: str, depth: int) -> str:
        rng = self.rng
        if depth <= 0 or rng.random() < 0.3:
            return rng.choice([f"{sort}0", f"{sort}1", *(name for name in self.bound * 3 if name[0] == sort)])
        rule = "(ite $B $@ $@)".replace("@", sort) if rng.random() < 0.1 else rng.choice(RULES[sort].split(";"))
        return re.sub(r"\$(.)", lambda hole: self.term(hole[1], depth - 1), rule)

    def formula(self, depth: int) -> str:
        rng, sort = self.rng, self.rng.choice(self.focus)
        kind = rng.randrange(14 if depth else 10)
        if kind == 13:
            self.bound.append(f"{sort}v{depth}")
            body = self.formula(depth - 1)
            return f"({rng.choice(['forall', 'exists'])} (({self.bound.pop()} {SORTS[sort]})) {body})"
        if kind >= 10:
            return f"({rng.choice(['or', '=>', '='])} {self.formula(depth - 1)} {self.formula(depth - 1)})"
        relation = {"I": "<", "R": "<", "V": rng.choice(["bvult", "bvsle"])}.get(sort, "=") if kind < 2 else "="
        atom = f"({relation} {self.term(sort, 2)} {self.term(sort, 2)})" if kind < 9 else self.term("B", 2)
        return f"(not {atom})" if rng.random() < 0.4 else atom

    def script(self) -> str:
        def some() -> str:
            return "".join(f"(assert {self.formula(2)})\n" for _ in range(self.rng.randint(1, 3)))

        inner = f"(push 1)\n{some()}(check-sat)\n(pop 1)\n"
        return f"(push 1)\n{some()}(check-sat)\n{inner}{some()}(check-sat)\n{some()}(check-sat)\n(pop 1)\n"


def whole(seeds: range) -> str:
    constants = "".join(f"(declare-const {letter}{i} {sort})" for letter, sort in SORTS.items() for i in range(2))
    return f"(set-option :timeout 200)\n{PRELUDE}{constants}\n" + "".join(Generator(seed).script() for seed in seeds)


def verdicts(solver: Solver, seeds: range) -> list[str]:
    path = Path("results/theories.smt2")
    path.parent.mkdir(exist_ok=True)
    path.write_text(whole(seeds))
    done = subprocess.run(["timeout", "120", *solver.command, path], capture_output=True, text=True, check=False)
    lines = [line for line in done.stdout.splitlines() if "canceled" not in line]
    if errors := [line for line in lines if line not in ("sat", "unsat", "unknown")] + done.stderr.splitlines():
        raise SystemExit(f"{solver.name}, on {path}: {errors[0]}")
    return lines + ["unknown"] * (CHECKS * len(seeds) - len(lines))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1000, help=f"how many scripts, of {CHECKS} checks each (1000)")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first (0)")
    parser.add_argument("--solver", default="bezout --check-proofs", metavar="COMMAND")
    parser.add_argument("--against", default="z3", metavar="[NAME=]COMMAND")
    options = parser.parse_args()
    solvers, seeds = [Solver.parse(options.solver), Solver.parse(options.against)], range(options.cases)
    pairs: Counter[tuple[str, ...]] = Counter()
    for start in seeds[::BATCH]:
        batch = range(options.seed + start, options.seed + min(start + BATCH, len(seeds)))
        for i, said in enumerate(zip(*(verdicts(solver, batch) for solver in solvers), strict=True)):
            pairs[said] += 1
            if {"sat", "unsat"} <= set(said):
                path = Path(f"results/disagreement-{batch[i // CHECKS]}.smt2")
                path.write_text(whole(batch[i // CHECKS :][:1]))
                print(f"check {i % CHECKS + 1} of {path}: {', '.join(said)}", flush=True)
    print(", ".join(f"{' and '.join(said)}: {count}" for said, count in pairs.most_common()))
    return 1 if any({"sat", "unsat"} <= set(said) for said in pairs) else 0


if __name__ == "__main__":
    sys.exit(main())
