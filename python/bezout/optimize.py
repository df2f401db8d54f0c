"""Objectives and soft constraints."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from . import sexp
from .build import If, Int, Operands, Sum
from .errors import BezoutError
from .reader import Script
from .session import ask
from .sexp import Sexp
from .solvers import CheckSatResult, Solver, sat, unknown
from .sorts import INT
from .terms import ExprRef, IntNumRef, Operand, coerce, flat


def _bound(text: Sexp) -> Any:
    if "oo" in text:
        return Int("oo") if text == "oo" else -1 * Int("oo")
    return IntNumRef(sexp.integer(text), (), INT)


class OptimizeObjective:
    """What the last check has found for one objective. If there is no bound, that prints as `oo` or `-1*oo`."""

    def __init__(self, owner: Optimize, command: str, group: object) -> None:
        self._owner, self._command, self._group = owner, command, group

    def _ends(self) -> list[Any]:
        self._owner._expect("an optimum", sat, unknown)
        if self not in self._owner._optimised:
            raise BezoutError("an optimum is not available: the last check did not have this objective")
        found = ask(self._owner._session, "(get-objectives)")[0][1 + self._owner._optimised.index(self)][1]
        return [_bound(end) for end in (found[1:] if found[0] == "interval" else [found, found])]

    def lower(self) -> Any:
        """The optimum is at least this."""
        return self._ends()[0]

    def upper(self) -> Any:
        """The optimum is at most this."""
        return self._ends()[1]

    def value(self) -> Any:
        """The optimum, or after `unknown` the bound that nothing can pass."""
        return self.upper() if self._command == "maximize" else self.lower()

    def __repr__(self) -> str:
        return f"<objective to {self._command}>"


class Optimize(Solver):
    """A solver whose checks also optimise. Earlier objectives take priority over later ones."""

    _UNCOPIED = Solver._UNCOPIED | {"_summands", "_marks", "_optimised"}

    def reset(self) -> None:
        super().reset()
        self._summands: list[tuple[OptimizeObjective, ExprRef]] = []
        self._marks: list[int] = []
        self._optimised: list[OptimizeObjective] = []

    def __getstate__(self) -> dict[str, Any]:
        # A handle belongs to its solver, so a copy makes its own.
        summands = [(handle._command, handle._group, summand) for handle, summand in self._summands]
        return super().__getstate__() | {"_summands": summands}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self._summands = []
        self._marks = []
        self._optimised = []
        handles: dict[object, OptimizeObjective] = {}
        for command, group, summand in state["_summands"]:
            self._summands.append((handles.setdefault(group, OptimizeObjective(self, command, group)), summand))

    def _add_objective(self, command: str, objective: Operand) -> OptimizeObjective:
        self._summands.append((OptimizeObjective(self, command, object()), coerce(objective, INT)))
        return self._summands[-1][0]

    def minimize(self, objective: Operand) -> OptimizeObjective:
        """Asks for the least value of an integer term."""
        return self._add_objective("minimize", objective)

    def maximize(self, objective: Operand) -> OptimizeObjective:
        """Asks for the greatest value of an integer term."""
        return self._add_objective("maximize", objective)

    def add_soft(self, arg: Operands, weight: int | str = 1, id: str | None = None) -> OptimizeObjective:
        """Adds formulas that cost `weight` if they fail. The costs with one `id` are one objective."""
        cost = coerce(int(weight) if isinstance(weight, str) else weight, INT)
        penalties = [If(formula, 0, cost) for formula in flat((arg,))]
        group = "" if id is None else id
        known = (handle for handle, _ in reversed(self._summands) if handle._group == group)
        # A group's priority is fixed when its first formula is added. An empty list must not fix it, so a new handle
        # for one gets a key of its own, which no later call matches.
        key = group if penalties else object()
        handle = next(known, None) or OptimizeObjective(self, "minimize", key)
        self._summands.append((handle, Sum(penalties)))
        return handle

    def lower(self, objective: OptimizeObjective) -> Any:
        return objective.lower()

    def upper(self, objective: OptimizeObjective) -> Any:
        return objective.upper()

    def objectives(self) -> list[Any]:
        """Their terms, in order."""
        return [objective for _, objective in self._objectives()]

    def _add_script(self, script: Script) -> None:
        super()._add_script(replace(script, objectives=[]))
        for objective in script.objectives:
            self._add_objective(objective.command, objective.term)

    def _objectives(self) -> list[tuple[str, ExprRef]]:
        groups: dict[OptimizeObjective, list[ExprRef]] = {}
        for handle, summand in self._summands:
            groups.setdefault(handle, []).append(summand)
        return [(handle._command, Sum(summands)) for handle, summands in groups.items()]

    def check(self, *assumptions: Operands) -> CheckSatResult:
        """Decides the assertions, and optimises the objectives."""
        self._optimised = list(dict.fromkeys(handle for handle, _ in self._summands))
        return super().check(*assumptions)

    def push(self) -> None:
        super().push()
        self._marks.append(len(self._summands))

    def pop(self, num: int = 1) -> None:
        super().pop(num)
        if num:
            del self._summands[self._marks[-num] :], self._marks[-num:]
