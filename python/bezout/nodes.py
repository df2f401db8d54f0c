"""The plain structure of terms: a head, arguments and a sort.

Code that only reads terms, such as `writer`, works on this level. The classes of `terms` extend it with z3py's methods
and operators, some of which call that code.
"""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass
from typing import Self, TypeAlias, cast

from .binders import free_among
from .declarations import Signature, SymbolTable
from .sorts import SortRef

MAX_LIGHT = 24
"""A term of more nodes is *heavy*, and counts as one node in others. Recursion stops there, so it is shallow."""


@dataclass(frozen=True)
class ScriptText:
    """A term as a script has spelled it, and that script's declarations."""

    text: str
    source: SymbolTable
    visible: int
    """How many of the script's declarations come before the term."""
    is_implicit: bool = False
    """It is a `true` that is added to a script with recursion and no assertions, so that copies keep the equations."""

    def captured_by(self, hidden: Set[str]) -> set[str]:
        """Those of the `hidden` names by which the term may mean a built-in."""
        places = self.source.places
        return {name for name in free_among(hidden, self.text) if name not in places or places[name][0] >= self.visible}

    def expansion(self) -> Node | None:
        """The term that the text spells, unless Python has none for some part of it. `Quotation` implements this."""
        raise NotImplementedError


Head: TypeAlias = str | int | Signature | ScriptText
"""An SMT-LIB operator, the value of a numeral, a declared function, or a whole term."""


class Node:
    """A head that is applied to arguments."""

    __slots__ = ("_arguments", "_head", "_sort", "_weight")
    _weight: int
    """The number of nodes, in which a heavy argument counts as one."""
    _is_quantifier = False

    def __init__(self, head: Head, arguments: tuple[Node, ...], sort: SortRef) -> None:
        weight = 1
        for argument in arguments:
            weight += argument._weight if argument._weight <= MAX_LIGHT else 1
        self._head = head
        self._arguments = arguments
        self._sort = sort
        self._weight = weight

    def _opened(self) -> Self:
        """The term itself, or for one that is a script's text, what that spells if Python has terms for it."""
        if not isinstance(self._head, ScriptText):
            return self
        expansion = self._head.expansion()
        # The class of a term follows from its sort, and the expansion has the same sort.
        return self if expansion is None else cast(Self, expansion)
