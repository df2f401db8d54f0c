"""The programs under test, and what is found about them."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from harness import process
from harness.process import Ended

from .peers import Problem
from .referee import MEGABYTES, Referee, Support

# While a hang is shrunk, a run that takes this long counts as one. The result is then tried with full patience.
HASTY_SECONDS = 2


@dataclass(frozen=True)
class Settings:
    solver: tuple[str, ...]
    checker: tuple[str, ...]
    rlimit: int
    patience: float  # The seconds after which a run counts as a hang.


@dataclass(frozen=True)
class DamagedScript:
    """A script that need not be well formed. Its last line is its only check."""

    lines: tuple[str, ...]
    proof: str  # To be offered for it.

    def write(self) -> str:
        return "".join(line + "\n" for line in self.lines)


@dataclass(frozen=True)
class Fault:
    kind: str
    detail: str
    is_confirmed: bool = True  # Otherwise it rests on the word of Z3 alone.


class Rig:
    """Runs the solver and the checker in a folder of its own, and counts what was confirmed."""

    def __init__(self, settings: Settings, folder: Path) -> None:
        self.settings = settings
        self.folder = Path(tempfile.mkdtemp(dir=folder))
        self.tally: Counter[str] = Counter()
        self.referee = Referee(self.folder, self.tally)
        self.is_hasty = False  # While it is set, Z3's word is enough and a hang is short.
        self.runs: dict[tuple[str, ...], Ended] = {}

    def forget(self) -> None:
        self.runs.clear()
        self.referee.forget()

    @contextmanager
    def uncounted(self) -> Iterator[None]:
        """For replies that are judged a second time, which must not help the run to reach its floors."""
        before = self.tally.copy()
        yield
        self.tally.clear()
        self.tally.update(before)

    def execute(self, command: list[str]) -> Ended:
        patience = self.settings.patience
        return process.execute(command, min(patience, HASTY_SECONDS) if self.is_hasty else patience, MEGABYTES)

    def file(self, name: str, text: str) -> str:
        path = self.folder / name
        # Some file systems write to the disk at once when a file is overwritten.
        path.unlink(missing_ok=True)
        path.write_text(text, encoding="utf-8")
        return str(path)

    def solve(self, script: str, flags: tuple[str, ...]) -> Ended:
        """Several oracles look at the same run, so it is kept."""
        key = (script, *flags)
        if key not in self.runs:
            limit = f"rlimit={self.settings.rlimit}"
            self.runs[key] = self.execute([*self.settings.solver, limit, *flags, self.file("script.smt2", script)])
        return self.runs[key]

    def prove(self, script: str, flags: tuple[str, ...]) -> tuple[Ended, str]:
        """A run with proofs, and the proof that it wrote."""
        path = self.folder / "solver.proof"
        path.unlink(missing_ok=True)
        flags = (*flags, "--proof", str(path))
        ended = self.solve(script, flags)
        del self.runs[(script, *flags)]
        return ended, path.read_text(encoding="utf-8") if path.exists() else ""

    def check(self, script: str, proof: str) -> Ended:
        return self.execute([*self.settings.checker, self.file("script.smt2", script), self.file("given.proof", proof)])

    def accuse(self, problem: Problem, verdict: str, kind: str, detail: str) -> Iterator[Fault]:
        """The fault that Z3's verdict on the problem shows, unless a second opinion dismisses it."""
        support = Support.CONFIRMED if self.is_hasty else self.referee.support(problem, verdict)
        if support is Support.DISMISSED:
            self.tally["Z3 dismissed"] += 1
        else:
            yield Fault(kind, detail, support is Support.CONFIRMED)


def breakdown(program: str, ended: Ended, statuses: tuple[int, ...] = (0, 1)) -> Fault | None:
    """What no input may cause: a hang, a panic, a crash or an internal error."""
    if ended.status is None:
        return Fault(f"{program} hangs", "It did not end in time, in spite of its limits.")
    if "panicked" in ended.errors or ended.status not in statuses:
        return Fault(f"{program} crashes", f"The status is {ended.status}. {ended.errors.strip()[:400]}")
    for line in (ended.output + ended.errors).splitlines():
        if "internal error" in line:
            return Fault("internal error", line[:400])
    return None
