"""Substitution, and computing what is constant in a term."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from .build import BoolVal, is_false, is_true
from .errors import BezoutError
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


def transform(root: ExprRef, before: Callable[[ExprRef], ExprRef | None], after: Callable[[ExprRef], ExprRef]) -> Any:
    """Rebuilds `root` from the leaves up. `before` may replace a whole part, and `after` gets each rebuilt one."""
    images: dict[int, ExprRef] = {}
    stack = [(root, False)]
    while stack:
        part, is_ready = stack.pop()
        if is_ready:
            arguments = tuple([images[id(argument)] for argument in part._arguments])
            images[id(part)] = after(make(part._head, arguments, part._sort) if arguments else part)
        elif id(part) not in images:
            if (image := before(part)) is not None:
                images[id(part)] = image
            else:
                stack += [(part, True), *((argument, False) for argument in part._arguments)]
    return images[id(root)]


def _constants(root: ExprRef) -> set[object]:
    found: set[object] = set()
    transform(root, lambda part: found.add(part._head), lambda part: part)
    return {head for head in found if isinstance(head, FuncDeclRef)}


def substitute(root: ExprRef, *pairs: tuple[ExprRef, Operand] | list[tuple[ExprRef, Operand]]) -> Any:
    """`root` with the first of each pair replaced by the second. No pair may mention a variable that it binds."""
    given = [pair for item in pairs for pair in ([item] if isinstance(item, tuple) else flat((item,)))]
    images = {(term(old).sort(), term(old)): coerce(new, term(old).sort()) for old, new in given}
    mentioned = set().union(*(_constants(side) for (_, old), new in images.items() for side in (old, new)))

    def before(part: ExprRef) -> ExprRef | None:
        if isinstance(part, QuantifierRef) and any(variable._head in mentioned for variable in part._arguments[:-1]):
            raise BezoutError(f"the substitution mentions a variable that {part} binds")
        return images.get((part._sort, part))

    return transform(term(root), before, lambda part: part)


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


def fold(part: ExprRef) -> ExprRef:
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


def simplify(root: Operand) -> Any:
    """`root` with its constant parts computed."""
    return transform(term(root), lambda part: part if isinstance(part, QuantifierRef) else None, fold)
