"""A script with one check, in the parts that the workers need."""

from dataclasses import dataclass

from .. import sexp
from .._native import Session
from ..errors import BezoutError
from ..session import ask
from ..sexp import Command

_CHECKS = ("check-sat", "check-sat-assuming")
_OPTIONS = (":zero-divides-zero", ":global-declarations", ":global-decls", ":random-seed", ":memory-max-size")
"""The others would limit each cube by itself, or change what a worker prints and where."""
_SILENT = ("set-", "get-", "echo", "eval", "labels", "exit")
_QUESTIONS = ("get-model", "get-value", "get-assignment", "eval", "labels", "echo")


def _changes_state(command: Command) -> bool:
    """Whether the meaning of later commands can depend on this one."""
    if command.name == "set-option":
        return any(word.replace("_", "-") in _OPTIONS for word in sexp.symbols(command.argument))
    return not command.name.startswith(_SILENT)


@dataclass(frozen=True)
class Problem:
    statements: str
    questions: str
    """What is asked after the check, of a model, with the definitions and other commands among that."""

    @staticmethod
    def read(script: str) -> "Problem":
        """Any error in the statements is raised here, and not on each worker."""
        statements, questions, is_checked = [], [], False
        for command in sexp.commands(script):
            name = command.name
            if name == "exit":
                break
            is_second_check = is_checked and name.startswith("check-sat")
            if name in ("minimize", "maximize") or is_second_check:
                raise BezoutError(f"a cluster takes one check and no objectives, so it cannot run {command.text:.60}")
            if is_checked:
                if name in _QUESTIONS or _changes_state(command):
                    questions.append(command.text)
            elif name in _CHECKS:
                is_checked = True
                lists = sexp.read(command.argument)
                assumptions = lists[0] if name == "check-sat-assuming" and len(lists) == 1 else lists
                statements += [command.before, *(f"(assert {sexp.write(formula)})" for formula in assumptions)]
            else:
                statements.append(command.kept(_changes_state(command)))
        if not is_checked:
            raise BezoutError("the script has no check")
        if ask(Session(), text := "".join(statements)):
            raise BezoutError("the script has a command that is not supported")
        return Problem(text, "\n".join(questions))
