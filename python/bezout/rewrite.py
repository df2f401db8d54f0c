"""Substitution, and computing what is constant in a term."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any, TypeAlias

from .build import BoolVal, is_false, is_true
from .errors import BezoutError
from .identities import by_identity, collected
from .mentions import mentioned
from .nodes import Head, ScriptText
from .sorts import BOOL, INT, SortRef
from .terms import ExprRef, FuncDeclRef, IntNumRef, Operand, QuantifierRef, coerce, flat, make, term

_MAX_BITS = 1 << 22
_ON_NUMBERS: dict[object, Callable[..., int]] = {
    "+": lambda *terms: sum(terms),
    "-": lambda a, *rest: reduce(operator.sub, rest, a) if rest else -a,
    "*": lambda *factors: math.prod(factors),
    "div": lambda a, b: (a - a % abs(b)) // b,
    "mod": lambda a, b: a % abs(b),
    "divides": lambda a, b: a != 0 and b % a == 0,
    **{"**": pow, "abs": abs, "gcd": math.gcd, "lcm": math.lcm},
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
}
_ON_TRUTHS: dict[object, Callable[..., bool]] = {"not": operator.not_, "xor": operator.ne, "=>": operator.le}


Bound: TypeAlias = frozenset[Head]
"""The variables of the quantifiers around a term."""


def transform(
    root: ExprRef, before: Callable[[ExprRef], ExprRef | None], after: Callable[[ExprRef, Bound], ExprRef]
) -> Any:
    """Rebuilds `root` from the leaves up. `before` may replace a whole part, and `after` gets each rebuilt one."""
    images: dict[tuple[int, Bound], ExprRef] = {}
    stack: list[tuple[ExprRef, Bound, bool]] = [(root, frozenset(), False)]
    while stack:
        given, bound, is_ready = stack.pop()
        if (id(given), bound) in images:
            continue
        part = given._opened()
        inner = bound | part._variables() if isinstance(part, QuantifierRef) else bound
        if is_ready:
            arguments = tuple([images[id(argument), inner] for argument in part._arguments])
            images[id(given), bound] = after(make(part._head, arguments, part._sort) if arguments else part, bound)
        elif (image := before(part)) is not None:
            images[id(given), bound] = image
        else:
            stack.append((given, bound, True))
            stack += [(argument, inner, False) for argument in part._arguments]
    return images[id(root), frozenset()]


def substitute(root: ExprRef, *pairs: tuple[ExprRef, Operand] | list[tuple[ExprRef, Operand]]) -> Any:
    """`root` with the first of each pair replaced by the second. No pair may mention a variable that it binds."""
    given = [pair for item in pairs for pair in ([item] if isinstance(item, tuple) else flat((item,)))]
    images: dict[tuple[SortRef, ExprRef], ExprRef] = {}
    for old, new in given:
        replaced = term(old)._opened()
        # Of two pairs for one term, the first counts.
        images.setdefault((replaced.sort(), replaced), coerce(new, replaced.sort()))
    in_replaced = mentioned(replaced for _, replaced in images)
    in_pairs = in_replaced | mentioned(images.values())

    def before(part: ExprRef) -> ExprRef | None:
        if isinstance(part, QuantifierRef) and not part._variables().isdisjoint(in_pairs):
            raise BezoutError(f"the substitution mentions a variable that {part} binds")
        image = images.get((part._sort, part))
        if image is None and isinstance(part._head, ScriptText) and not in_replaced.isdisjoint(mentioned([part])):
            raise BezoutError(f"{part} has a part that only a script can have, so nothing in it can be replaced")
        return image

    return transform(term(root), before, lambda part, _: part)


def _elements(sort: SortRef) -> list[str]:
    return ["true", "false"] if sort == BOOL else list(sort._values)


def canonical(value: ExprRef) -> object:
    """Something that is equal for two values just if they are, or `None` if the term is not known to be a value."""
    head, cells = value._head, dict[object, object]()
    if isinstance(head, int) or head in ("true", "false"):
        return head
    if isinstance(head, FuncDeclRef):
        return head.name() if head._is_value else None
    while value._head == "store":
        value, index, element = value._arguments
        cells.setdefault(canonical(index), canonical(element))
    if value._head != "const" or value._sort.domain()._parts or None in cells or None in cells.values():
        return None
    if (default := canonical(value._arguments[0])) is None:
        return None
    if indices := _elements(value._sort.domain()):
        return tuple(cells.get(index, default) for index in indices)
    return default, frozenset(cell for cell in cells.items() if cell[1] != default)


def _select(array: ExprRef, index: ExprRef) -> ExprRef | None:
    wanted = canonical(index)
    while array._head == "store" and wanted is not None and (at := canonical(array._arguments[1])) is not None:
        if at == wanted:
            return array._arguments[2]
        array = array._arguments[0]
    return array._arguments[0] if array._head == "const" else None


def _compute(part: ExprRef) -> ExprRef:
    """The value of an operator, if its arguments settle it."""
    head, arguments = part._head, part._arguments
    if head in _ON_NUMBERS and all(isinstance(argument, IntNumRef) for argument in arguments):
        numbers = [argument.as_long() for argument in arguments if isinstance(argument, IntNumRef)]
        bits = numbers[0].bit_length() * numbers[1] if head == "**" else max(number.bit_length() for number in numbers)
        if bits > _MAX_BITS:
            raise BezoutError(f"limit exceeded: a number has more than {_MAX_BITS} bits")
        if head not in ("div", "mod") or numbers[1]:
            value = _ON_NUMBERS[head](*numbers)
            return BoolVal(value) if part._sort == BOOL else IntNumRef(value, (), INT)
    elif head in _ON_TRUTHS and all(is_true(argument) or is_false(argument) for argument in arguments):
        return BoolVal(_ON_TRUTHS[head](*map(is_true, arguments)))
    elif head == "=>" and (is_false(arguments[0]) or is_true(arguments[1])):
        return BoolVal(True)
    elif head in ("and", "or"):
        neutral, absorbing = ("true", "false") if head == "and" else ("false", "true")
        rest = tuple(argument for argument in arguments if argument._head != neutral)
        if not rest or any(argument._head == absorbing for argument in rest):
            return BoolVal(bool(rest) == (head == "or"))
        return rest[0] if len(rest) == 1 else make(head, rest, BOOL)
    elif head == "ite" and arguments[0]._head in ("true", "false"):
        return arguments[1 if is_true(arguments[0]) else 2]
    elif head in ("=", "distinct") and None not in (values := [canonical(argument) for argument in arguments]):
        return BoolVal(len(set(values)) == (1 if head == "=" else len(values)))
    elif head == "select" and (element := _select(*arguments)) is not None:
        return element
    return part


def fold(part: ExprRef) -> ExprRef:
    """A term whose arguments are simplified, with its operator computed or simplified too."""
    # A sum is collected once, by whatever holds it, and not again for each of its partial sums.
    if part._arguments and part._head not in ("+", "-", "*"):
        part = make(part._head, tuple(map(collected, part._arguments)), part._sort)
    computed = _compute(part)
    simpler = by_identity(computed)
    return computed if simpler is None else simpler


def reduced(root: Operand, step: Callable[[ExprRef, Bound], ExprRef]) -> Any:
    """`root` with `step` applied to each part from the leaves up. The patterns of quantifiers stay as they are."""
    return collected(transform(term(root), lambda part: part if part._head == ":pattern" else None, step))


def simplify(root: Operand) -> Any:
    """`root` with its constant parts computed, its sums collected, and identities such as `x == x` applied."""
    return reduced(root, lambda part, _: fold(part))
