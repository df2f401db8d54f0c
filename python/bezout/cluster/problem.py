"""A script with one check, in the parts that the workers need."""

from dataclasses import dataclass

from .. import sexp
from .._native import Session
from ..errors import BezoutError
from ..session import ask

_CHECKS = ("check-sat", "check-sat-assuming")
_OPTIONS = (":zero-divides-zero", ":global-declarations", ":random-seed", ":memory-max-size")
"""The others would limit each cube by itself, or change what a worker prints and where."""
_SILENT = ("set-", "get-", "echo", "eval", "labels", "exit")
_QUESTIONS = ("get-model", "get-value", "get-assignment", "eval")


@dataclass(frozen=True)
class Problem:
    statements: str
    questions: str
    """What is asked after the check, of a model."""

    @staticmethod
    def read(script: str) -> "Problem":
        """Any error in the statements is raised here, and not on each worker."""
        statements, questions, is_checked = [], [], False
        for command in sexp.commands(script):
            name = command.name
            if name == "exit":
                break
            if name in ("minimize", "maximize") or (is_checked and name in _CHECKS):
                raise BezoutError(f"a cluster takes one check and no objectives, so it cannot run {command.text:.60}")
            if is_checked:
                questions += [command.text] * (name in _QUESTIONS)
            elif name in _CHECKS:
                is_checked = True
                lists = sexp.read(command.argument)
                assumptions = lists[0] if name == "check-sat-assuming" and len(lists) == 1 else lists
                statements += [command.before, *(f"(assert {sexp.write(formula)})" for formula in assumptions)]
            else:
                is_option = name == "set-option" and command.argument.lstrip().startswith(_OPTIONS)
                statements.append(command.kept(is_option or not name.startswith(_SILENT)))
        if not is_checked:
            raise BezoutError("the script has no check")
        if ask(Session(), text := "".join(statements)):
            raise BezoutError("the script has a command that is not supported")
        return Problem(text, "\n".join(questions))
