"""What is declared and asserted at one point of a script, by the rules of the standard."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from . import sorts
from .commands import OBJECTIVES, RECURSIVE, Command, Symbol
from .sorts import Sort
from .terms import Kind, Term


class IllFormed(Exception):
    """A command uses what is not in scope, or declares what already is."""


@dataclass
class Level:
    declarations: list[Command] = field(default_factory=list)
    statements: list[Command] = field(default_factory=list)  # Assertions and objectives.


class Scopes:
    def __init__(self) -> None:
        self.levels = [Level()]
        self.options: set[str] = set()
        self.symbols: dict[str, Symbol] = {}
        self.sorts: dict[str, Sort] = {}

    @property
    def depth(self) -> int:
        return len(self.levels) - 1

    @property
    def is_global(self) -> bool:
        return ":global-declarations true" in self.options

    def declarations(self) -> list[Command]:
        return [command for level in self.levels for command in level.declarations]

    def statements(self) -> list[Command]:
        return [command for level in self.levels for command in level.statements]

    def run(self, command: Command) -> None:
        """Follows one command. It raises IllFormed if a solver should refuse the command."""
        if command.head == "set-option":
            self.options.add(command.text)
        elif command.head == "push":
            self.levels += [Level() for _ in range(int(command.text))]
        elif command.head == "pop":
            if int(command.text) > self.depth:
                raise IllFormed("no scope is open")
            self.keep(self.levels[: len(self.levels) - int(command.text)])
        elif command.head == "reset-assertions":
            self.keep([Level(self.levels[0].declarations if self.is_global else [])])
        elif command.head == "reset":
            self.options = set()
            self.keep([Level()])
        elif command.sort:
            self.declare_sort(command, command.sort)
        elif command.symbols:
            self.declare_symbols(command)
        elif not all(self.accepts(term, {}) for term in command.terms):
            raise IllFormed(f"{command.head} uses an unknown name")
        if command.head == "assert" or command.head in OBJECTIVES:
            self.levels[-1].statements.append(command)

    def keep(self, levels: list[Level]) -> None:
        self.levels = levels
        declarations = self.declarations()
        self.symbols = {symbol.name: symbol for command in declarations for symbol in command.symbols}
        self.sorts = {command.sort.name: command.sort for command in declarations if command.sort}

    def record(self, declaration: Command) -> None:
        self.levels[0 if self.is_global else -1].declarations.append(declaration)

    def declare_sort(self, command: Command, sort: Sort) -> None:
        if sort.name in self.sorts:
            raise IllFormed(f"{sort.name} is declared twice")
        self.sorts[sort.name] = sort
        if not self.knows(sort):
            raise IllFormed(f"{sort.name} uses an unknown sort")
        self.record(command)

    def declare_symbols(self, command: Command) -> None:
        for symbol in command.symbols:
            used = [symbol.sort, *(parameter.sort for parameter in symbol.parameters)]
            if symbol.name in self.symbols or not all(self.knows(sort) for sort in used):
                raise IllFormed(f"{symbol.name} cannot be declared")
        declared = {symbol.name: symbol for symbol in command.symbols}
        if command.head in RECURSIVE:
            self.symbols |= declared
        for symbol, body in zip(command.symbols, command.terms, strict=False):
            if not self.accepts(body, {parameter.name: parameter.sort for parameter in symbol.parameters}):
                raise IllFormed(f"{symbol.name} uses an unknown name")
        self.symbols |= declared
        self.record(command)

    def knows(self, sort: Sort) -> bool:
        if not sort.is_declared and not sort.parameters:
            return True
        for part in sorts.parts(sort):
            if part.is_declared and (part.name not in self.sorts or self.sorts[part.name].datatype != part.datatype):
                return False
        return True

    def accepts(self, term: Term, bound: Mapping[str, Sort]) -> bool:
        """Whether each name in the term is in scope here, with the sorts that the term expects."""
        if term.kind is Kind.NAME:
            if not self.resolves(term, bound):
                return False
        elif not self.knows(term.sort) or not all(self.knows(variable.sort) for variable in term.variables):
            return False
        for position, argument in enumerate(term.arguments):
            inner = bound
            if variables := term.bound_in(position):
                inner = {**bound, **{variable.name: variable.sort for variable in variables}}
            if not self.accepts(argument, inner):
                return False
        return True

    def resolves(self, term: Term, bound: Mapping[str, Sort]) -> bool:
        if term.head in bound:
            return not term.arguments and bound[term.head] == term.sort
        symbol = self.symbols.get(term.head)
        if symbol is None or symbol.sort != term.sort:
            return False
        return [parameter.sort for parameter in symbol.parameters] == [argument.sort for argument in term.arguments]
