"""Terms that know their sorts, and their text."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto

from .sorts import BOOL, INT, Sort, Variable


class Kind(Enum):
    LITERAL = auto()
    OPERATOR = auto()
    NAME = auto()  # A bound variable, or a use of what the script declares or defines.
    CONSTRUCTOR = auto()
    SELECTOR = auto()
    TESTER = auto()  # The head is the constructor's name.
    QUANTIFIER = auto()  # Or a `lambda`. The arguments are the body, and then the terms of one pattern.
    LET = auto()  # The arguments are the values, and then the body.
    MATCH = auto()  # The arguments are the subject, and then the cases.
    CASE = auto()  # The head is a constructor's name, or empty if one variable matches all that is left.
    ELEMENT = auto()  # An element of an uninterpreted or foreign sort in a model. The head is its number.


@dataclass(frozen=True, slots=True)
class Term:
    kind: Kind
    head: str
    sort: Sort
    arguments: tuple["Term", ...] = ()
    variables: tuple[Variable, ...] = ()
    is_fixed: bool = False  # The shrinker keeps this node, because a recursion ends only thanks to it.

    def with_arguments(self, arguments: Iterable["Term"]) -> "Term":
        return Term(self.kind, self.head, self.sort, tuple(arguments), self.variables, self.is_fixed)

    def bound_in(self, position: int) -> tuple[Variable, ...]:
        """The variables that this term binds in the argument at `position`."""
        if self.kind is Kind.LET and position < len(self.variables):
            return ()
        return self.variables


def apply(head: str, sort: Sort, *arguments: Term) -> Term:
    return Term(Kind.OPERATOR, head, sort, arguments)


def formula(head: str, *arguments: Term) -> Term:
    return apply(head, BOOL, *arguments)


def use(variable: Variable) -> Term:
    return Term(Kind.NAME, variable.name, variable.sort)


def integer(value: int) -> Term:
    return Term(Kind.LITERAL, str(value) if value >= 0 else f"(- {-value})", INT)


def truth(value: bool) -> Term:
    return Term(Kind.LITERAL, "true" if value else "false", BOOL)


def subterms(term: Term) -> Iterator[Term]:
    """The term and all within it, each before its own arguments."""
    pending = [term]
    while pending:
        current = pending.pop()
        yield current
        pending += reversed(current.arguments)


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    """Replaces subterms, but not under a binder."""
    if term in values:
        return values[term]
    if term.variables:
        return term
    return term.with_arguments(substitute(argument, values) for argument in term.arguments)


def write_variables(variables: Iterable[Variable]) -> str:
    return "(" + " ".join(f"({variable.name} {variable.sort.text})" for variable in variables) + ")"


def write_call(head: str, arguments: list[str]) -> str:
    return f"({head} {' '.join(arguments)})" if arguments else head


def write(term: Term) -> str:
    arguments = [write(argument) for argument in term.arguments]
    names = [variable.name for variable in term.variables]
    match term.kind:
        case Kind.CONSTRUCTOR if term.sort.parameters and not arguments:
            return f"(as {term.head} {term.sort.text})"
        case Kind.TESTER:
            return write_call(f"(_ is {term.head})", arguments)
        case Kind.QUANTIFIER:
            body, *pattern = arguments
            if pattern:
                body = f"(! {body} :pattern ({' '.join(pattern)}))"
            return f"({term.head} {write_variables(term.variables)} {body})"
        case Kind.LET:
            *values, body = arguments
            bindings = " ".join(f"({name} {value})" for name, value in zip(names, values, strict=True))
            return f"(let ({bindings}) {body})"
        case Kind.MATCH:
            subject, *cases = arguments
            return f"(match {subject} ({' '.join(cases)}))"
        case Kind.CASE:
            return f"({write_call(term.head, names) if term.head else names[0]} {arguments[0]})"
    return write_call(term.head, arguments)
