"""Terms as SMT-LIB text, with the declarations that they need.

A heavy term is written once and gets a name, so the text is linear in the size of a term even where parts are shared.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from . import sexp
from .binders import free_among
from .declarations import Declaration, Signature, expect_none_hidden, hiding_error
from .declarer import Declarer, PendingText
from .errors import BezoutError
from .names import HIDEABLE, derived
from .nodes import MAX_LIGHT, Head, Node, ScriptText
from .sorts import SortRef


@dataclass
class _Scope:
    """The top level, where names are definitions, or the body of a quantifier, where they are `let`s."""

    bound: frozenset[Head] = frozenset()
    lets: list[str] | None = None
    names: dict[int, tuple[Node, str]] = field(default_factory=dict)
    """By the `id` of a heavy term or a leaf, which is kept alive here."""
    bodies: dict[int, _Scope] = field(default_factory=dict)


_Missing: TypeAlias = list[tuple[Node, _Scope]]
"""The heavy terms that need names before some other can be written."""


class Writer(Declarer):
    """Writes for one session."""

    def __init__(self, unused: frozenset[str] = frozenset()) -> None:
        super().__init__(unused)
        self._top = _Scope()
        self._lets = 0

    def term(self, root: Node) -> str:
        """The text of one term. Append its command before writing another term, or else use `terms`."""
        return self.terms([root])[0]

    def terms(self, roots: Sequence[Node]) -> list[str]:
        """The texts of terms that are sent together.

        The declarations for all of them come first, so it is an error if one hides a built-in that another uses.
        """
        try:
            return [self._term(root) for root in roots]
        finally:
            self._pending = PendingText()

    def _term(self, root: Node) -> str:
        missing: _Missing = []
        text = self._spell(root, self._top, missing) if root._weight <= MAX_LIGHT else None
        return self._in_scope(root, self._top) if text is None or missing else text

    def closed(self, root: Node) -> str:
        """The text of a term that uses no definition."""
        lets: list[str] = []
        body = self._in_scope(root, _Scope(lets=lets))
        return "".join(lets) + body + ")" * len(lets)

    def _quotation(self, term: Node, quotation: ScriptText, scope: _Scope, missing: _Missing) -> str:
        """A script's own text where that means the same here, and otherwise that of the term which it spells."""
        source = quotation.source
        if not scope.bound and self.meet(source) and not quotation.captured_by(self._hidden):
            return self._own_text(quotation)
        # The term lacks the script's recursive equations, which hold even if nothing applies their functions.
        opened = term._opened() if scope.bound or not source.has_equations else term
        if opened is not term:
            if id(opened) not in scope.names:
                missing.append((opened, scope))
                return ""
            return scope.names[id(opened)][1]
        if scope.bound:
            raise BezoutError(f"{term} has a part that only a script can have, so it cannot be put under a quantifier")
        self._insist_on(source)
        expect_none_hidden(quotation.captured_by(self._hidden))
        return self._own_text(quotation)

    def _own_text(self, quotation: ScriptText) -> str:
        """The text of a term whose script is adopted, and which needs no built-in that is hidden.

        A label can be given only once, and only if its name is free.
        """
        self._pending.quotations.append(quotation)
        labels = sexp.labels(quotation.text)
        if not self._taken.isdisjoint(labels):
            return sexp.without_labels(quotation.text)
        self._taken.update(labels)
        self._defined.update(labels)
        return quotation.text

    def _in_scope(self, root: Node, outermost: _Scope) -> str:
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
        # The same text means something else once a built-in in it is hidden.
        name = derived("@t", " ".join([text, *sorted(free_among(self._hidden, text))]))
        definition = Declaration(f"(define-fun {name} () {self.sort(sort)} {text})", (name,))
        self._define(definition)
        return name

    def _spell(self, term: Node, scope: _Scope, missing: _Missing) -> str:
        """The text of `term`, which is of no use if any heavy parts of it are added to `missing`."""
        head = term._head
        if isinstance(head, int):
            return scope.names.setdefault(id(term), (term, sexp.numeral(head)))[1]
        if term._is_quantifier:
            return self._quantifier(term, scope, missing)
        if isinstance(head, ScriptText):
            return self._quotation(term, head, scope, missing)
        if isinstance(head, Signature):
            head = self._symbol(head) if scope.bound and head in scope.bound else self._function(head)
        elif head in self._hidden:
            raise hiding_error(head)
        else:
            self._pending.operators.add(head)
            if head in HIDEABLE:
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

    def _quantifier(self, term: Node, scope: _Scope, missing: _Missing) -> str:
        *variables, body = term._arguments
        inner = scope.bodies.setdefault(id(term), _Scope(scope.bound | {variable._head for variable in variables}, []))
        waiting = len(missing)
        if body._is_quantifier and id(body) not in inner.names:
            missing.append((body, inner))
            return ""
        text = inner.names[id(body)][1] if id(body) in inner.names else self._spell(body, inner, missing)
        if len(missing) > waiting:
            return ""
        lets = scope.bodies.pop(id(term)).lets or []
        pairs = " ".join(map(self._sorted_variable, variables))
        return f"({term._head} ({pairs}) {''.join(lets)}{text}{')' * len(lets)})"

    def _sorted_variable(self, variable: Node) -> str:
        assert isinstance(variable._head, Signature), "a quantifier binds only declared constants"
        return f"({self._symbol(variable._head)} {self.sort(variable._sort)})"


def with_own_names(write: Callable[[Writer], str]) -> str:
    """The text that `write` makes. A constant such as `gcd` has its own name there, unless the operator is needed."""
    writer = Writer()
    text = write(writer)
    unused = HIDEABLE - writer._operators
    if any(owner.name() in unused for owner in writer._symbols):
        return write(Writer(unused))
    return text
