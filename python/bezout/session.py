"""Talking to the solver."""

from . import sexp
from ._native import Session
from .errors import BezoutError
from .sexp import Sexp


def ask(session: Session, commands: str) -> list[Sexp]:
    """The replies to `commands`. The first error among them is raised."""
    replies = sexp.read(session.run(commands))
    for reply in replies:
        if isinstance(reply, list) and reply[:1] == ["error"]:
            raise BezoutError(sexp.unquote(reply[1]))
    return replies


def info(session: Session, flag: str) -> Sexp:
    return ask(session, f"(get-info :{flag})")[0][1]
