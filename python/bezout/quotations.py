"""The assertions and objectives of a script, which are kept as its own text and expanded into terms on demand."""

from __future__ import annotations

from dataclasses import dataclass, field

from .declarations import Declaration, Definition, SymbolTable
from .expand import expand
from .nodes import ScriptText
from .terms import ExprRef

# A pickle may name any of these classes by this module.
__all__ = ["Declaration", "Definition", "Quotation", "Source"]


@dataclass(eq=False)
class Source(SymbolTable):
    """The declarations of a script, with the terms that have been made from its text so far."""

    expansions: dict[Quotation, ExprRef | None] = field(default_factory=dict)
    """The term that has been made for each quotation so far, or None if Python cannot express it."""
    constants: dict[int, ExprRef] = field(default_factory=dict)
    """The term of each definition without parameters that has been expanded, by its place in `declarations`."""

    def __getstate__(self) -> dict[str, object]:
        # A quotation cannot be a key before it is restored, and these can be made again.
        return vars(self) | {"expansions": {}, "constants": {}}


@dataclass(frozen=True)
class Quotation(ScriptText):
    """The head of a term that `reader` has taken from a script."""

    source: Source

    def expansion(self) -> ExprRef | None:
        known = self.source.expansions
        if self not in known:
            known[self] = expand(self, self.source.constants)
        return known[self]
