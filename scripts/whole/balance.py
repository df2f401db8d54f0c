"""Keeping scripts satisfiable for most of their length.

Once the outer assertions contradict each other, every later check is `unsat` for the same dull reason.
"""

from dataclasses import replace
from itertools import pairwise
from random import Random

from .commands import Script
from .meaning import checks_of
from .peers import Problem
from .referee import Referee
from .terms import Term, formula

SHARE_OF_CONTRADICTIONS_KEPT = 0.05


def balanced(script: Script, referee: Referee, rng: Random) -> Script:
    """Negates most of those assertions that outlive a check and contradict the assertions before them."""
    commands = list(script.commands)
    settled: dict[int, Term] = {}  # The formulas of the assertions, by their positions, after any negation.
    for check, following in pairwise(checks_of(script)):
        lasting = {premise.position for premise in following.premises}
        premises = [premise for premise in check.premises if premise.position in lasting]
        formulas = [settled.get(premise.position, premise.formula) for premise in premises]
        is_new = any(premise.position not in settled for premise in premises)
        if is_new and referee.ask(Problem(check.declarations, formulas)) == "unsat":
            if rng.random() < SHARE_OF_CONTRADICTIONS_KEPT:
                break
            for i, premise in enumerate(premises):
                problem = Problem(check.declarations, formulas[: i + 1])
                if premise.position not in settled and referee.ask(problem) == "unsat":
                    formulas[i] = formula("not", formulas[i])
                    assertion = commands[premise.position]
                    commands[premise.position] = replace(assertion, terms=(formula("not", *assertion.terms),))
        settled |= {premise.position: each for premise, each in zip(premises, formulas, strict=True)}
    return replace(script, commands=tuple(commands))
