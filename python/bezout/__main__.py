"""`python -m bezout` is the `bezout` command."""

from .commands import solver

raise SystemExit(solver())
