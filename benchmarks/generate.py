#!/usr/bin/env python3
"""Generate an instance of one of the project's benchmark families.

Each family scales with SIZE, and its answer is known by construction.
"""

import argparse
import itertools
import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction


@dataclass
class Instance:
    about: str
    status: str
    variables: list[str]
    assertions: list[str] = field(default_factory=list)
    logic: str = "QF_LIA"

    def text(self) -> str:
        lines = [f"; {self.about}", f"(set-logic {self.logic})", f"(set-info :status {self.status})"]
        lines += [f"(declare-const {name} Int)" for name in self.variables]
        lines += [f"(assert {assertion})" for assertion in self.assertions]
        return "\n".join([*lines, "(check-sat)"]) + "\n"


def number(n: int) -> str:
    return str(n) if n >= 0 else f"(- {-n})"


def names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{i}" for i in range(count)]


def random_form(point: list[int], rng: random.Random, multiple_of: int = 1) -> tuple[str, int]:
    """A sparse linear form, and its value at the point."""
    chosen = rng.sample(range(len(point)), min(len(point), rng.randint(1, 4)))
    terms = [(i, rng.choice([-1, 1]) * rng.randint(1, 5)) for i in chosen]
    value = sum(a * point[i] for i, a in terms)
    constant = rng.randint(-20, 20)
    constant -= (value + constant) % multiple_of
    products = " ".join(f"(* {number(a)} x{i})" for i, a in terms)
    return f"(+ {products} {number(constant)})", value + constant


def planted(size: int, rng: random.Random) -> Instance:
    about = f"{size} variables and {size} gcd constraints that all hold at a hidden point."
    instance = Instance(about, "sat", names("x", size))
    point = [rng.randrange(10 ** rng.randint(6, 8)) for _ in range(size)]
    instance.assertions += [f"(<= 0 {name} {2**63 - 1})" for name in instance.variables]
    for _ in range(size * 3 // 4):
        form, value = random_form(point, rng)
        if rng.random() < 0.15:
            instance.assertions.append(f"(= {form} {number(value)})")
        else:
            instance.assertions.append(f"(>= {form} {number(value - rng.randrange(10**6))})")
    for _ in range(size):
        factor = rng.choice([1, 1, 1, 2, 6, 10, 77, 1009])
        (f, a), (g, b) = random_form(point, rng, factor), random_form(point, rng, factor)
        gcd = math.gcd(a, b)
        choices = [("=", gcd), ("=", gcd), (">=", gcd), ("<=", gcd + rng.randrange(8)), ("distinct", gcd + 1)]
        relation, constant = rng.choice(choices)
        instance.assertions.append(f"({relation} (gcd {f} {g}) {constant})")
    rng.shuffle(instance.assertions)
    return instance


def obstructed(size: int, rng: random.Random) -> Instance:
    instance = planted(size, rng)
    instance.about = "A planted program, plus four coprime pairs of which one must be even in both places."
    instance.status = "unsat"
    (f, _), (g, _) = (random_form([0] * size, rng) for _ in range(2))
    instance.assertions += [f"(= (gcd (+ {f} {i}) (+ {g} {j})) 1)" for i in (0, 1) for j in (0, 1)]
    rng.shuffle(instance.assertions)
    return instance


def hidden(size: int, _: random.Random) -> Instance:
    about = f"A {size} by {size} block of lattice points hidden from the origin. A prime per cell gives one."
    cells = itertools.product(range(size), repeat=2)
    assertions = [f"(> (gcd (+ x {i}) (+ y {j})) 1)" for i, j in cells]
    return Instance(about, "sat", ["x", "y"], ["(> x 0)", "(> y 0)", *assertions])


def visible(size: int, _: random.Random) -> Instance:
    prime = next(n for n in itertools.count(size) if all(n % d for d in range(2, n)))
    step = math.factorial(prime - 1)
    about = f"A grid of visible points that covers every pair of residues modulo {prime}."
    cells = itertools.product(range(prime), repeat=2)
    assertions = [f"(= (gcd (+ x {i * step}) (+ y {j * step})) 1)" for i, j in cells]
    return Instance(about, "unsat", ["x", "y"], assertions)


def chain(size: int, _: random.Random) -> Instance:
    about = "The paper's chain, whose least model doubles in length at each link."
    instance = Instance(about, "sat", names("x", size))
    instance.assertions += [f"(> {name} 1)" for name in instance.variables]
    for x, y in itertools.pairwise(instance.variables):
        instance.assertions += [f"(divides {x} {y})", f"(divides (+ {x} 1) {y})"]
    return instance


def euclid(size: int, _: random.Random) -> Instance:
    about = f"{size} rounds of Euclid's algorithm by subtraction, each of which keeps the gcd."
    instance = Instance(about, "unsat", names("a", size + 1) + names("b", size + 1), ["(> a0 0)", "(> b0 0)"])
    for i in range(size):
        instance.assertions.append(f"(= a{i + 1} (ite (> a{i} b{i}) (- a{i} b{i}) a{i}))")
        instance.assertions.append(f"(= b{i + 1} (ite (> a{i} b{i}) b{i} (- b{i} a{i})))")
    instance.assertions.append(f"(distinct (gcd a0 b0) (gcd a{size} b{size}))")
    return instance


def harmonic(size: int, rng: random.Random) -> Instance:
    instance = Instance("Task periods near a hidden chain of divisors.", "sat", names("t", size))
    period = rng.randint(50, 100)
    for name in instance.variables:
        period *= rng.choice([1, 1, 1, 2, 3]) if period < 10**5 else 1
        low, high = period - rng.randrange(period // 10), period + rng.randrange(period // 10)
        instance.assertions.append(f"(<= {low} {name} {high})")
    for s, t in itertools.combinations(instance.variables, 2):
        instance.assertions.append(f"(or (divides {s} {t}) (divides {t} {s}))")
    return instance


def bignum(size: int, rng: random.Random) -> Instance:
    n = rng.getrandbits(size) | 1 << size - 1
    about = f"Two different multiples of a {size}-bit number cannot be closer than it."
    return Instance(about, "unsat", ["x", "y"], [f"(= (gcd x y) {n})", f"(< x y (+ x {n}))"])


def gears(size: int, rng: random.Random) -> Instance:
    about = f"A train of {size} pairs of gears with an exact ratio, in which each tooth meets every tooth of its mate."
    drivers, driven = names("a", size), names("b", size)
    coprime = [(a, b) for a in range(12, 121) for b in range(a, 121) if math.gcd(a, b) == 1]
    ratio = math.prod(Fraction(b, a) for a, b in rng.sample(coprime, size))
    instance = Instance(about, "sat", drivers + driven, logic="QF_NIA")
    for a, b in zip(drivers, driven, strict=True):
        instance.assertions += [f"(<= 12 {a} {b} 120)", f"(= (gcd {a} {b}) 1)"]
    sides = f"(* {ratio.numerator} {' '.join(drivers)}) (* {ratio.denominator} {' '.join(driven)})"
    instance.assertions.append(f"(= {sides})")
    return instance


def calendar(size: int, rng: random.Random) -> Instance:
    about = f"{size} cycles of unknown length, each seen on three days, that all meet on one day of a given year."
    day = rng.randrange(10**7, 10**8)
    instance = Instance(about, "sat", ["day", *names("p", size)], [f"(<= {day - 200} day {day + 165})"])
    for name in names("p", size):
        period = rng.randrange(20, 2000)
        instance.assertions.append(f"(> {name} 10)")
        for seen in (day - period * rng.randrange(1, 4000) for _ in range(3)):
            instance.assertions.append(f"(= (mod day {name}) (mod {seen} {name}))")
    instance.assertions.append(f"(distinct {' '.join(names('p', size))})")
    return instance


def strides(size: int, rng: random.Random) -> Instance:
    keys = rng.sample(range(2**32), size)
    least = next(m for m in itertools.count(size) if len({key % m for key in keys}) == size)
    slack = rng.randrange(2)
    about = f"A table and a stride that hash {size} keys with no collision. The least table has {least} slots."
    instance = Instance(about, "sat" if slack else "unsat", ["slots", "stride"])
    instance.assertions += [f"(< 1 stride slots {least + slack})", "(= (gcd stride slots) 1)"]
    instance.assertions.append(f"(distinct {' '.join(f'(mod (* {key} stride) slots)' for key in keys)})")
    return instance


def tiles(size: int, rng: random.Random) -> Instance:
    extents = [8 * math.prod(rng.choices([2, 2, 3, 3, 5, 7], k=5)) for _ in range(size)]
    cache, slack = rng.randrange(10**size, 2 * 10**size), rng.randrange(2)
    volumes = {1}
    for extent in extents:
        volumes = {v * d for v in volumes for d in range(4, extent + 1, 4) if extent % d == 0 and v * d <= cache}
    about = f"Tiles of whole vectors that divide {size} loops and fill a cache. The best has {max(volumes)} cells."
    instance = Instance(about, "sat" if slack else "unsat", names("t", size), logic="QF_NIA")
    for name, extent in zip(instance.variables, extents, strict=True):
        instance.assertions += [f"(> {name} 0)", f"(= (mod {extent} {name}) 0)", f"(= (mod {name} 4) 0)"]
    instance.assertions.append(f"(<= {max(volumes) + 1 - slack} (* {' '.join(instance.variables)}) {cache})")
    return instance


def pigeons(size: int, _: random.Random) -> Instance:
    instance = Instance(f"{size + 1} pigeons, and {size} holes that take one each.", "unsat", names("p", size + 1))
    for pigeon in instance.variables:
        instance.assertions.append(f"(or {' '.join(f'(= {pigeon} {hole})' for hole in range(size))})")
    for (a, b), hole in itertools.product(itertools.combinations(instance.variables, 2), range(size)):
        instance.assertions.append(f"(not (and (= {a} {hole}) (= {b} {hole})))")
    return instance


def machine(size: int, rng: random.Random) -> Instance:
    lengths = [rng.randint(3, 20) for _ in range(size)]
    instance = Instance(f"{size} jobs on one machine, with one minute too few.", "unsat", names("start", size))
    jobs = list(zip(instance.variables, lengths, strict=True))
    instance.assertions += [f"(<= 0 {start} {sum(lengths) - 1 - length})" for start, length in jobs]
    for (a, first), (b, second) in itertools.combinations(jobs, 2):
        instance.assertions.append(f"(or (<= (+ {a} {first}) {b}) (<= (+ {b} {second}) {a}))")
    return instance


def market(size: int, rng: random.Random) -> Instance:
    shops = [[rng.randrange(100) for _ in range(4)] for _ in range(size)]
    goods = list(zip(*shops, strict=True))
    halves = [sum(demands) // 2 for demands in goods]

    def totals(part: list[list[int]]) -> set[tuple[int, ...]]:
        found: set[tuple[int, ...]] = {(0, 0, 0, 0)}
        for shop in part:
            found |= {tuple(a + b for a, b in zip(total, shop, strict=True)) for total in found}
        return found

    missing = {tuple(a - b for a, b in zip(halves, total, strict=True)) for total in totals(shops[::2])}
    status = "sat" if missing & totals(shops[1::2]) else "unsat"
    instance = Instance(f"Some of {size} shops that sell just half of each of four goods.", status, names("x", size))
    instance.assertions += [f"(<= 0 {x} 1)" for x in instance.variables]
    for demands, half in zip(goods, halves, strict=True):
        terms = " ".join(f"(* {demand} {x})" for demand, x in zip(demands, instance.variables, strict=True))
        instance.assertions.append(f"(= (+ {terms}) {half})")
    return instance


FAMILIES: dict[str, Callable[[int, random.Random], Instance]] = {
    family.__name__: family
    for family in (
        planted,
        obstructed,
        hidden,
        visible,
        chain,
        euclid,
        harmonic,
        bignum,
        gears,
        calendar,
        strides,
        tiles,
        pigeons,
        machine,
        market,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("size", type=int)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.size < 2:
        parser.error("SIZE must be at least 2")
    print(FAMILIES[options.family](options.size, random.Random(options.seed)).text(), end="")


if __name__ == "__main__":
    main()
