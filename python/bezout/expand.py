"""From the text of a script's assertion to the term that Python would have built for it.

The solver gets such an assertion as text, which is fast and allows all of its language. The term is made only when
something looks inside, or when the script's names cannot be used as they are.
"""

import itertools
import operator
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, TypeAlias

from . import build, sexp
from .declarations import Signature, SymbolTable
from .errors import BezoutError
from .nodes import ScriptText
from .sexp import Sexp
from .sorts import INT, SortRef, read_sort
from .terms import ExprRef, IntNumRef, applicable, term

_MAX_CALLS = 1 << 20
"""Definitions with parameters can expand to any size, so one assertion may apply them only so often."""

_bound_variables = itertools.count()

_Step: TypeAlias = "Generator[_Step, Any, Any]"
"""A computation that yields each one that it needs, and is sent the result. So depth costs no stack."""


def _chain(relation: Callable[[Any, Any], ExprRef]) -> Callable[..., Any]:
    return lambda *terms: build.And([relation(left, right) for left, right in itertools.pairwise(terms)])


def _from_left(operation: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *terms: reduce(operation, terms)


def _minus(first: Any, *others: Any) -> Any:
    if others:
        return reduce(operator.sub, others, first)
    return build.IntVal(-first.as_long()) if isinstance(first, IntNumRef) else -first


def _implies(*formulas: ExprRef) -> ExprRef:
    result = formulas[-1]
    for premise in reversed(formulas[:-1]):
        result = build.Implies(premise, result)
    return result


# The comparisons are called as methods, since Python's operators would put a numeral on the left.
_OPERATORS: dict[str, Callable[..., Any]] = {
    "true": lambda: build.BoolVal(True),
    "false": lambda: build.BoolVal(False),
    "not": build.Not,
    "and": build.And,
    "or": build.Or,
    "xor": _from_left(build.Xor),
    "=>": _implies,
    "ite": build.If,
    "=": _chain(lambda left, right: left.__eq__(right)),
    "distinct": build.Distinct,
    "<": _chain(lambda left, right: left.__lt__(right)),
    "<=": _chain(lambda left, right: left.__le__(right)),
    ">": _chain(lambda left, right: left.__gt__(right)),
    ">=": _chain(lambda left, right: left.__ge__(right)),
    "+": build.Sum,
    "-": _minus,
    "*": build.Product,
    "div": _from_left(operator.truediv),
    "mod": operator.mod,
    "abs": build.Abs,
    "**": operator.pow,
    "^": operator.pow,
    "gcd": build.gcd,
    "lcm": build.lcm,
    "divides": build.divides,
    "select": build.Select,
    "store": build.Store,
}


class _Inexpressible(BezoutError):
    """The text has something for which Python has no term."""


@dataclass
class _Scope:
    visible: int
    """How many of the script's declarations come before this text."""
    locals: dict[str, ExprRef] = field(default_factory=dict)


class _Expansion:
    """The work on one assertion. The solver has accepted its text, so that is well formed."""

    def __init__(self, source: SymbolTable, constants: dict[int, ExprRef]) -> None:
        self._source = source
        self._constants = constants
        self._calls = 0

    def run(self, quotation: ScriptText) -> ExprRef:
        stack = [self._term(sexp.read(quotation.text)[0], _Scope(quotation.visible))]
        result: Any = None
        while stack:
            try:
                stack.append(stack[-1].send(result))
                result = None
            except StopIteration as finished:
                stack.pop()
                result = finished.value
        return term(result)

    def _new_name(self, name: str) -> str:
        """A name for a bound variable, which neither the script nor another such variable has."""
        candidates = (f"{name}!bound!{number}" for number in _bound_variables)
        return next(candidate for candidate in candidates if candidate not in self._source.places)

    def _sort(self, text: Sexp) -> SortRef:
        sort = read_sort(text, self._source.sorts)
        if sort._is_foreign():
            raise _Inexpressible
        return sort

    def _terms(self, texts: list[Sexp], scope: _Scope) -> _Step:
        terms = []
        for text in texts:
            terms.append((yield self._term(text, scope)))
        return terms

    def _term(self, text: Sexp, scope: _Scope) -> _Step:
        match text:
            case str() if text.isascii() and text.removeprefix("-").isdigit():
                return IntNumRef(sexp.integer(text), (), INT)
            case ["let", list(bindings), body]:
                values = yield self._terms([binding[1] for binding in bindings], scope)
                names = [sexp.unquote(binding[0]) for binding in bindings]
                return (yield self._within(names, values, self._term(body, scope), scope))
            case ["forall" | "exists" as word, list(bindings), body]:
                # Each variable is new, so that it captures nothing that a `let` or a definition brings in.
                names = [sexp.unquote(binding[0]) for binding in bindings]
                variables = []
                for name, binding in zip(names, bindings, strict=True):
                    variables.append(build.Const(self._new_name(name), self._sort(binding[1])))
                return (yield self._within(names, variables, self._quantified(word, variables, body, scope), scope))
            case ["!", body, *_]:
                return (yield self._term(body, scope))
            case ["as", _, _] | str():
                return (yield self._apply(text, [], scope))
            case [head, *texts]:
                arguments = yield self._terms(texts, scope)
                return (yield self._apply(head, arguments, scope))
        raise _Inexpressible

    def _within(self, names: list[str], values: list[ExprRef], body: _Step, scope: _Scope) -> _Step:
        hidden = {name: scope.locals[name] for name in names if name in scope.locals}
        scope.locals.update(zip(names, values, strict=True))
        result = yield body
        for name in names:
            scope.locals.pop(name, None)
        scope.locals.update(hidden)
        return result

    def _quantified(self, word: str, variables: list[ExprRef], body: Sexp, scope: _Scope) -> _Step:
        patterns = []
        if isinstance(body, list) and body[0] == "!":
            for keyword, value in itertools.pairwise(body[2:]):
                if keyword == ":pattern" and isinstance(value, list):
                    patterns.append(build.MultiPattern(*(yield self._terms(value, scope))))
        formula = yield self._term(body, scope)
        return (build.ForAll if word == "forall" else build.Exists)(variables, formula, patterns=patterns)

    def _apply(self, head: Sexp, arguments: list[ExprRef], scope: _Scope) -> _Step:
        wanted = None
        match head:
            case ["_", "divisible", str(modulus)]:
                return build.divides(sexp.integer(modulus), arguments[0])
            case ["_", "is", str(constructor)]:
                return arguments[0] == (yield self._apply(constructor, [], _Scope(scope.visible)))
            case ["as", str(symbol), sort]:
                head = symbol
                wanted = self._sort(sort)
        if not isinstance(head, str) or head.startswith('"'):
            raise _Inexpressible
        name = sexp.unquote(head)
        if name in scope.locals:
            return scope.locals[name]
        places = [place for place in self._source.places.get(name, []) if place < scope.visible]
        if places:
            return (yield self._apply_declared(name, places, arguments, wanted))
        if name == "const" and wanted is not None:
            return build.K(wanted.domain(), arguments[0])
        if name not in _OPERATORS or not (arguments or name in ("true", "false", "and", "or")):
            raise _Inexpressible
        return _OPERATORS[name](*arguments)

    def _apply_declared(self, name: str, places: list[int], arguments: list[ExprRef], wanted: SortRef | None) -> _Step:
        """Of the declarations at these places, applies the one that has `name` with the right sorts."""
        domain = tuple(argument.sort() for argument in arguments)
        for place in places:
            declaration = self._source.declarations[place]
            # A label stands for only a part of the definition that gives it.
            if not declaration.meanings and name != declaration.symbols[0]:
                raise _Inexpressible
            if not declaration.meanings and not arguments and place in self._constants:
                return self._constants[place]
            if not declaration.meanings:
                return (yield self._apply_defined(place, arguments))
            for symbol, meaning in zip(declaration.symbols, declaration.meanings, strict=True):
                if symbol != name or not isinstance(meaning, Signature) or meaning.range()._is_foreign():
                    continue
                if meaning._domain == domain and wanted in (None, meaning.range()):
                    return applicable(meaning)(arguments)
        raise _Inexpressible

    def _apply_defined(self, place: int, arguments: list[ExprRef]) -> _Step:
        match sexp.read(self._source.declarations[place].text)[0]:
            case ["define-fun", _, list(parameters), sort, body]:
                names = [sexp.unquote(parameter[0]) for parameter in parameters]
            case ["define-const", _, sort, body]:
                names = []
            case _:
                raise _Inexpressible
        self._sort(sort)
        self._calls += bool(arguments)
        if self._calls > _MAX_CALLS or len(names) != len(arguments):
            raise _Inexpressible
        result = yield self._term(body, _Scope(place, dict(zip(names, arguments, strict=True))))
        if not arguments:
            self._constants[place] = result
        return result


def expand(quotation: ScriptText, constants: dict[int, ExprRef]) -> ExprRef | None:
    """The term that a script's text spells, unless Python has none for some part of it.

    The script's expansions share `constants`, the term of each definition without parameters, by its place.
    """
    try:
        return _Expansion(quotation.source, constants).run(quotation)
    except BezoutError:
        return None
