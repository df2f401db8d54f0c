"""The functions that make terms, and those that tell what a term is. They have z3py's names."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any, SupportsIndex, TypeAlias

from . import sexp
from .errors import BezoutError
from .nodes import ScriptText
from .sorts import BOOL, INT, ArraySort, SortRef, expect_sort
from .terms import (
    FALSE,
    TRUE,
    ArithRef,
    ArrayRef,
    BoolRef,
    ExprRef,
    FuncDeclRef,
    IntNumRef,
    Operand,
    QuantifierRef,
    alike,
    coerce,
    expect_variables,
    flat,
    make,
    term,
)

Operands: TypeAlias = "Operand | Iterable[Operand]"
_fresh = itertools.count()


def Function(name: str, *signature: SortRef | Sequence[SortRef]) -> FuncDeclRef:
    """An uninterpreted function, with the sorts of its arguments and then that of its result."""
    sorts = [expect_sort(sort) for sort in flat(signature)]
    if not sorts or not isinstance(name, str | int):
        raise BezoutError("a declaration needs a name and a sort")
    # As in z3py, a number is another name than its digits.
    return FuncDeclRef(name if isinstance(name, str) else f"k!{name}", tuple(sorts[:-1]), sorts[-1])


def Const(name: str, sort: SortRef) -> Any:
    """A constant of any sort."""
    return make(Function(name, sort), (), sort)


def Consts(names: str | Iterable[str], sort: SortRef) -> list[Any]:
    """Constants, whose names may be one string with spaces."""
    return [Const(name, sort) for name in (names.split() if isinstance(names, str) else names)]


def Int(name: str) -> ArithRef:
    """An integer constant."""
    return ArithRef(Function(name, INT), (), INT)


def Ints(names: str | Iterable[str]) -> list[ArithRef]:
    """Integer constants: `x, y = Ints("x y")`."""
    return Consts(names, INT)


def IntVector(prefix: str, count: int) -> list[ArithRef]:
    """The integer constants `prefix__0`, `prefix__1` and so on."""
    return Ints(f"{prefix}__{place}" for place in range(count))


def FreshInt(prefix: str = "x") -> ArithRef:
    """An integer constant with a new name."""
    return Int(f"{prefix}!{next(_fresh)}")


def Bool(name: str) -> BoolRef:
    """A Boolean constant."""
    return BoolRef(Function(name, BOOL), (), BOOL)


def Bools(names: str | Iterable[str]) -> list[BoolRef]:
    """Boolean constants: `p, q = Bools("p q")`."""
    return Consts(names, BOOL)


def BoolVector(prefix: str, count: int) -> list[BoolRef]:
    """The Boolean constants `prefix__0`, `prefix__1` and so on."""
    return Bools(f"{prefix}__{place}" for place in range(count))


def FreshBool(prefix: str = "b") -> BoolRef:
    """A Boolean constant with a new name."""
    return Bool(f"{prefix}!{next(_fresh)}")


def IntVal(value: SupportsIndex | str) -> Any:
    """An integer, from a Python one or from its digits."""
    if isinstance(value, str) and value.removeprefix("-").isdecimal():
        return term(sexp.integer(value))
    return coerce(int(value) if isinstance(value, bool) else value, INT)


def BoolVal(value: object) -> BoolRef:
    """True or false."""
    return TRUE if value else FALSE


def EnumSort(name: str, values: Sequence[str]) -> tuple[SortRef, list[ExprRef]]:
    """A sort with just these values, and a term for each."""
    if not values or len(set(values)) < len(values):
        raise BezoutError("an enumeration needs values, all with different names")
    sort = SortRef("declared", name, _values=tuple(values))
    return sort, [FuncDeclRef(value, (), sort, True)() for value in values]


def _many(head: str, operands: tuple[Operands, ...], sort: SortRef, neutral: int) -> Any:
    terms = tuple([coerce(operand, sort) for operand in flat(operands)])
    return make(head, terms, sort) if len(terms) > 1 else terms[0] if terms else term(neutral)


def And(*formulas: Operands) -> Any:
    """That all hold. Here and in the like, the arguments may come in a list."""
    return _many("and", formulas, BOOL, True)


def Or(*formulas: Operands) -> Any:
    """That at least one holds."""
    return _many("or", formulas, BOOL, False)


def Not(formula: Operand) -> BoolRef:
    """That `formula` does not hold."""
    return BoolRef("not", (coerce(formula, BOOL),), BOOL)


def Xor(a: Operand, b: Operand) -> BoolRef:
    """That exactly one holds."""
    return BoolRef("xor", (coerce(a, BOOL), coerce(b, BOOL)), BOOL)


def Implies(premise: Operand, conclusion: Operand) -> BoolRef:
    """That `conclusion` holds if `premise` does."""
    return BoolRef("=>", (coerce(premise, BOOL), coerce(conclusion, BOOL)), BOOL)


def If(condition: Operand, then: Operand, otherwise: Operand) -> Any:
    """One of two terms, of any sort."""
    branches = alike([then, otherwise])
    return make("ite", (coerce(condition, BOOL), *branches), branches[0].sort())


def Distinct(*terms: Operands) -> BoolRef:
    """That no two are equal."""
    operands = alike(flat(terms))
    return BoolRef("distinct", operands, BOOL) if len(operands) > 1 else TRUE


def Sum(*terms: Operands) -> Any:
    """The sum, in which a formula counts as 0 or 1."""
    return _many("+", terms, INT, 0)


def Product(*terms: Operands) -> Any:
    """The product."""
    return _many("*", terms, INT, 1)


def Abs(number: Operand) -> ArithRef:
    """The absolute value."""
    return ArithRef("abs", (coerce(number, INT),), INT)


def gcd(first: Operands, *others: Operands) -> Any:
    """The greatest common divisor. It is never negative, and `gcd(0, 0)` is 0."""
    return _many("gcd", (first, *(others or [0])), INT, 0)


def lcm(first: Operands, *others: Operands) -> Any:
    """The least common multiple. It is never negative, and 0 if an argument is."""
    return _many("lcm", (first, *(others or [1])), INT, 1)


def divides(divisor: Operand, multiple: Operand) -> BoolRef:
    """That `divisor` is not 0, and `multiple` is a multiple of it."""
    return BoolRef("divides", (coerce(divisor, INT), coerce(multiple, INT)), BOOL)


def _compare(head: str, weighted: Iterable[tuple[Operand, int]], bound: Operand) -> BoolRef:
    total = Sum(If(formula, weight, 0) for formula, weight in weighted)
    return BoolRef(head, (total, coerce(bound, INT)), BOOL)


def PbEq(weighted: Iterable[tuple[Operand, int]], total: int) -> BoolRef:
    """That the weights of the formulas that hold add up to `total`."""
    return _compare("=", weighted, total)


def PbLe(weighted: Iterable[tuple[Operand, int]], total: int) -> BoolRef:
    """That they add up to at most `total`."""
    return _compare("<=", weighted, total)


def PbGe(weighted: Iterable[tuple[Operand, int]], total: int) -> BoolRef:
    """That they add up to at least `total`."""
    return _compare(">=", weighted, total)


def AtMost(*arguments: Operands) -> BoolRef:
    """That at most so many of the formulas hold as the last argument says."""
    *formulas, count = flat(arguments)
    return PbLe([(formula, 1) for formula in formulas], count)


def AtLeast(*arguments: Operands) -> BoolRef:
    """That at least so many of the formulas hold as the last argument says."""
    *formulas, count = flat(arguments)
    return PbGe([(formula, 1) for formula in formulas], count)


def Array(name: str, index: SortRef, element: SortRef) -> ArrayRef:
    """An array constant."""
    sort = ArraySort(index, element)
    return ArrayRef(Function(name, sort), (), sort)


def Select(array: ExprRef, index: Operand) -> Any:
    """What `array` has at `index`."""
    sort = term(array).sort()
    return make("select", (array, coerce(index, sort.domain())), sort.range())


def Store(array: ExprRef, index: Operand, element: Operand) -> ArrayRef:
    """`array`, but with `element` at `index`."""
    sort = term(array).sort()
    return ArrayRef("store", (array, coerce(index, sort.domain()), coerce(element, sort.range())), sort)


def K(index: SortRef, element: Operand) -> ArrayRef:
    """The array that has `element` everywhere."""
    return ArrayRef("const", (term(element),), ArraySort(index, term(element).sort()))


def MultiPattern(*terms: ExprRef) -> BoolRef:
    """A pattern of several terms, which must all be matched."""
    return BoolRef(":pattern", tuple(map(term, flat(terms))), BOOL)


def _quantify(head: str, variables: Operands, body: Operand, patterns: Iterable[ExprRef]) -> QuantifierRef:
    bound, formula = [term(variable) for variable in flat((variables,))], coerce(body, BOOL)
    expect_variables(bound)
    triggers = [pattern if term(pattern)._head == ":pattern" else MultiPattern(pattern) for pattern in patterns]
    unique = {variable._head: variable for variable in bound}.values()
    return QuantifierRef(head, (*unique, BoolRef("!", (formula, *triggers), BOOL) if triggers else formula), BOOL)


def ForAll(variables: Operands, body: Operand, *, patterns: Iterable[ExprRef] = ()) -> QuantifierRef:
    """That `body` holds for all values of the constants `variables`. Outside it they keep their meaning."""
    return _quantify("forall", variables, body, patterns)


def Exists(variables: Operands, body: Operand, *, patterns: Iterable[ExprRef] = ()) -> QuantifierRef:
    """That `body` holds for some values of the constants `variables`."""
    return _quantify("exists", variables, body, patterns)


def is_expr(value: object) -> bool:
    """Whether `value` is a term."""
    return isinstance(value, ExprRef)


def is_bool(value: object) -> bool:
    """Whether `value` is a formula."""
    return isinstance(value, BoolRef)


def is_int(value: object) -> bool:
    """Whether `value` is an integer term."""
    return isinstance(value, ArithRef)


def is_array(value: object) -> bool:
    """Whether `value` is an array term."""
    return isinstance(value, ArrayRef)


def is_int_value(value: object) -> bool:
    """Whether `value` is a numeral."""
    return isinstance(value, IntNumRef)


def is_const(value: object) -> bool:
    """Whether `value` is a term with no arguments."""
    if not isinstance(value, ExprRef):
        return False
    opened = value._opened()
    return not opened._arguments and not isinstance(opened._head, ScriptText)


def is_true(value: object) -> bool:
    """Whether `value` is the term `True`."""
    return isinstance(value, ExprRef) and value._opened()._head == "true"


def is_false(value: object) -> bool:
    """Whether `value` is the term `False`."""
    return isinstance(value, ExprRef) and value._opened()._head == "false"


def eq(a: ExprRef, b: ExprRef) -> bool:
    """Whether two terms are written in the same way."""
    return term(a).eq(term(b))
