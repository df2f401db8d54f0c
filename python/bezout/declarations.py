"""Declared functions, the commands that declare them, and the table of those that a script has made."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass, field
from enum import Enum, auto

from .binders import free_among
from .errors import BezoutError
from .names import built_ins
from .sorts import SortRef


def hiding_error(name: str) -> BezoutError:
    return BezoutError(f"a script or a term has declared its own {name}, which hides the built-in one")


def expect_none_hidden(names: Set[str]) -> None:
    """Raises an error if there are any `names`, which are built-ins that are both needed and hidden."""
    if names:
        raise hiding_error(min(names))


@dataclass(frozen=True, repr=False, eq=False)
class Signature:
    """The name and the sorts that identify a function or a constant. `FuncDeclRef` adds the means to apply it."""

    _name: str
    _domain: tuple[SortRef, ...]
    _range: SortRef
    _is_value: bool = False
    """Whether it is a value of an enumeration, or an element of a model."""

    def name(self) -> str:
        return self._name

    def arity(self) -> int:
        return len(self._domain)

    def domain(self, place: int) -> SortRef:
        return self._domain[place]

    def range(self) -> SortRef:
        return self._range

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Signature):
            return NotImplemented
        own = (self._name, self._domain, self._range, self._is_value)
        return own == (other._name, other._domain, other._range, other._is_value)

    def __hash__(self) -> int:
        return hash(self._name)

    def __repr__(self) -> str:
        return self._name


class Definition(Enum):
    """Whether a command says what its functions are, and how."""

    NONE = auto()
    MACRO = auto()
    RECURSIVE = auto()


@dataclass(frozen=True)
class Declaration:
    """A command that gives some symbols their meanings."""

    text: str
    symbols: tuple[str, ...]
    meanings: tuple[Signature | SortRef, ...] = ()
    """One for each symbol, or none at all if Python has no objects for them, as with a definition."""
    definition: Definition = Definition.NONE
    own_operators: frozenset[str] = frozenset()
    """The built-in names in the text that its script had declared for itself."""

    def identity(self) -> object:
        """Something that is equal for two commands that do the same."""
        return (self.symbols, self.meanings) if self.meanings else (self.text, self.own_operators)

    def captured_by(self, hidden: Set[str]) -> set[str]:
        """Those of the `hidden` names by which the command may mean a built-in."""
        return free_among(hidden, self.text).difference(self.own_operators, self.symbols)


@dataclass(eq=False)
class SymbolTable:
    """The declarations of a script, after those of earlier ones that it needs."""

    declarations: list[Declaration] = field(default_factory=list)
    places: dict[str, list[int]] = field(default_factory=dict)
    """For each symbol, where its declarations are in that list."""
    sorts: dict[str, SortRef] = field(default_factory=dict)
    hidden: set[str] = field(default_factory=set)
    """The built-in names among the symbols."""
    has_equations: bool = False
    """Whether there is a recursive definition."""

    def declarations_of(self, symbol: str) -> list[Declaration]:
        return [self.declarations[place] for place in self.places.get(symbol, [])]

    def add(self, declaration: Declaration) -> None:
        """Appends a declaration, unless it is here already."""
        rivals = self.declarations_of(declaration.symbols[0]) if declaration.symbols else []
        if any(rival.identity() == declaration.identity() for rival in rivals):
            return
        expect_none_hidden(declaration.captured_by(self.hidden))
        self.hidden |= built_ins(declaration.symbols)
        self.has_equations |= declaration.definition is Definition.RECURSIVE
        for symbol in declaration.symbols:
            self.places.setdefault(symbol, []).append(len(self.declarations))
        self.declarations.append(declaration)
        if declaration.meanings and isinstance(declaration.meanings[0], SortRef):
            self.sorts[declaration.symbols[0]] = declaration.meanings[0]

    def without_definitions(self) -> SymbolTable:
        """The same sorts and declared functions, with none of the defined functions."""
        table = SymbolTable(sorts=dict(self.sorts))
        for declaration in self.declarations:
            if declaration.definition is Definition.NONE:
                table.add(declaration)
        return table
