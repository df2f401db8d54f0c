"""Proofs of `unsat`."""

from dataclasses import dataclass

from ._native import check_proof


@dataclass(frozen=True, repr=False)
class Proof:
    """The two files that `bezout-check` takes. `str` gives the second."""

    script: str
    text: str

    def holes(self) -> dict[str, int]:
        """Runs the checker, and counts by kind the steps that are taken on trust. A wrong step raises an error."""
        return check_proof(self.script, self.text)

    def check(self) -> bool:
        """Whether the checker accepts every step, with none taken on trust."""
        return not self.holes()

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Proof of {len(self.text.splitlines())} lines>"
