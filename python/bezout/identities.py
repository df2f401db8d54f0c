"""Laws that simplify a term whatever its constants are, such as `x - x = 0` and `p or not p`."""

import math
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field

from .build import BoolVal, Not, Product, Sum, is_false, is_true
from .mentions import mentioned
from .sorts import BOOL, INT
from .terms import ExprRef, IntNumRef, QuantifierRef, make

_MAX_COEFFICIENT_BITS = 1 << 16
"""A sum is left as it is if collecting it takes larger numbers."""


@dataclass
class _Linear:
    """A constant, plus multiples of *atoms*, which are the terms that are no sums."""

    constant: int = 0
    coefficients: dict[Hashable, int] = field(default_factory=dict)
    atoms: dict[Hashable, ExprRef] = field(default_factory=dict)
    leaves: int = 0
    """How many numerals and atoms it was written with."""


def _numeral(number: int) -> ExprRef:
    return IntNumRef(number, (), INT)


def _summands(part: ExprRef) -> list[tuple[int, ExprRef]] | None:
    """The terms that `part` is a sum of, each with its factor, if it is a sum, a difference or a multiple."""
    arguments = part._arguments
    if part._head == "+":
        return [(1, argument) for argument in arguments]
    if part._head == "-" and len(arguments) == 1:
        return [(-1, arguments[0])]
    if part._head == "-":
        return [(1, arguments[0]), *((-1, argument) for argument in arguments[1:])]
    if part._head == "*":
        numbers = [argument.as_long() for argument in arguments if isinstance(argument, IntNumRef)]
        others = [argument for argument in arguments if not isinstance(argument, IntNumRef)]
        if numbers:
            return [(math.prod(numbers), Product(others))]
    return None


def _atom_key(atom: ExprRef) -> Hashable:
    """Something that is equal for atoms which differ only in the order of their factors."""
    return frozenset(Counter(atom._arguments).items()) if atom._head == "*" else atom


def _collect(root: ExprRef) -> _Linear | None:
    """`root` as a linear form. Each part is visited once, after all the sums that use it."""
    order: list[ExprRef] = []
    parts: dict[int, list[tuple[int, ExprRef]] | None] = {}
    form = _Linear()
    stack = [(root, False)]
    while stack:
        part, is_done = stack.pop()
        if is_done:
            order.append(part)
        elif id(part) not in parts:
            summands = parts[id(part)] = _summands(part)
            stack.append((part, True))
            stack += [(summand, False) for _, summand in reversed(summands or [])]
            if summands is None and not isinstance(part, IntNumRef):
                form.atoms.setdefault(_atom_key(part), part)
    factors = Counter({id(root): 1})
    totals: Counter[Hashable] = Counter()
    for part in reversed(order):
        factor = factors[id(part)]
        summands = parts[id(part)]
        if factor.bit_length() > _MAX_COEFFICIENT_BITS:
            return None
        if summands is not None:
            form.leaves += part._head == "*"
            for own, summand in summands:
                factors[id(summand)] += factor * own
                form.leaves += parts[id(summand)] is None
        elif isinstance(part, IntNumRef):
            form.constant += factor * part.as_long()
        else:
            totals[_atom_key(part)] += factor
    form.coefficients = {key: totals[key] for key in form.atoms if totals[key]}
    return form


def collected(part: ExprRef) -> ExprRef:
    """A sum with its like terms collected, if that is shorter. As in Z3, the constant then comes first."""
    form = _collect(part) if part._head in ("+", "-", "*") else None
    if form is None:
        return part
    summands = [_numeral(form.constant)] if form.constant else []
    leaves = len(summands)
    for key, coefficient in form.coefficients.items():
        atom = form.atoms[key]
        summands.append(atom if coefficient == 1 else Product(_numeral(coefficient), atom))
        leaves += 1 if coefficient == 1 else 2
    shorter: ExprRef = Sum(summands)
    return shorter if leaves < form.leaves else part


def _difference(left: ExprRef, right: ExprRef) -> _Linear | None:
    return _collect(make("-", (left, right), INT))


def _are_equal(left: ExprRef, right: ExprRef) -> bool | None:
    """Whether two terms are equal, if that does not depend on their constants."""
    if left.eq(right):
        return True
    if left._sort == BOOL:
        return False if _negation(left).eq(right) else None
    form = _difference(left, right) if left._sort == INT else None
    if form is None:
        return None
    if not form.coefficients:
        return form.constant == 0
    # A sum of multiples of some number is a multiple of it too.
    return False if form.constant % math.gcd(*form.coefficients.values()) else None


def _negation(formula: ExprRef) -> ExprRef:
    if formula._head in ("true", "false"):
        return BoolVal(is_false(formula))
    return formula._arguments[0] if formula._head == "not" else Not(formula)


def _equation(left: ExprRef, right: ExprRef) -> ExprRef | None:
    known = _are_equal(left, right)
    if known is not None:
        return BoolVal(known)
    for side, other in ((left, right), (right, left)):
        if side._head in ("true", "false"):
            return other if is_true(side) else _negation(other)
        if side._head == "ite" and all(isinstance(leaf, IntNumRef) for leaf in (other, *side._arguments[1:])):
            condition, then, otherwise = side._arguments
            return _choice(condition, BoolVal(then.eq(other)), BoolVal(otherwise.eq(other)))
    return None


def _choice(condition: ExprRef, then: ExprRef, otherwise: ExprRef) -> ExprRef | None:
    if then.eq(otherwise):
        return then
    if is_true(then) and is_false(otherwise):
        return condition
    if is_false(then) and is_true(otherwise):
        return _negation(condition)
    return None


def _junction(head: str, formulas: tuple[ExprRef, ...]) -> ExprRef:
    """`and` or `or` without repeats. A formula beside its negation settles it."""
    unique = dict.fromkeys(formulas)
    if any(formula._head == "not" and formula._arguments[0] in unique for formula in unique):
        return BoolVal(head == "or")
    joined: ExprRef = make(head, tuple(unique), BOOL) if len(unique) > 1 else formulas[0]
    return joined


def _division(head: str, dividend: ExprRef, divisor: int) -> ExprRef | None:
    if head == "div":
        return dividend if divisor == 1 else None
    form = _collect(dividend)
    if form is None or any(coefficient % divisor for coefficient in form.coefficients.values()):
        return None
    return _numeral(form.constant % abs(divisor))


def by_identity(part: ExprRef) -> ExprRef | None:
    """A simpler term that is equal to `part`, if a law gives one. Its arguments must be simplified already."""
    if isinstance(part, QuantifierRef):
        body = part._arguments[-1]
        formula = body._arguments[0] if body._head == "!" else body
        return formula if part._variables().isdisjoint(mentioned([formula])) else None
    match part._head, part._arguments:
        case "not", [formula] if formula._head == "not":
            return formula._arguments[0]
        case str("and" | "or") as head, formulas:
            return _junction(head, formulas)
        case "=>", [premise, conclusion] if is_true(premise):
            return conclusion
        case "=>", [premise, conclusion] if is_false(conclusion):
            return _negation(premise)
        case "=>", [premise, conclusion] if premise.eq(conclusion):
            return BoolVal(True)
        case "=", [left, right]:
            return _equation(left, right)
        case "xor" | "distinct", [left, right]:
            equation = _equation(left, right)
            return None if equation is None else _negation(equation)
        case "distinct", terms if len(set(terms)) < len(terms):
            return BoolVal(False)
        case "ite", [condition, then, otherwise]:
            return _choice(condition, then, otherwise)
        case str("<" | "<=" | ">" | ">=") as head, [left, right]:
            form = _difference(left, right)
            if form is not None and not form.coefficients:
                return BoolVal("=" in head if form.constant == 0 else (form.constant < 0) == ("<" in head))
        case str("div" | "mod") as head, [dividend, IntNumRef() as divisor] if divisor.as_long():
            return _division(head, dividend, divisor.as_long())
        case "**", [base, IntNumRef() as exponent] if exponent.as_long() <= 1:
            return base if exponent.as_long() else _numeral(1)
        case "select", [array, index]:
            while array._head == "store" and (is_there := _are_equal(array._arguments[1], index)) is not None:
                if is_there:
                    return array._arguments[2]
                array = array._arguments[0]
    return None
