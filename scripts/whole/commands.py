"""The commands of a script, and their text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from . import sorts, terms
from .sorts import Sort, Variable
from .terms import Term

CHECKS = ("check-sat", "check-sat-assuming")
QUERIES = ("get-value", "get-model", "get-objectives", "get-unsat-core", "get-unsat-assumptions")
OBJECTIVES = ("minimize", "maximize")
RECURSIVE = ("define-fun-rec", "define-funs-rec")


@dataclass(frozen=True, slots=True)
class Symbol:
    """A function or a constant. Only a definition uses the names of the parameters."""

    name: str
    parameters: tuple[Variable, ...]
    sort: Sort


class Slip(Enum):
    """A mistake in the text of a command, for which a solver must refuse it."""

    EXTRA_ARGUMENT = auto()
    ILLEGAL_TOKEN = auto()
    UNKNOWN_NAME = auto()
    EXTRA_PARENTHESES = auto()
    MISSPELLED_HEAD = auto()
    COMMA_AFTER_HEAD = auto()
    COMMA_AFTER_NAME = auto()


@dataclass(frozen=True, slots=True)
class Command:
    head: str
    terms: tuple[Term, ...] = ()  # In a definition, there is one body for each symbol.
    symbols: tuple[Symbol, ...] = ()  # What the command declares or defines, or the name of an assertion.
    sort: Sort | None = None  # The sort or datatype that it declares.
    text: str = ""  # The arguments of a command that has no terms, such as `push` or `set-option`.
    slip: Slip | None = None  # It changes the text alone. The other fields say what was meant.


@dataclass(frozen=True, eq=False)
class Script:
    """Scripts are compared by identity, so that what is known of one is quickly looked up."""

    commands: tuple[Command, ...]
    flags: tuple[str, ...] = ()  # For the solver's command line.


def signature(symbol: Symbol) -> str:
    return f"{symbol.name} {terms.write_variables(symbol.parameters)} {symbol.sort.text}"


def write_command(command: Command) -> str:
    text = write_as_meant(command)
    match command.slip:
        case None:
            return text
        case Slip.EXTRA_ARGUMENT:
            return f"{text[:-1]} (extra))"
        case Slip.ILLEGAL_TOKEN:
            return f"{text[:-1]} #q)"
        case Slip.UNKNOWN_NAME:
            # An undeclared name goes after the last word: (assert (> x 0)) becomes (assert (> x 0 unknown-name)).
            opening = text.rstrip(")")
            return f"{opening} unknown-name{text[len(opening) :]}"
        case Slip.EXTRA_PARENTHESES:
            return f"({text})"
        case Slip.MISSPELLED_HEAD:
            # The first two letters change places: (assert ...) becomes (sasert ...).
            return f"({text[2]}{text[1]}{text[3:]}"
        case Slip.COMMA_AFTER_HEAD:
            # (pop 1) becomes (pop, 1).
            return re.sub(r"(?=[ )])", ",", text, count=1)
        case Slip.COMMA_AFTER_NAME:
            # (declare-const x Int) becomes (declare-const x, Int). Without such a word, the comma comes last.
            return re.sub(r'^\(\S+ [^\s()|"]+|(?=\)\Z)', r"\g<0>,", text, count=1)


def write_as_meant(command: Command) -> str:
    if command.sort:
        return sorts.declaration(command.sort)
    texts = [terms.write(term) for term in command.terms]
    match command.head, command.symbols:
        case "declare-fun", [symbol] if not symbol.parameters:
            return f"(declare-const {symbol.name} {symbol.sort.text})"
        case "declare-fun", [symbol]:
            parameters = " ".join(parameter.sort.text for parameter in symbol.parameters)
            return f"(declare-fun {symbol.name} ({parameters}) {symbol.sort.text})"
        case "define-fun" | "define-fun-rec", [symbol]:
            return f"({command.head} {signature(symbol)} {texts[0]})"
        case "define-funs-rec", symbols:
            signatures = " ".join(f"({signature(symbol)})" for symbol in symbols)
            return f"(define-funs-rec ({signatures}) ({' '.join(texts)}))"
        case "assert", [symbol]:
            return f"(assert (! {texts[0]} :named {symbol.name}))"
        case "check-sat-assuming" | "get-value", _:
            return f"({command.head} ({' '.join(texts)}))"
    return "(" + " ".join(word for word in [command.head, *texts, command.text] if word) + ")"


def write_commands(commands: Iterable[Command]) -> str:
    return "".join(write_command(command) + "\n" for command in commands)
