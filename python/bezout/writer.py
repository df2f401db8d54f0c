"""Terms as SMT-LIB text, with the declarations that they need.

A heavy term is written once and gets a name, so the text is linear in the size of a term even where parts are shared.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import TypeAlias

from . import sexp
from .errors import BezoutError
from .names import HIDEABLE, RESERVED, is_writable, renamed
from .quotations import Declaration, Definition, Quotation, Source
from .sorts import SortRef
from .terms import MAX_LIGHT, ExprRef, FuncDeclRef, Head, QuantifierRef


@dataclass
class _Scope:
    """The top level, where names are definitions, or the body of a quantifier, where they are `let`s."""

    bound: frozenset[Head] = frozenset()
    lets: list[str] | None = None
    names: dict[int, tuple[ExprRef, str]] = field(default_factory=dict)
    """By the `id` of a heavy term or a leaf, which is kept alive here."""
    bodies: dict[int, _Scope] = field(default_factory=dict)


_Missing: TypeAlias = list[tuple[ExprRef, _Scope]]
"""The heavy terms that need names before some other can be written."""


class Writer:
    """Writes for one session, whose declarations are global."""

    def __init__(self, unused: frozenset[str] = frozenset()) -> None:
        """The operators `unused` will not be written, so a function may have the name of one."""
        self.commands: list[str] = []
        """What is still to be sent."""
        self.declarations: list[Declaration] = []
        """Those of the sorts and the functions that Python has objects for."""
        self.functions: dict[str, FuncDeclRef] = {}
        """Those that are declared, by the name that the solver knows."""
        self.origins: dict[str, Source] = {}
        """For each symbol that a script has declared, the last such script."""
        self.history: list[Declaration | Source] = []
        """The `declarations` and the scripts that were met, in the order in which they took their symbols."""
        self._symbols: dict[FuncDeclRef | SortRef, str] = {}
        self._declared: set[FuncDeclRef | SortRef | str] = set()
        self._is_adopted: dict[Source, bool] = {}
        """For each script that was met, whether its declarations were made, so that its text can be used."""
        self._taken = set(RESERVED - unused)
        self._hidden: set[str] = set()
        """The built-in names that a script has declared for itself."""
        self._operators: set[str] = set()
        """The built-in names that may have been written."""
        self._top = _Scope()
        self._lets = 0

    def term(self, root: ExprRef) -> str:
        missing: _Missing = []
        text = self._spell(root, self._top, missing) if root._weight <= MAX_LIGHT else None
        return self._in_scope(root, self._top) if text is None or missing else text

    def closed(self, root: ExprRef) -> str:
        """The text of a term that uses no definition."""
        lets: list[str] = []
        body = self._in_scope(root, _Scope(lets=lets))
        return "".join(lets) + body + ")" * len(lets)

    def sort(self, sort: SortRef) -> str:
        if sort._kind != "declared":
            return f"(Array {self.sort(sort.domain())} {self.sort(sort.range())})" if sort._parts else sort.name()
        if sort not in self._declared:
            self._declared.add(sort)
            symbol = self._symbol(sort)
            values = [FuncDeclRef(name, (), sort, True) for name in sort._values]
            constructors = " ".join(f"({self._symbol(value)})" for value in values)
            command = f"(declare-datatype {symbol} ({constructors}))" if values else f"(declare-sort {symbol} 0)"
            self._declare(command, (sort, *values))
        return self._symbols[sort]

    def _declare(self, command: str, meanings: tuple[FuncDeclRef | SortRef, ...]) -> None:
        symbols = tuple(sexp.unquote(self._symbols[meaning]) for meaning in meanings)
        self.commands.append(command)
        self.declarations.append(Declaration(command, symbols, meanings))
        self.history.append(self.declarations[-1])
        for symbol, meaning in zip(symbols, meanings, strict=True):
            if isinstance(meaning, FuncDeclRef):
                self.functions[symbol] = meaning

    def _define(self, command: str) -> None:
        if command not in self._declared:
            self._declared.add(command)
            self.commands.append(command)

    def has_recursion_since(self, mark: int) -> bool:
        """Whether a script with a recursive definition was met after the first `mark` events of the history."""
        sources = (event for event in self.history[mark:] if isinstance(event, Source))
        return any(each.definition is Definition.RECURSIVE for source in sources for each in source.declarations)

    def successor(self, mark: int) -> Writer:
        """A writer for a new session, which knows the same names but not the functions defined since `mark`."""
        writer = Writer()
        history = list(self.history)
        for place, event in enumerate(history):
            if isinstance(event, Source):
                source = history[place] = event if place < mark else event.without_definitions()
                writer.meet(source)
            # What a script has declared comes with that script.
            elif event.symbols[0] not in writer.origins:
                writer._declare_meaning(event.meanings[0])
        # The events keep their places, so that earlier marks stay true.
        writer.history = history
        return writer

    def _declare_meaning(self, meaning: FuncDeclRef | SortRef) -> None:
        if isinstance(meaning, SortRef):
            self.sort(meaning)
        else:
            self._function(meaning)

    def _symbol(self, owner: FuncDeclRef | SortRef) -> str:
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

    def _assign(self, owner: FuncDeclRef | SortRef, symbol: str) -> None:
        self._taken.add(symbol)
        self._symbols[owner] = sexp.quote(symbol)

    def _function(self, function: FuncDeclRef) -> str:
        if function not in self._declared:
            if function._is_value and not function._range._values:
                raise BezoutError(f"{function} is an element of one model, so it cannot be part of an assertion")
            domain, result = " ".join(map(self.sort, function._domain)), self.sort(function._range)
            self._declared.add(function)
            if not function._is_value:
                self._declare(f"(declare-fun {self._symbol(function)} ({domain}) {result})", (function,))
        return self._symbols[function]

    def meet(self, source: Source) -> bool:
        """Makes the declarations of a script if each can have its own symbol here, and tells whether they are made."""
        if source not in self._is_adopted:
            self.history.append(source)
            self.origins.update(dict.fromkeys(source.places, source))
            self._is_adopted[source] = False
            if not self._clashes(source):
                self._adopt(source)
        return self._is_adopted[source]

    def _clashes(self, source: Source) -> set[str]:
        """The symbols of a script that mean something else here, or that it gives several meanings."""
        found = {symbol for symbol, places in source.places.items() if len(places) > 1}
        for declaration in source.declarations:
            if not declaration.meanings and declaration.text not in self._declared:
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

    def _adopt(self, source: Source) -> None:
        for declaration in source.declarations:
            if not declaration.meanings:
                self._taken.update(declaration.symbols)
                self._define(declaration.text)
                continue
            for symbol, meaning in zip(declaration.symbols, declaration.meanings, strict=True):
                self._assign(meaning, symbol)
            self._declare_meaning(declaration.meanings[0])
        self._is_adopted[source] = True
        self._operators |= HIDEABLE

    def _insist_on(self, source: Source) -> None:
        """Makes the declarations of a script whose text is needed. They may hide built-in names, but no others."""
        clashes = self._clashes(source)
        for declaration in source.declarations:
            for symbol, meaning in zip(declaration.symbols, declaration.meanings, strict=False):
                if symbol in clashes and (symbol not in RESERVED or meaning in self._symbols):
                    raise BezoutError(f"the script declares {meaning}, but that name is taken or reserved")
        self._hidden |= clashes & RESERVED
        self._adopt(source)

    def _expect_visible(self, quotation: Quotation) -> None:
        """Checks that a script uses no built-in name that another one, or a later command of its own, has hidden."""
        source = quotation.source
        earlier = source.declarations[: quotation.visible]
        texts = [quotation.text, *(declaration.text for declaration in earlier if not declaration.meanings)]
        for name in self._hidden:
            if name in source.places and source.places[name][0] < quotation.visible:
                continue
            if any(name in text and name in sexp.symbols(text) for text in texts):
                raise BezoutError(f"a script has declared its own {name}, which hides the built-in one")

    def _quotation(self, term: ExprRef, quotation: Quotation, scope: _Scope, missing: _Missing) -> str:
        """A script's own text where that means the same here, and otherwise that of the term which it spells."""
        if self._hidden:
            self._expect_visible(quotation)
        if not scope.bound and self.meet(quotation.source):
            return quotation.text
        opened = term._opened()
        if opened is not term:
            if id(opened) not in scope.names:
                missing.append((opened, scope))
                return ""
            return scope.names[id(opened)][1]
        if scope.bound:
            raise BezoutError(f"{term} has a part that only a script can have, so it cannot be put under a quantifier")
        self._insist_on(quotation.source)
        if self._hidden:
            self._expect_visible(quotation)
        return quotation.text

    def _in_scope(self, root: ExprRef, outermost: _Scope) -> str:
        stack = [(root, outermost)]
        while True:
            term, scope = stack[-1]
            if id(term) in scope.names:
                stack.pop()
                if not stack:
                    return scope.names[id(term)][1]
                continue
            waiting = len(stack)
            text = self._spell(term, scope, stack)
            if len(stack) == waiting == 1:
                return text
            if len(stack) == waiting:
                scope.names[id(term)] = (term, self._name(text, term._sort, scope))

    def _name(self, text: str, sort: SortRef, scope: _Scope) -> str:
        if scope.lets is not None:
            self._lets += 1
            scope.lets.append(f"(let ((@{self._lets} {text})) ")
            return f"@{self._lets}"
        # A name that depends only on the text lets the scripts of several solvers be read into one.
        name = "@t" + blake2b(text.encode(errors="replace"), digest_size=12).hexdigest()
        self._define(f"(define-fun {name} () {self.sort(sort)} {text})")
        return name

    def _spell(self, term: ExprRef, scope: _Scope, missing: _Missing) -> str:
        """The text of `term`, which is of no use if any heavy parts of it are added to `missing`."""
        head = term._head
        if isinstance(head, int):
            return scope.names.setdefault(id(term), (term, sexp.numeral(head)))[1]
        if isinstance(term, QuantifierRef):
            return self._quantifier(term, scope, missing)
        if isinstance(head, Quotation):
            return self._quotation(term, head, scope, missing)
        if isinstance(head, FuncDeclRef):
            head = self._symbol(head) if scope.bound and head in scope.bound else self._function(head)
        elif head in self._hidden:
            raise BezoutError(f"a script has declared its own {head}, which hides the built-in one")
        elif head in HIDEABLE:
            self._operators.add(head)
            if head == "const":
                head = f"(as const {self.sort(term._sort)})"
        if not term._arguments:
            return scope.names.setdefault(id(term), (term, head))[1]
        parts = [head]
        for argument in term._arguments:
            if known := scope.names.get(id(argument)):
                parts.append(known[1])
            elif argument._weight <= MAX_LIGHT or argument._head == ":pattern":
                parts.append(self._spell(argument, scope, missing))
            else:
                missing.append((argument, scope))
        return f":pattern ({' '.join(parts[1:])})" if head == ":pattern" else f"({' '.join(parts)})"

    def _quantifier(self, term: ExprRef, scope: _Scope, missing: _Missing) -> str:
        *variables, body = term._arguments
        inner = scope.bodies.setdefault(id(term), _Scope(scope.bound | {variable._head for variable in variables}, []))
        waiting = len(missing)
        if isinstance(body, QuantifierRef) and id(body) not in inner.names:
            missing.append((body, inner))
            return ""
        text = inner.names[id(body)][1] if id(body) in inner.names else self._spell(body, inner, missing)
        if len(missing) > waiting:
            return ""
        lets = scope.bodies.pop(id(term)).lets or []
        pairs = " ".join(f"({self._symbol(variable.decl())} {self.sort(variable._sort)})" for variable in variables)
        return f"({term._head} ({pairs}) {''.join(lets)}{text}{')' * len(lets)})"


def with_own_names(write: Callable[[Writer], str]) -> str:
    """The text that `write` makes. A constant such as `gcd` has its own name there, unless the operator is needed."""
    writer = Writer()
    text = write(writer)
    unused = HIDEABLE - writer._operators
    if any(owner.name() in unused for owner in writer._symbols):
        return write(Writer(unused))
    return text
