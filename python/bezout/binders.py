"""Which names occur free in SMT-LIB text. A variable that is bound there has no bearing on any declaration."""

from collections.abc import Set
from dataclasses import dataclass

from . import sexp
from .sexp import Sexp

_FEW_NAMES = 20
"""Up to this many names are searched for one by one, before the text is cut into tokens."""


@dataclass(frozen=True)
class _Part:
    """A part of an expression, with the variables that the expression binds in it."""

    text: Sexp
    variables: tuple[Sexp, ...] = ()


def _under(bindings: list[Sexp], body: Sexp) -> list[_Part]:
    """The parts of a binder. Each of its `bindings` pairs a variable with a sort or a value."""
    pairs = [binding for binding in bindings if isinstance(binding, list) and len(binding) == 2]
    return [*(_Part(meaning) for _, meaning in pairs), _Part(body, tuple(variable for variable, _ in pairs))]


def _case(case: Sexp) -> list[_Part]:
    """The parts of one case of a `match`. A pattern that is one word may be a constructor, so it counts as free."""
    match case:
        case [[constructor, *variables], body]:
            return [_Part(constructor), _Part(body, tuple(variables))]
    return [_Part(case)]


def _recursive_definition(head: Sexp, body: Sexp) -> list[_Part]:
    match head:
        case [_, list(parameters), sort]:
            return [_Part(sort), *_under(parameters, body)]
    return [_Part(head), _Part(body)]


def _parts(expression: list[Sexp]) -> list[_Part]:
    """All of an expression in which a name can be used. A name that is only being given is left out."""
    match expression:
        case ["let" | "forall" | "exists" | "lambda", list(bindings), body]:
            return _under(bindings, body)
        case ["match", subject, list(cases)]:
            return [_Part(subject), *(part for case in cases for part in _case(case))]
        case ["!", term, *attributes]:
            patterns = [value for value in attributes if isinstance(value, list)]
            return [_Part(term), *(_Part(item) for pattern in patterns for item in pattern)]
        case ["define-fun" | "define-fun-rec", _, list(parameters), sort, body]:
            return [_Part(sort), *_under(parameters, body)]
        case ["define-funs-rec", list(heads), list(bodies)]:
            definitions = zip(heads, bodies, strict=False)
            return [part for head, body in definitions for part in _recursive_definition(head, body)]
    return [_Part(item) for item in expression]


def _symbols(items: tuple[Sexp, ...]) -> set[str]:
    return {item.strip("|") for item in items if isinstance(item, str)}


def free_among(names: Set[str], text: str) -> set[str]:
    """Those of `names` that occur free in a term or a command. One that is applied counts even where it is bound."""
    # Two quicker tests come first, and mostly find nothing.
    if len(names) <= _FEW_NAMES and not any(name in text for name in names):
        return set()
    candidates = {symbol for symbol in sexp.symbols(text) if symbol in names}
    if not candidates:
        return set()
    found: set[str] = set()
    labels = candidates.intersection(sexp.labels(text))
    stack = [(expression, labels) for expression in sexp.read(text)]
    while stack:
        expression, bound = stack.pop()
        if isinstance(expression, str):
            found |= _symbols((expression,)) - bound
            continue
        found |= _symbols(tuple(expression[:1]))
        for part in _parts(expression):
            newly_bound = _symbols(part.variables) & candidates
            stack.append((part.text, bound | newly_bound if newly_bound else bound))
    return found & candidates
