"""Terms and their operators. A term is immutable, and belongs to no solver."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, SupportsIndex, TypeAlias, TypeVar

from .declarations import Signature
from .errors import BezoutError
from .nodes import MAX_LIGHT, Head, Node, ScriptText
from .notation import infix
from .sorts import BOOL, INT, SortRef
from .writer import with_own_names

Operand: TypeAlias = "ExprRef | SupportsIndex"
"""A term, or a Python integer or truth value."""

_MAX_BITS = 332_192
_VARIADIC = ("and", "or", "distinct", "+", "*", "gcd", "lcm")


@dataclass(frozen=True, repr=False, eq=False)
class FuncDeclRef(Signature):
    """A declared function or constant. Two with the same name and sorts are equal."""

    def __call__(self, *arguments: Operand | Sequence[Operand]) -> Any:
        given = flat(arguments)
        if len(given) != len(self._domain):
            raise BezoutError(f"{self} takes {len(self._domain)} arguments, not {len(given)}")
        return make(self, tuple(map(coerce, given, self._domain)), self._range)


def applicable(function: Signature) -> FuncDeclRef:
    """`function` as an object that can be applied to terms."""
    if isinstance(function, FuncDeclRef):
        return function
    return FuncDeclRef(function._name, function._domain, function._range, function._is_value)


class _OperatorRef(FuncDeclRef):
    """A built-in operator or a numeral, as `decl` gives it. It is never equal to a declared function."""

    _operator: str | int

    def __init__(self, head: str | int, domain: tuple[SortRef, ...], result: SortRef) -> None:
        super().__init__(head if isinstance(head, str) else result.name(), domain, result)
        object.__setattr__(self, "_operator", head)

    def _is_variadic(self) -> bool:
        return self._operator in _VARIADIC or (self._operator == "-" and len(self._domain) > 1)

    def _identity(self) -> tuple[object, ...]:
        return self._operator, self._is_variadic(), self._domain[: 1 if self._is_variadic() else None], self._range

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _OperatorRef) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._operator)

    def __call__(self, *arguments: Operand | Sequence[Operand]) -> Any:
        given = flat(arguments)
        least = 2 if self._operator == "-" else 1
        domain = self._domain[:1] * max(len(given), least) if self._is_variadic() else self._domain
        if len(given) != len(domain):
            raise BezoutError(f"{self} takes {len(domain)} arguments, not {len(given)}")
        terms: tuple[Any, ...] = tuple(map(coerce, given, domain))
        if len(terms) == 1 and self._operator in ("and", "or", "+", "*"):
            return terms[0]
        if self._operator == "**":
            return terms[0] ** terms[1]
        if self._operator in ("forall", "exists"):
            expect_variables(terms[:-1])
        return make(self._operator, terms, self._range)


class ExprRef(Node):
    """A term of any sort. `==` and `!=` make formulas, and `eq` tells whether two terms are the same."""

    __slots__ = ("_hash",)
    _hash: int
    _head: str | int | FuncDeclRef | ScriptText
    _arguments: tuple[ExprRef, ...]

    def sort(self) -> SortRef:
        return self._sort

    def decl(self) -> FuncDeclRef:
        """The function or operator that is applied. Applying it to the children gives the term again."""
        own = self._opened()
        if isinstance(own._head, FuncDeclRef):
            return own._head
        if isinstance(own._head, ScriptText):
            raise BezoutError(f"{self} has a part that only a script can have, so it cannot be taken apart")
        return _OperatorRef(own._head, tuple(argument._sort for argument in own._arguments), own._sort)

    def children(self) -> list[Any]:
        return list(self._opened()._arguments)

    def num_args(self) -> int:
        return len(self._opened()._arguments)

    def arg(self, place: int) -> Any:
        return self._opened()._arguments[place]

    def sexpr(self) -> str:
        """The term in SMT-LIB."""
        return with_own_names(lambda writer: writer.closed(self))

    def eq(self, other: ExprRef) -> bool:
        """Whether both are written in the same way."""
        pairs, seen = [(self, other)], set()
        while pairs:
            a, b = pairs.pop()
            if a is not b and (id(a), id(b)) not in seen:
                if (a._head, a._sort, len(a._arguments)) != (b._head, b._sort, len(b._arguments)):
                    return False
                seen.add((id(a), id(b)))
                pairs += zip(a._arguments, b._arguments, strict=True)
        return True

    def __eq__(self, other: object) -> BoolRef:  # type: ignore[override]
        return BoolRef("=", alike([self, other]), BOOL) if other is not None else False  # type: ignore[return-value]

    def __ne__(self, other: object) -> BoolRef:  # type: ignore[override]
        return BoolRef("distinct", alike([self, other]), BOOL) if other is not None else True  # type: ignore[return-value]

    def __hash__(self) -> int:
        # Few terms are ever hashed, so this is worked out on demand.
        stack = [self]
        while stack:
            part = stack.pop()
            if missing := [argument for argument in part._arguments if not hasattr(argument, "_hash")]:
                stack += [part, *missing]
            else:
                part._hash = hash((part._head, part._sort._name, *(argument._hash for argument in part._arguments)))
        return self._hash

    def __bool__(self) -> bool:
        if self._head == "=":
            return self._arguments[0].eq(self._arguments[1])
        if self._head in ("true", "false"):
            return self._head == "true"
        raise BezoutError(f"{self} has no truth value in Python; use And, Or, Not and If, and no chain like a < b < c")

    def __repr__(self) -> str:
        return infix(self)

    def __deepcopy__(self, memo: object) -> ExprRef:
        return self

    def __reduce__(self) -> tuple[type[ExprRef], tuple[object, ...]]:
        # The hash of a string differs between processes.
        return type(self), (self._head, self._arguments, self._sort)


_Result = TypeVar("_Result", bound=ExprRef)


def _binary(
    head: str, kind: Callable[[], type[_Result]], sorts: tuple[SortRef, SortRef], is_reflected: bool = False
) -> Callable[[ExprRef, Operand], _Result]:
    """A method for an operator, with the sorts of its operands and of its result."""

    operand, result = sorts

    def method(self: ExprRef, other: Operand) -> _Result:
        own = self if self._sort is operand else coerce(self, operand)
        given = other if isinstance(other, ExprRef) and other._sort is operand else coerce(other, operand)
        return kind()(head, (given, own) if is_reflected else (own, given), result)

    return method


def _arithmetic(head: str, is_reflected: bool = False) -> Callable[[ExprRef, Operand], ArithRef]:
    return _binary(head, lambda: ArithRef, (INT, INT), is_reflected)


def _comparison(head: str) -> Callable[[ExprRef, Operand], BoolRef]:
    return _binary(head, lambda: BoolRef, (INT, BOOL))


def _connective(head: str, is_reflected: bool = False) -> Callable[[ExprRef, Operand], BoolRef]:
    return _binary(head, lambda: BoolRef, (BOOL, BOOL), is_reflected)


class _Summand(ExprRef):
    __slots__ = ()
    __add__, __radd__ = _arithmetic("+"), _arithmetic("+", True)
    __sub__, __rsub__ = _arithmetic("-"), _arithmetic("-", True)
    __mul__, __rmul__ = _arithmetic("*"), _arithmetic("*", True)


class BoolRef(_Summand):
    """A formula. `&`, `|`, `^` and `~` are the connectives. In arithmetic it counts as 0 or 1."""

    __slots__ = ()
    __and__, __rand__ = _connective("and"), _connective("and", True)
    __or__, __ror__ = _connective("or"), _connective("or", True)
    __xor__, __rxor__ = _connective("xor"), _connective("xor", True)

    def __invert__(self) -> BoolRef:
        return BoolRef("not", (self,), BOOL)


class QuantifierRef(BoolRef):
    """A quantified formula. Its children are its variables, and then its body."""

    __slots__ = ()
    _is_quantifier = True

    def __init__(self, head: Head, arguments: tuple[ExprRef, ...], sort: SortRef) -> None:
        super().__init__(head, arguments, sort)
        self._weight = MAX_LIGHT + 1

    def _variables(self) -> frozenset[Head]:
        return frozenset(variable._head for variable in self._arguments[:-1])


class ArithRef(_Summand):
    """An integer term. `/` and `%` are SMT-LIB's `div` and `mod`, so the remainder is never negative."""

    __slots__ = ()
    __truediv__, __rtruediv__ = _arithmetic("div"), _arithmetic("div", True)
    __mod__, __rmod__ = _arithmetic("mod"), _arithmetic("mod", True)
    __lt__, __le__, __gt__, __ge__ = _comparison("<"), _comparison("<="), _comparison(">"), _comparison(">=")

    def __neg__(self) -> ArithRef:
        return ArithRef("-", (self,), INT)

    def __pos__(self) -> ArithRef:
        return self

    def __abs__(self) -> ArithRef:
        return ArithRef("abs", (self,), INT)

    def __pow__(self, exponent: Operand) -> ArithRef:
        power = coerce(exponent, INT)
        if not isinstance(power, IntNumRef) or power.as_long() < 0:
            raise BezoutError(f"an exponent must be a number that is not negative, not {power}")
        return ArithRef("**", (self, power), INT)


class IntNumRef(ArithRef):
    """An integer."""

    __slots__ = ()
    _head: int

    def as_long(self) -> int:
        return self._head

    def as_string(self) -> str:
        return repr(self)

    def __index__(self) -> int:
        return self._head


class ArrayRef(ExprRef):
    """An array, which `a[i]` reads."""

    __slots__ = ()
    __iter__ = None

    def __getitem__(self, index: Operand) -> Any:
        return make("select", (self, coerce(index, self._sort.domain())), self._sort.range())

    def domain(self) -> SortRef:
        return self._sort.domain()

    def range(self) -> SortRef:
        return self._sort.range()


TRUE, FALSE = BoolRef("true", (), BOOL), BoolRef("false", (), BOOL)


def make(head: Head, arguments: tuple[ExprRef, ...], sort: SortRef) -> Any:
    """A term of the class that goes with its sort."""
    if sort is INT or sort == INT:
        return (IntNumRef if isinstance(head, int) else ArithRef)(head, arguments, INT)
    if sort == BOOL:
        return (QuantifierRef if head in ("forall", "exists") else BoolRef)(head, arguments, BOOL)
    return (ArrayRef if sort._parts else ExprRef)(head, arguments, sort)


_SMALL = [IntNumRef(number, (), INT) for number in range(256)]


def term(value: Any) -> ExprRef:
    if type(value) is int and 0 <= value < len(_SMALL):
        return _SMALL[value]
    if isinstance(value, ExprRef):
        return value
    if isinstance(value, bool):
        return TRUE if value else FALSE
    try:
        number = int(operator.index(value))
    except TypeError:
        raise BezoutError(f"expected a term, an int or a bool, not the {type(value).__name__} {value!r:.60}") from None
    if number.bit_length() > _MAX_BITS:
        raise BezoutError(f"limit exceeded: a number has more than {_MAX_BITS} bits")
    return IntNumRef(number, (), INT)


def coerce(value: object, sort: SortRef) -> ExprRef:
    found = value if isinstance(value, ExprRef) else term(value)
    if found._sort is sort or found._sort == sort:
        return found
    if found._sort == BOOL and sort == INT:
        return ArithRef("ite", (found, term(1), term(0)), INT)
    raise BezoutError(f"expected a term of sort {sort}, but {found} is {found._sort}")


def alike(values: Sequence[object]) -> tuple[ExprRef, ...]:
    """Terms of one sort."""
    terms = [term(value) for value in values]
    sort = next((found._sort for found in terms if not isinstance(found, BoolRef)), BOOL)
    return tuple([coerce(found, sort) for found in terms])


def expect_variables(terms: Sequence[ExprRef]) -> None:
    """Checks that a quantifier can bind these."""

    def is_variable(found: ExprRef) -> bool:
        return isinstance(found._head, FuncDeclRef) and not found._arguments and not found._head._is_value

    if not terms or not all(map(is_variable, terms)):
        raise BezoutError(f"a quantifier binds one or more declared constants, not {list(terms)}")


def flat(arguments: tuple[Any, ...]) -> list[Any]:
    """Arguments, which may also come in collections."""
    found: list[Any] = []
    for argument in arguments:
        if isinstance(argument, (ExprRef, str)) or not hasattr(argument, "__iter__"):
            found.append(argument)
        else:
            found.extend(argument)
    return found
