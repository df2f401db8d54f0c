"""Sorts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from . import sexp
from .errors import BezoutError
from .sexp import Sexp

_MAX_PARTS = 200
_MAX_SORT_TEXT = 1000


@dataclass(frozen=True, repr=False)
class SortRef:
    """A sort. Two with the same name and parts are equal."""

    _kind: Literal["built-in", "declared", "foreign"]
    _name: str
    _parts: tuple[SortRef, ...] = ()
    _values: tuple[str, ...] = ()
    _size: int = 1

    def name(self) -> str:
        return self._name

    def domain(self) -> SortRef:
        """The indices of an array."""
        return self._part(0)

    def range(self) -> SortRef:
        """The elements of an array."""
        return self._part(1)

    def _part(self, place: int) -> SortRef:
        if not self._parts:
            raise BezoutError(f"expected an array, not {self}")
        return self._parts[place]

    def _is_foreign(self) -> bool:
        """Whether it holds a sort that only a script can name."""
        return self._kind == "foreign" or any(part._is_foreign() for part in self._parts)

    def __repr__(self) -> str:
        return f"Array{self._parts}" if self._parts else self._name


INT, BOOL = SortRef("built-in", "Int"), SortRef("built-in", "Bool")


def expect_sort(sort: object) -> SortRef:
    if not isinstance(sort, SortRef):
        raise BezoutError(f"expected a sort such as IntSort(), not {sort!r}")
    return sort


def IntSort() -> SortRef:
    """The integers."""
    return INT


def BoolSort() -> SortRef:
    """The truth values."""
    return BOOL


def ArraySort(index: SortRef, element: SortRef) -> SortRef:
    """The arrays that have an `element` at each `index`."""
    size = 1 + expect_sort(index)._size + expect_sort(element)._size
    if size > _MAX_PARTS:
        raise BezoutError(f"limit exceeded: a sort has more than {_MAX_PARTS} parts")
    return SortRef("built-in", "Array", (index, element), _size=size)


def DeclareSort(name: str) -> SortRef:
    """A sort of which nothing is known but that it has values."""
    return SortRef("declared", str(name))


def _placeholder(position: int) -> SortRef:
    """What stands for a parameter in the body of a `define-sort`. No script can name it."""
    return SortRef("built-in", f"|{position}")


def _instance(body: SortRef, arguments: dict[SortRef, SortRef]) -> SortRef:
    """The body of a `define-sort`, with these sorts in place of its placeholders."""
    if body._parts:
        return ArraySort(_instance(body.domain(), arguments), _instance(body.range(), arguments))
    return arguments.get(body, body)


def define_sort(name: str, parameters: list[Sexp], text: Sexp, declared: dict[str, SortRef]) -> None:
    """Adds to `declared` what a `define-sort` names."""
    placeholders = {sexp.unquote(parameter): _placeholder(i) for i, parameter in enumerate(parameters)}
    body = read_sort(text, declared | placeholders if placeholders else declared)
    # A foreign sort is only its text, in which no parameter can be replaced. So the new name stays foreign too.
    if not (parameters and body._is_foreign()):
        declared[name] = body


def read_sort(text: Sexp, declared: dict[str, SortRef]) -> SortRef:
    """The sort that a script means by `text`, where it has these names for sorts."""
    written = sexp.write(text)
    match text:
        case ["Array", index, element] if len(written) < _MAX_SORT_TEXT:
            return ArraySort(read_sort(index, declared), read_sort(element, declared))
        case [str(name), *parts] if sexp.unquote(name) in declared and len(written) < _MAX_SORT_TEXT:
            arguments = {_placeholder(i): read_sort(part, declared) for i, part in enumerate(parts)}
            return _instance(declared[sexp.unquote(name)], arguments)
        case str() if sexp.unquote(text) in ("Int", "Bool") and sexp.unquote(text) not in declared:
            return INT if sexp.unquote(text) == "Int" else BOOL
    return declared.get(sexp.unquote(text)) or SortRef("foreign", written)
