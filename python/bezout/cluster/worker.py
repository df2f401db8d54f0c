"""What runs on the workers. Each keeps its solvers between cubes, so that what they have learned stays."""

import threading
import time
from dataclasses import dataclass, field
from typing import TypeAlias

from .. import sexp
from .._native import Session
from ..errors import BezoutError
from ..session import ask, info
from .problem import Problem

Cube: TypeAlias = tuple[str, ...]
"""Formulas in SMT-LIB that are assumed together."""


@dataclass(frozen=True)
class Attempt:
    """One worker's time on one cube."""

    cube: Cube
    seconds: float
    verdict: str
    """`sat`, `unsat`, `unknown`, or `interrupted`."""
    detail: str = ""
    """The answers to the questions, the reason for `unknown`, or a formula to split an interrupted cube on, if any."""
    core: frozenset[str] = frozenset()
    """After `unsat`, the part of the cube that is refuted."""


@dataclass
class _Job:
    idle: list[Session] = field(default_factory=list)
    running: dict[Session, tuple[Cube, float, bool]] = field(default_factory=dict)
    """For each check, its cube, when it began, and whether it may be split."""


_lock = threading.Lock()
_jobs: dict[str, _Job] = {}
_ended: set[str] = set()


def attempt(name: str, problem: Problem, cube: Cube, may_split: bool) -> Attempt:
    """Checks a cube of the job with this name, until that is decided or interrupted."""
    start = time.monotonic()
    with _lock:
        job = _Job() if name in _ended else _jobs.setdefault(name, _Job())
        session = job.idle.pop() if job.idle else None
    if session is None:
        ask(session := Session(), problem.statements)
    with _lock:
        if name in _ended:
            return Attempt(cube, 0, "interrupted")
        job.running[session] = (cube, time.monotonic(), may_split)
    try:
        verdict = str(ask(session, f"(check-sat-assuming ({' '.join(cube)}))")[-1])
    finally:
        with _lock:
            del job.running[session]
    if verdict == "sat":
        # The commands after the check may change the assertions, so this session must not get another cube.
        answers = session.run(problem.questions)
        return Attempt(cube, time.monotonic() - start, verdict, answers)
    detail, core = "", frozenset[str]()
    if verdict == "unsat":
        core = frozenset(map(sexp.write, ask(session, "(get-unsat-assumptions)")[0]))
    elif (detail := sexp.unquote(info(session, "reason-unknown"))) == "interrupted":
        verdict, detail = detail, "" if name in _ended else _split(session)
    job.idle.append(session)
    return Attempt(cube, time.monotonic() - start, verdict, detail, core)


def _split(session: Session) -> str:
    try:
        return sexp.write(info(session, "split"))
    except BezoutError:
        return ""


def ask_for_splits(name: str, patience: float) -> None:
    """Interrupts the checks that have run for longer than `patience`."""
    with _lock:
        for session, (_, start, may_split) in _jobs.get(name, _Job()).running.items():
            if may_split and time.monotonic() - start > patience:
                session.interrupt()


def abandon(name: str, core: frozenset[str]) -> None:
    """Interrupts the checks that a refutation of `core` has made needless."""
    with _lock:
        for session, (cube, _, _) in _jobs.get(name, _Job()).running.items():
            if core.issubset(cube):
                session.interrupt()


def end(name: str) -> bool:
    """Interrupts all checks of a job, and tells whether there were any. One that is only beginning may miss it."""
    with _lock:
        _ended.add(name)
        running = _jobs.get(name, _Job()).running
        for session in running:
            session.interrupt()
        if not running:
            _jobs.pop(name, None)
        return bool(running)
