"""The cubes that are still open. Dask schedules them, and retries those of a worker that is lost.

The open cubes always cover all that is not refuted: one is only ever replaced by its two halves. A cube is split when
there are too few to keep the workers busy, and not otherwise, since each split repeats some work.
"""

import contextlib
import logging
import os
import time
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import dataclass, field

from distributed import Client, Future, LocalCluster, wait

from ..solvers import CheckSatResult, sat, unknown, unsat
from .problem import Problem
from .worker import Attempt, Cube, abandon, ask_for_splits, attempt, end

_PATIENCE = 0.25
"""The seconds for which a cube is tried before it may be split."""
_POLL = 0.05
_RETRIES = 2
_ENDING = 5.0
"""The seconds that the workers get to stop."""


@dataclass
class Outcome:
    verdict: CheckSatResult = unsat
    answers: str = ""
    """After `sat`, the replies to the script's questions about the model."""
    reason: str = ""
    """Why the verdict is `unknown`."""
    attempts: list[Attempt] = field(default_factory=list)


def local_cluster(workers: int | None = None) -> LocalCluster:
    """Worker processes on this machine, by default one for each core. Nothing listens beyond loopback."""
    private = "127.0.0.1:0"
    return LocalCluster(
        n_workers=workers or os.cpu_count(),
        threads_per_worker=1,
        memory_limit=None,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=private,
        worker_dashboard_address=private,
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
    )


class _Conquest:
    def __init__(self, client: Client, problem: Problem) -> None:
        self.client, self.name, self.outcome = client, uuid.uuid4().hex, Outcome()
        # As a task, the problem is sent once, and can be made again if the worker that holds it is lost.
        self.problem = client.submit(Problem, problem.statements, problem.questions, pure=False)
        self.open: dict[Future[Attempt], Cube] = {}
        self.submit(())

    def submit(self, cube: Cube, may_split: bool = True) -> None:
        future = self.client.submit(attempt, self.name, self.problem, cube, may_split, pure=False, retries=_RETRIES)
        self.open[future] = cube

    def give_up(self, reason: str) -> None:
        """No `unsat` is possible any more, but another cube may still have a model."""
        self.outcome.verdict, self.outcome.reason = unknown, self.outcome.reason or reason

    def take(self, future: Future[Attempt]) -> None:
        cube = self.open.pop(future)
        try:
            result = future.result()
        except Exception as error:
            return self.give_up(f"a cube has failed: {type(error).__name__}: {error}")
        self.outcome.attempts.append(result)
        if result.verdict == "sat":
            self.outcome.verdict, self.outcome.answers, self.outcome.reason = sat, result.detail, ""
        elif result.verdict == "unsat":
            if needless := [other for other, formulas in self.open.items() if result.core.issubset(formulas)]:
                self.open = {other: formulas for other, formulas in self.open.items() if other not in needless}
                self.client.cancel(needless)
                self.client.run(abandon, self.name, result.core, on_error="ignore")
        elif result.verdict == "unknown":
            self.give_up(result.detail)
        elif result.detail:
            self.submit((*cube, result.detail))
            self.submit((*cube, f"(not {result.detail})"))
        else:
            self.submit(cube, may_split=False)

    def step(self, width: int | None) -> None:
        with contextlib.suppress(TimeoutError):
            wait(list(self.open), timeout=_POLL, return_when="FIRST_COMPLETED")
        if done := next((future for future in self.open if future.done()), None):
            self.take(done)
        elif len(self.open) < (width or sum(self.client.nthreads().values())):
            self.client.run(ask_for_splits, self.name, _PATIENCE, on_error="ignore")

    def end(self) -> None:
        with contextlib.suppress(Exception):
            self.client.cancel([*self.open, self.problem])
            until = time.monotonic() + _ENDING
            while any(self.client.run(end, self.name, on_error="ignore").values()) and time.monotonic() < until:
                time.sleep(_POLL / 5)


def solve(
    script: str | Problem,
    client: Client,
    *,
    timeout: float | None = None,
    width: int | None = None,
    progress: Callable[[float, int], None] = lambda share, cubes: None,
) -> Outcome:
    """Decides the one check of an SMT-LIB script, on workers that have this package.

    `timeout` is in seconds. `width` is how many cubes to keep open, by default one for each thread of the workers.
    `progress` is told the share that is closed, with each split taken as even, and how many cubes are open.
    """
    start = time.monotonic()
    conquest = _Conquest(client, script if isinstance(script, Problem) else Problem.read(script))
    try:
        while conquest.open and conquest.outcome.verdict != sat:
            if timeout is not None and time.monotonic() - start > timeout:
                conquest.give_up("timeout")
                break
            conquest.step(width)
            progress(1 - sum(0.5 ** len(cube) for cube in conquest.open.values()), len(conquest.open))
    except Exception as error:
        if client.status == "running" and not isinstance(error, OSError | CancelledError):
            raise
        conquest.give_up(f"the scheduler was lost: {error}")
    finally:
        conquest.end()
    return conquest.outcome
