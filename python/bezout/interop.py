"""bezout as a solver of pySMT."""

import sys
from typing import Any


def register_pysmt(environment: Any = None, name: str = "bezout") -> None:
    """Makes `pysmt.shortcuts.Solver(name="bezout")` work. It runs this package, which need not be on the path."""
    from pysmt.logics import PYSMT_LOGICS
    from pysmt.shortcuts import get_env

    factory = (environment or get_env()).factory
    others = ("real_arithmetic", "bit_vectors", "floating_point", "strings")
    logics = [logic for logic in PYSMT_LOGICS if not any(getattr(logic.theory, other) for other in others)]
    if name not in factory.all_solvers():
        factory.add_generic_solver(name, [sys.executable, "-m", "bezout"], sorted(logics, key=str))
