"""SMT-LIB text: numerals, symbols, S-expressions, and the commands of a script."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

from .errors import BezoutError

Sexp: TypeAlias = "str | list[Sexp]"

_QUOTED = r'"[^"]*(?:""[^"]*)*"|\|[^|]*\||;[^\n\r]*'
_TOKEN = re.compile(_QUOTED + r'|[()]|[^\s()";|]+')
_STRUCTURE = re.compile(_QUOTED + r'|[()"|]')
_SIMPLE = re.compile(r"[A-Za-z~!$%^&*_+=<>?/][\w~!@$%^&*+=<>.?/-]*", re.ASCII)
_COMMAND = re.compile(r"assert|push|pop|reset|exit|echo|(check|declare|define|get|set|reset)-[a-z-]+")
_BLANK = re.compile(r"(?:[\s\ufeff]|;[^\n\r]*)*+")


def decimal(number: int) -> str:
    """Like `str`, which refuses numbers of more than 4,300 digits."""
    return str(number) if number.bit_length() < 2000 else format(Decimal(number), "f")


def numeral(number: int) -> str:
    return decimal(number) if number >= 0 else f"(- {decimal(-number)})"


def integer(sexp: Sexp) -> int:
    """The value of `5` or `(- 5)`."""
    return int(Decimal(sexp)) if isinstance(sexp, str) else -integer(sexp[1])


def quote(name: str) -> str:
    return name if _SIMPLE.fullmatch(name) and not _COMMAND.fullmatch(name) else f"|{name}|"


def unquote(symbol: Sexp) -> str:
    """The text of a symbol or a string."""
    text = write(symbol)
    return text[1:-1].replace('""', '"') if text.startswith('"') else text.strip("|")


def read(text: str) -> list[Sexp]:
    """The expressions of a text whose parentheses match."""
    stack: list[list[Sexp]] = [[]]
    for token in _TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token == ")":
            stack[-2].append(stack.pop())
        elif token[0] != ";":
            stack[-1].append(token)
    return stack[0]


def words(text: str) -> list[str]:
    """The tokens of a text without their bars, apart from parentheses, comments and strings."""
    return [token.strip("|") for token in _TOKEN.findall(text) if token[0] not in '();"']


def symbols(text: str) -> set[str]:
    return set(words(text))


def labels(text: str) -> tuple[str, ...]:
    """The names that a text gives to its terms with `:named`."""
    if ":named" not in text:
        return ()
    return tuple(name for keyword, name in itertools.pairwise(words(text)) if keyword == ":named")


def without_labels(text: str) -> str:
    """The text with each `:named` changed to an attribute that has no effect."""
    return _TOKEN.sub(lambda token: ":was-named" if token[0] == ":named" else token[0], text)


def write(sexp: Sexp) -> str:
    parts: list[str] = []
    stack = [sexp]
    while stack:
        item = stack.pop()
        if parts and parts[-1] != "(" and item != ")":
            parts.append(" ")
        if isinstance(item, list):
            stack += [")", *reversed(item)]
        parts.append(item if isinstance(item, str) else "(")
    return "".join(parts)


@dataclass(frozen=True)
class Command:
    """One command of a script."""

    name: str
    text: str
    argument: str
    """All that follows the name."""
    before: str
    """The spaces and comments since the last command."""

    def kept(self, is_kept: bool) -> str:
        """Its place in the script, left blank unless it `is_kept`, so that errors keep their positions."""
        return self.before + (self.text if is_kept else re.sub(r"[^\n\r]", " ", self.text))


def commands(script: str) -> Iterator[Command]:
    def error(place: int, why: str) -> BezoutError:
        line, column = script.count("\n", 0, place) + 1, place - script.rfind("\n", 0, place)
        return BezoutError(f"line {line} column {column}: {why}")

    def skip(place: int) -> int:
        blank = _BLANK.match(script, place)
        return blank.end() if blank else place

    end = 0
    while (start := skip(end)) < len(script):
        name, depth = _TOKEN.match(script, skip(start + 1)), 0
        if script[start] != "(":
            raise error(start, "expected a command")
        for mark in _STRUCTURE.finditer(script, start):
            if mark[0] in ('"', "|"):
                raise error(mark.start(), f"this {mark[0]} is never closed")
            depth += (mark[0] == "(") - (mark[0] == ")")
            if depth == 0:
                break
        if depth or name is None:
            raise error(start, "this ( is never closed")
        yield Command(name[0], script[start : mark.end()], script[name.end() : mark.start()], script[end:start])
        end = mark.end()
