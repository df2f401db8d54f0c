"""The declarations of one session: which symbol stands for each Python name, and which scripts can use their own."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

from . import sexp
from .binders import free_among
from .declarations import Declaration, Definition, Signature, SymbolTable, expect_none_hidden
from .errors import BezoutError
from .names import HIDEABLE, RESERVED, built_ins, is_writable, renamed
from .nodes import ScriptText
from .sorts import SortRef


@dataclass(frozen=True)
class Mark:
    """A position in the history of a declarer. It stays valid in a successor that keeps the history up to it."""

    events: int
    """The length of the history."""
    equations: frozenset[str]
    """The recursive definitions that had been made."""


@dataclass
class _ScriptRecord:
    """The state of a script that was passed to `Declarer.meet`."""

    rank: int
    """How many scripts were passed to it before."""
    is_adopted: bool = False
    """Whether its declarations were made, so that its text can be used."""


@dataclass
class PendingText:
    """What has been written and is in no command yet. A declaration that is made now will stand before it."""

    operators: set[str] = field(default_factory=set)
    quotations: list[ScriptText] = field(default_factory=list)
    """The texts of scripts that have not been searched for operators yet. The search is seldom needed."""

    def used_among(self, names: set[str]) -> set[str]:
        """Those of `names` by which the text may mean a built-in."""
        while self.quotations:
            quotation = self.quotations.pop()
            self.operators |= quotation.captured_by(built_ins(sexp.symbols(quotation.text)))
        return names & self.operators


class Declarer:
    """Declares for one session, whose declarations are global."""

    def __init__(self, unused: frozenset[str] = frozenset()) -> None:
        """The operators `unused` will not be written, so a function may have the name of one."""
        self.commands: list[str] = []
        """What is still to be sent."""
        self.declarations: dict[str, Declaration] = {}
        """The declarations of the sorts and functions that Python has objects for, by each of their symbols."""
        self.functions: dict[str, Signature] = {}
        """The declared functions, by the name that the solver knows."""
        self.origins: dict[str, SymbolTable] = {}
        """For each symbol that a script has declared, the script from which later ones take it."""
        self._history: list[Declaration | SymbolTable] = []
        """The `declarations` and the scripts that were met, oldest first."""
        self._equations: frozenset[str] = frozenset()
        self._symbols: dict[Signature | SortRef, str] = {}
        self._declared: set[object] = set()
        """Functions, sorts, and the identities of the other declarations."""
        self._scripts: dict[SymbolTable, _ScriptRecord] = {}
        self._taken = set(RESERVED - unused)
        self._defined: set[str] = set()
        """The symbols of the definitions and labels that were sent. The solver allows no overload of those."""
        self._hidden: set[str] = set()
        """The built-in names that have been given another meaning."""
        self._pending = PendingText()
        self._operators: set[str] = set()
        """The built-in names that may have been written."""

    def sort(self, sort: SortRef) -> str:
        if sort._kind != "declared":
            return f"(Array {self.sort(sort.domain())} {self.sort(sort.range())})" if sort._parts else sort.name()
        if sort not in self._declared:
            symbol = self._symbol(sort)
            values = [Signature(name, (), sort, True) for name in sort._values]
            constructors = " ".join(f"({self._symbol(value)})" for value in values)
            command = f"(declare-datatype {symbol} ({constructors}))" if values else f"(declare-sort {symbol} 0)"
            self._declare(command, (sort, *values))
        return self._symbols[sort]

    def _declare(self, command: str, meanings: tuple[Signature | SortRef, ...]) -> None:
        symbols = tuple(sexp.unquote(self._symbols[meaning]) for meaning in meanings)
        self._expect_no_capture(symbols)
        self._declared.add(meanings[0])
        own_operators = frozenset(free_among(self._hidden, command).difference(symbols))
        declaration = Declaration(command, symbols, meanings, own_operators=own_operators)
        self._hidden |= built_ins(symbols)
        self.commands.append(command)
        self._history.append(declaration)
        for symbol, meaning in zip(symbols, meanings, strict=True):
            self.declarations[symbol] = declaration
            if isinstance(meaning, Signature):
                self.functions[symbol] = meaning

    def _expect_no_capture(self, symbols: Iterable[str]) -> None:
        """Raises an error if declaring `symbols` would hide a built-in that the pending text uses."""
        if names := built_ins(symbols) - self._hidden:
            expect_none_hidden(self._pending.used_among(names))

    def _define(self, declaration: Declaration) -> None:
        """Makes a declaration for which Python has no objects, unless it is made already."""
        if declaration.identity() not in self._declared:
            self._declared.add(declaration.identity())
            self.commands.append(declaration.text)
            if declaration.definition is not Definition.NONE:
                self._defined.update(declaration.symbols)
            if declaration.definition is Definition.RECURSIVE:
                self._equations |= {declaration.text}

    def _declare_meaning(self, meaning: Signature | SortRef) -> None:
        if isinstance(meaning, SortRef):
            self.sort(meaning)
        else:
            self._function(meaning)

    def _symbol(self, owner: Signature | SortRef) -> str:
        """Its name, unless that is taken or cannot be quoted."""
        if owner not in self._symbols:
            symbol = owner.name()
            number = len(self._symbols)
            if not is_writable(symbol):
                symbol = renamed(owner.name(), number)
            while symbol in self._taken:
                number += 1
                symbol = renamed(owner.name(), number)
            self._assign(owner, symbol)
        return self._symbols[owner]

    def _assign(self, owner: Signature | SortRef, symbol: str) -> None:
        self._taken.add(symbol)
        self._symbols[owner] = sexp.quote(symbol)

    def _function(self, function: Signature) -> str:
        if function not in self._declared:
            if function._is_value and not function._range._values:
                raise BezoutError(f"{function} is an element of one model, so it cannot be part of an assertion")
            domain, result = " ".join(map(self.sort, function._domain)), self.sort(function._range)
            if function._is_value:
                self._declared.add(function)
            else:
                self._declare(f"(declare-fun {self._symbol(function)} ({domain}) {result})", (function,))
        return self._symbols[function]

    def meet(self, source: SymbolTable) -> bool:
        """Makes the declarations of a script if each can have its own symbol here, and tells whether they are made."""
        if source not in self._scripts:
            self._history.append(source)
            self._scripts[source] = _ScriptRecord(rank=len(self._scripts))
            contradicted = {symbol for symbol in source.places if self.is_contradicted(symbol, source)}
            # A repeated definition may depend on a contradicted symbol, and so mean something else. Uses are not
            # traced: a script with any contradiction becomes the origin only of its new symbols.
            for symbol in source.places.keys() - contradicted:
                if contradicted and symbol in self.origins:
                    continue
                self.origins[symbol] = source
            if not self._clashes(source) and not self._captured_in(source):
                self._adopt(source)
        return self._scripts[source].is_adopted

    def origins_of(self, symbols: set[str]) -> list[SymbolTable]:
        """The scripts that these symbols come from, oldest first."""
        found = {self.origins[symbol] for symbol in symbols if symbol in self.origins}
        return sorted(found, key=lambda source: self._scripts[source].rank)

    def is_contradicted(self, symbol: str, source: SymbolTable) -> bool:
        """Whether `source` declares `symbol` differently from before.

        Two declarations that both have Python objects do not conflict, since one can be renamed.
        """
        if symbol in self.origins:
            known = self.origins[symbol].declarations_of(symbol)
        elif symbol in self.declarations:
            known = [self.declarations[symbol]]
        else:
            return False
        own = source.declarations_of(symbol)
        if all(declaration.meanings for declaration in [*known, *own]):
            return False
        identities = {declaration.identity() for declaration in own}
        return any(declaration.identity() not in identities for declaration in known)

    def _clashes(self, source: SymbolTable) -> set[str]:
        """The symbols of a script that mean something else here, or that it gives several meanings."""
        found = {symbol for symbol, places in source.places.items() if len(places) > 1}
        for declaration in source.declarations:
            if not declaration.meanings and declaration.identity() not in self._declared:
                found.update(self._taken.intersection(declaration.symbols))
            for symbol, meaning in zip(declaration.symbols, declaration.meanings, strict=False):
                if meaning in self._symbols:
                    is_free = sexp.unquote(self._symbols[meaning]) == symbol
                else:
                    # The names of shared terms start with `@`.
                    is_free = symbol not in self._taken and not symbol.startswith("@")
                if not is_free:
                    found.add(symbol)
        return found

    def _captured_in(self, source: SymbolTable) -> set[str]:
        """The hidden names by which a declaration of the script, that is not made yet, may mean a built-in."""
        if not self._hidden:
            return set()
        found: set[str] = set()
        for declaration in source.declarations:
            key = declaration.meanings[0] if declaration.meanings else declaration.identity()
            if key not in self._declared:
                found |= declaration.captured_by(self._hidden)
        return found

    def _prepare_alias(self, declaration: Declaration) -> Declaration | None:
        """A macro that lets a script's text use a renamed function, such as `(define-fun rem () Int rem!renamed!1)`.

        The function is declared if it was not yet. There is no macro unless it has a built-in's name and was renamed.
        """
        match declaration.symbols, declaration.meanings:
            case [symbol], [Signature() as function] if symbol in RESERVED and function in self._symbols:
                current_symbol = self._function(function)
            case _:
                return None
        if sexp.unquote(current_symbol) == symbol:
            return None
        parameters = " ".join(f"(p{place} {self.sort(sort)})" for place, sort in enumerate(function._domain))
        arguments = " ".join(f"p{place}" for place in range(len(function._domain)))
        body = f"({current_symbol} {arguments})" if arguments else current_symbol
        text = f"(define-fun {symbol} ({parameters}) {self.sort(function._range)} {body})"
        return Declaration(text, (symbol,), definition=Definition.MACRO)

    def _adopt(self, source: SymbolTable) -> None:
        self._expect_no_capture(source.hidden)
        for declaration in source.declarations:
            if alias := self._prepare_alias(declaration):
                self._define(alias)
            elif declaration.meanings:
                for symbol, meaning in zip(declaration.symbols, declaration.meanings, strict=True):
                    self._assign(meaning, symbol)
                self._declare_meaning(declaration.meanings[0])
            else:
                self._taken.update(declaration.symbols)
                self._define(declaration)
            self._hidden |= built_ins(declaration.symbols)
        self._scripts[source].is_adopted = True
        self._operators |= HIDEABLE

    def _insist_on(self, source: SymbolTable) -> None:
        """Makes the declarations of a script whose text is needed. They may hide built-in names, but no others."""
        expect_none_hidden(self._captured_in(source))
        clashes = self._clashes(source)
        for given in source.declarations:
            # An alias has no meanings, so it is judged as a definition.
            declaration = self._prepare_alias(given) or given
            for symbol, meaning in zip(declaration.symbols, declaration.meanings, strict=False):
                can_hide = symbol in RESERVED and meaning not in self._symbols and symbol not in self._defined
                if symbol in clashes and not can_hide:
                    raise BezoutError(f"the script declares {meaning}, but that name is taken or reserved")
            if declaration.definition is not Definition.NONE and declaration.identity() not in self._declared:
                for symbol in declaration.symbols:
                    if symbol in self._defined or symbol in self.functions or symbol in self._hidden:
                        raise BezoutError(f"the script defines {symbol}, but that name is taken")
        self._adopt(source)

    def mark(self) -> Mark:
        return Mark(len(self._history), self._equations)

    def has_scripts_since(self, mark: Mark) -> bool:
        return any(isinstance(event, SymbolTable) for event in self._history[mark.events :])

    def has_equations_since(self, mark: Mark) -> bool:
        return self._equations != mark.equations

    def successor(self, mark: Mark, keeps_names: bool) -> Self:
        """A declarer for a new session, without the functions defined since `mark`.

        If it `keeps_names`, it knows all else that was declared since then. Otherwise it is as this one was at `mark`.
        """
        successor = type(self)()
        for meaning, symbol in self._symbols.items():
            # A built-in name is hidden only once an assertion needs that, since earlier ones may use the operator.
            if sexp.unquote(symbol) not in RESERVED:
                successor._assign(meaning, sexp.unquote(symbol))
        history = self._history[: mark.events]
        if keeps_names:
            for event in self._history[mark.events :]:
                history.append(event.without_definitions() if isinstance(event, SymbolTable) else event)
        for event in history:
            if isinstance(event, SymbolTable):
                successor.meet(event)
            # What a script has declared comes with that script.
            elif event.symbols[0] not in successor.origins and RESERVED.isdisjoint(event.symbols):
                successor._declare_meaning(event.meanings[0])
        # The events keep their places, so that earlier marks stay true.
        successor._history = history
        return successor
