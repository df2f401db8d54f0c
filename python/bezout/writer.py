"""Terms as SMT-LIB text, with the declarations that they need.

A heavy term is written once and gets a name, so the text is linear in the size of a term even where parts are shared.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from hashlib import blake2b

from . import sexp
from .errors import BezoutError
from .sorts import SortRef
from .terms import MAX_LIGHT, ExprRef, FuncDeclRef, Head, QuantifierRef, Quotation, Source

_BUILT_IN = (
    "true false not and or xor => = distinct ite < <= > >= + - * / ** ^ div mod rem abs gcd lcm divides div0 mod0 "
    "select store const is ! _ as let match par forall exists lambda Int Bool Real Array"
)
_RESERVED = frozenset(_BUILT_IN.split())


@dataclass
class _Scope:
    """The top level, where names are definitions, or the body of a quantifier, where they are `let`s."""

    bound: frozenset[Head] = frozenset()
    lets: list[str] | None = None
    names: dict[int, tuple[ExprRef, str]] = field(default_factory=dict)
    """By the `id` of a heavy term or a leaf, which is kept alive here."""
    bodies: dict[int, _Scope] = field(default_factory=dict)


class Writer:
    """Writes for one session, whose declarations are global."""

    def __init__(self) -> None:
        self.commands: list[str] = []
        """What is still to be sent."""
        self.declarations: list[str] = []
        self.functions: dict[str, FuncDeclRef] = {}
        """Those that are declared, by the name that the solver knows."""
        self.sorts: dict[str, SortRef] = {}
        self._symbols: dict[FuncDeclRef | SortRef, str] = {}
        self._declared: set[FuncDeclRef | Source | str] = set()
        self._taken = set(_RESERVED)
        self._hidden: set[str] = set()
        """The built-in names that a script has declared for itself."""
        self._top = _Scope()
        self._lets = 0

    def term(self, root: ExprRef) -> str:
        missing: list[tuple[ExprRef, _Scope]] = []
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
        if sort not in self._symbols:
            symbol = self._symbol(sort)
            self.sorts[sexp.unquote(symbol)] = sort
            values = {
                self._symbol(value): value for name in sort._values for value in [FuncDeclRef(name, (), sort, True)]
            }
            self.functions |= {sexp.unquote(name): value for name, value in values.items()}
            constructors = " ".join(f"({name})" for name in values)
            self._declare(f"(declare-datatype {symbol} ({constructors}))" if values else f"(declare-sort {symbol} 0)")
        return self._symbols[sort]

    def has(self, declaration: FuncDeclRef | SortRef | str) -> bool:
        """Whether a function, a sort, or the command with this text has been declared."""
        return declaration in (self._symbols if isinstance(declaration, SortRef) else self._declared)

    def _declare(self, command: str) -> None:
        self.commands.append(command)
        self.declarations.append(command)

    def _define(self, command: str) -> None:
        if command not in self._declared:
            self._declared.add(command)
            self._declare(command)

    def _symbol(self, owner: FuncDeclRef | SortRef) -> str:
        """Its name, unless that is taken or cannot be quoted."""
        if owner not in self._symbols:
            name = re.sub(r"^[@.]|[|\\\x00-\x1f\x7f\ud800-\udfff]", "_", owner.name())
            while name in self._taken:
                name += f"!{len(self._symbols)}"
            self._taken.add(name)
            self._symbols[owner] = sexp.quote(name)
        return self._symbols[owner]

    def _function(self, function: FuncDeclRef) -> str:
        if function not in self._declared:
            if function._is_value and not function._range._values:
                raise BezoutError(f"{function} is an element of one model, so it cannot be part of an assertion")
            domain, result = " ".join(map(self.sort, function._domain)), self.sort(function._range)
            self._declared.add(function)
            self.functions[sexp.unquote(self._symbol(function))] = function
            if not function._is_value:
                self._declare(f"(declare-fun {self._symbols[function]} ({domain}) {result})")
        return self._symbols[function]

    def adopt(self, source: Source) -> None:
        """Makes the declarations of a script. Its text is not changed, so they must have their own names."""
        if source in self._declared:
            return
        for item in source.declarations:
            if isinstance(item, tuple):
                self._hidden.update(name for name in item[1] if name in _RESERVED)
                self._taken.update(item[1])
                self._define(item[0])
                continue
            if isinstance(item, FuncDeclRef) and item.name() in _RESERVED:
                self._hidden.add(item.name())
                self._symbols.setdefault(item, item.name())
            symbol = self.sort(item) if isinstance(item, SortRef) else self._function(item)
            if sexp.unquote(symbol) != item.name():
                raise BezoutError(f"the script declares {item}, but that name is taken or reserved")
        self._declared.add(source)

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

    def _spell(self, term: ExprRef, scope: _Scope, missing: list[tuple[ExprRef, _Scope]]) -> str:
        """The text of `term`, which is of no use if any heavy parts of it are added to `missing`."""
        head = term._head
        if isinstance(head, int):
            return scope.names.setdefault(id(term), (term, sexp.numeral(head)))[1]
        if isinstance(term, QuantifierRef):
            return self._quantifier(term, scope, missing)
        if isinstance(head, Quotation):
            if scope.bound:
                raise BezoutError("a term that was read from a script cannot be put under a quantifier")
            self.adopt(head.source)
            return head.text
        if isinstance(head, FuncDeclRef):
            head = self._symbol(head) if scope.bound and head in scope.bound else self._function(head)
        elif head in self._hidden:
            raise BezoutError(f"a script has declared its own {head}, which hides the built-in one")
        elif head == "const":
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

    def _quantifier(self, term: ExprRef, scope: _Scope, missing: list[tuple[ExprRef, _Scope]]) -> str:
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
