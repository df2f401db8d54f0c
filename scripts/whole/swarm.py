"""Swarm testing: each script uses a small random subset of the features, sorts and operators.

A fault needs a few features to meet several times over. That is far likelier in a script that has little else.
"""

from collections import defaultdict
from random import Random

from . import sorts
from .operators import Operator, operators
from .sorts import BOOL, INT, PARAMETER, REAL, SELF, Constructor, Datatype, Sort, Variable
from .terms import Kind

# The share of scripts that have each feature.
FEATURES = {
    "quantifiers": 0.7,
    "patterns": 0.4,
    "functions": 0.7,
    "macros": 0.55,
    "recursion": 0.15,
    "let": 0.3,
    "match": 0.6,
    "lambda": 0.2,
    "shadowing": 0.5,
    "scopes": 0.8,
    "late declarations": 0.4,
    "resets": 0.15,
    "global declarations": 0.2,
    "assumptions": 0.6,
    "cores": 0.25,
    "objectives": 0.25,
    "values": 0.5,
    "models": 0.6,
}

# The weight of each family among the sorts that a script adds to Bool and Int. Containers hold earlier sorts.
ELEMENTS = {"Real": 3, "BitVec": 6, "uninterpreted": 2, "enumeration": 1, "foreign": 1}
CONTAINERS = {"Array": 4, "record": 2, "list": 2}

LIST = Datatype("L", (Constructor("nil"), Constructor("cons", (Variable("hd", PARAMETER), Variable("tl", SELF)))), True)


def choose_features(rng: Random) -> set[str]:
    return {feature for feature, share in FEATURES.items() if rng.random() < share}


def new_sorts(rng: Random, family: str, earlier: list[Sort]) -> list[Sort]:
    def part() -> Sort:
        return rng.choice([INT, *earlier, *earlier[2:] * 4])

    match family:
        case "Real":
            return [REAL]
        case "BitVec":
            widths = rng.choice([[1, 2], [1, 2, 3], [1, 3], [2, 3], [2, 4], [3, 5], [4, 8], [8, 16]])
            return [sorts.bit_vector(width) for width in widths]
        case "uninterpreted":
            return [sorts.uninterpreted("U")]
        case "foreign":
            return [rng.choice([sorts.STRING, sorts.FLOAT, sorts.SEQUENCE])]
        case "Array":
            return [sorts.array(part(), part())]
        case "enumeration":
            colours = rng.sample(["red", "green", "blue"], rng.randint(1, 3))
            return [sorts.instance(Datatype("E", tuple(Constructor(colour) for colour in colours)))]
        case "record":
            cases = [Constructor("pair", (Variable("fst", part()), Variable("snd", part())))]
            if rng.random() < 0.4:
                cases.append(Constructor("node", (Variable("left", SELF), Variable("right", SELF))))
            return [sorts.instance(Datatype("P", tuple(cases)))]
    return [sorts.instance(LIST, part())]


class Palette:
    """The sorts and operators of one script, or of a part of it that shares no declaration with the rest."""

    def __init__(self, rng: Random) -> None:
        self.sorts = [BOOL, INT]
        families = rng.choices(list(ELEMENTS), list(ELEMENTS.values()), k=rng.choice([0, 0, 0, 1, 1, 1, 1, 2]))
        families += rng.choices(
            list(CONTAINERS),
            list(CONTAINERS.values()),
            k=rng.choice([0, 0, 1, 1, 2]) if families else rng.choice([0, 0, 1]),
        )
        for family in families:
            for sort in new_sorts(rng, family, self.sorts):
                if sort not in self.sorts:
                    self.sorts.append(sort)
        # Variables and constants take their sorts from this list, which favours what the script is about.
        self.favourites = [BOOL, *self.sorts[2:] * 3, *[INT] * (2 if families else 6)]
        self.operators: dict[Sort, list[Operator]] = defaultdict(list)
        self.consumers: dict[Sort, list[Operator]] = defaultdict(list)  # By the sorts of their parameters.
        self.containers: dict[Sort, list[Operator]] = defaultdict(list)  # Those of arrays and datatypes among them.
        self.contents: list[Sort] = []  # The sorts that containers hold.
        draws: dict[str, float] = {}
        thinning = rng.choice([0.5, 1, 1])
        for operator in operators(self.sorts):
            draw = draws.setdefault(operator.name, rng.random())
            if operator.share == 1 or draw < operator.share * thinning:
                self.admit(operator)
        # An atom compares terms of other sorts than Bool.
        self.relations = [each for each in self.operators[BOOL] if set(each.parameters) != {BOOL}]
        self.connectives = [each for each in self.operators[BOOL] if set(each.parameters) == {BOOL}]
        self.integers = rng.choice([[0, 1], [0, 1, 2, -1], [0, 1, 2, 3, 5, -1, -2], [0, 1, 4, 6, 7, 12, -3, 255, 256]])
        if rng.random() < 0.05:
            self.integers += [2**31, 2**63, -(2**63), 2**64 + 1]

    def admit(self, operator: Operator) -> None:
        self.operators[operator.sort].append(operator)
        for sort in dict.fromkeys(operator.parameters):
            if operator.head != "ite":
                self.consumers[sort].append(operator)
            if sort != operator.sort and (operator.kind is Kind.CONSTRUCTOR or operator.head == "store"):
                self.containers[sort].append(operator)
                self.contents.append(sort)
            elif operator.head == "select" and sort == operator.parameters[1]:
                self.containers[sort].append(operator)
