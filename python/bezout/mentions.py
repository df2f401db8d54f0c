"""Which declared constants and functions some terms mention. A model has values for just those."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from . import sexp
from .declarations import Signature, SymbolTable
from .nodes import Head, ScriptText
from .terms import ExprRef, QuantifierRef

_Visit: TypeAlias = tuple[int, frozenset[Head]] | tuple[SymbolTable, int]
"""The `id` of a term with the variables that are bound around it, or the place of a declaration in a script."""


@dataclass
class _Entry:
    """One term, and what it has added to the earlier ones."""

    root: ExprRef
    functions: list[Signature] = field(default_factory=list)
    visits: list[_Visit] = field(default_factory=list)


class Mentions:
    """Follows a stack of terms, so that each is walked once however many models are asked for."""

    def __init__(self) -> None:
        self._entries: list[_Entry] = []
        self._functions: set[Signature] = set()
        self._visits: set[_Visit] = set()

    def of(self, roots: Sequence[ExprRef]) -> set[Signature]:
        """What occurs free in `roots`. The roots that the last call began with too are not walked again."""
        shared = 0
        for entry, root in zip(self._entries, roots, strict=False):
            if entry.root is not root:
                break
            shared += 1
        for entry in self._entries[shared:]:
            self._functions.difference_update(entry.functions)
            self._visits.difference_update(entry.visits)
        del self._entries[shared:]
        try:
            for root in roots[shared:]:
                self._entries.append(_Entry(root))
                self._walk(root)
        except BaseException:
            # Ctrl-C would leave a term that counts as walked, and is not.
            self._entries, self._functions, self._visits = [], set(), set()
            raise
        return set(self._functions)

    def _is_new(self, visit: _Visit) -> bool:
        if visit in self._visits:
            return False
        self._visits.add(visit)
        self._entries[-1].visits.append(visit)
        return True

    def _note(self, function: Signature) -> None:
        if function not in self._functions:
            self._functions.add(function)
            self._entries[-1].functions.append(function)

    def _walk(self, root: ExprRef) -> None:
        stack: list[tuple[ExprRef, frozenset[Head]]] = [(root, frozenset())]
        while stack:
            part, bound = stack.pop()
            head = part._head
            if isinstance(head, Signature) and head not in bound:
                self._note(head)
            elif isinstance(head, ScriptText):
                self._read(head)
            if part._arguments and self._is_new((id(part), bound)):
                if isinstance(part, QuantifierRef):
                    bound |= part._variables()
                stack += [(argument, bound) for argument in part._arguments]

    def _read(self, quotation: ScriptText) -> None:
        """Follows the symbols of a text through the definitions that they name. Bound ones are counted too."""
        source = quotation.source
        texts = [quotation.text]
        while texts:
            for symbol in sexp.symbols(texts.pop()):
                for place in source.places.get(symbol, []):
                    declaration = source.declarations[place]
                    for meaning in declaration.meanings:
                        if isinstance(meaning, Signature):
                            self._note(meaning)
                    if not declaration.meanings and self._is_new((source, place)):
                        texts.append(declaration.text)


def mentioned(roots: Iterable[ExprRef]) -> set[Signature]:
    """What occurs free in `roots`."""
    return Mentions().of(list(roots))
