"""Running many seeds in several processes, and keeping the score."""

import math
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path

from .findings import AnyFinding, examine, features, minimise, save
from .rig import Rig, Settings

# For each counter, the least share of all checks that it must reach. Each is at most half of what is usual.
FLOORS = {
    "sat confirmed": 0.13,
    "unsat confirmed": 0.1,
    "fresh solver agrees": 0.22,
    "values confirmed": 0.1,
    "models confirmed": 0.04,
    "optima confirmed": 0.004,
    "cores confirmed": 0.03,
    "proofs accepted": 0.09,
    "forgeries offered": 0.03,
    "verdicts kept in spite of a slip": 0.06,
}
# In a short run a counter may be low by chance. A floor applies only once it asks for this many.
LEAST_FLOOR = 20

rig: Rig  # Each worker process has its own.


def start_worker(settings: Settings, folder: Path) -> None:
    global rig
    rig = Rig(settings, folder)


@dataclass
class Result:
    seed: int
    findings: list[AnyFinding]
    tally: Counter[str]
    is_shrunk: bool


def examine_seed(seed: int) -> Result:
    rig.tally.clear()
    findings = examine(rig, seed)
    return Result(seed, findings, rig.tally + Counter(scripts=1), is_shrunk=False)


def shrink_finding(seed: int, finding: AnyFinding) -> Result:
    return Result(seed, [minimise(rig, finding)], Counter(), is_shrunk=True)


@dataclass(frozen=True)
class Group:
    kind: str
    features: frozenset[str]
    is_confirmed: bool

    @staticmethod
    def of(finding: AnyFinding) -> "Group":
        return Group(finding.fault.kind, features(finding.subject), finding.fault.is_confirmed)

    def __str__(self) -> str:
        return f"{'' if self.is_confirmed else 'doubt: '}{self.kind} [{' '.join(sorted(self.features))}]"


class Campaign:
    def __init__(self, settings: Settings, out: Path, keeps_going: bool) -> None:
        self.settings = settings
        self.out = out
        self.keeps_going = keeps_going
        self.start = time.monotonic()
        self.tally: Counter[str] = Counter()
        self.groups: Counter[Group] = Counter()  # The shrunk findings.
        self.suspects: Counter[Group] = Counter()  # All findings, before shrinking.
        self.has_failed = False

    def elapsed(self) -> float:
        return time.monotonic() - self.start

    def run(self, seeds: Iterator[int], seconds: float, jobs: int) -> None:
        with (
            tempfile.TemporaryDirectory() as folder,
            ProcessPoolExecutor(jobs, initializer=start_worker, initargs=(self.settings, Path(folder))) as pool,
        ):
            pending: set[Future[Result]] = set()
            while True:
                while (
                    len(pending) < 2 * jobs and self.elapsed() < seconds and (self.keeps_going or not self.has_failed)
                ):
                    if (seed := next(seeds, None)) is None:
                        break
                    pending.add(pool.submit(examine_seed, seed))
                if not pending:
                    return
                done, pending = wait(pending, return_when=FIRST_COMPLETED)
                for result in (future.result() for future in done):
                    self.tally += result.tally
                    for finding in result.findings:
                        if result.is_shrunk:
                            self.report(result.seed, finding)
                        elif self.is_worth_shrinking(finding):
                            pending.add(pool.submit(shrink_finding, result.seed, finding))
                        elif self.keeps_going:
                            self.announce(result.seed, Group.of(finding), "not shrunk, since a similar one is")

    def is_worth_shrinking(self, finding: AnyFinding) -> bool:
        """Of the findings that look alike before shrinking, only the 1st, the 4th, the 9th and so on are shrunk."""
        fault = finding.fault
        if self.has_failed and not self.keeps_going:
            return False
        self.has_failed |= fault.is_confirmed
        self.tally["findings" if fault.is_confirmed else "doubts"] += 1
        group = Group.of(finding)
        self.suspects[group] += 1
        return math.isqrt(self.suspects[group]) ** 2 == self.suspects[group]

    def report(self, seed: int, finding: AnyFinding) -> None:
        group = Group.of(finding)
        self.has_failed |= group.is_confirmed
        self.groups[group] += 1
        if self.groups[group] == 1:
            path = save(finding, seed, self.settings, self.out)
            self.announce(seed, group, f"see {path}")
        else:
            self.announce(seed, group, "not saved, since one of this group is")

    def announce(self, seed: int, group: Group, remark: str) -> None:
        print(f"{self.elapsed():.0f} s, seed {seed}: {group}; {remark}", flush=True)

    def shortfalls(self) -> list[str]:
        """The floors that were missed. A solver that answers nothing, or a peer that confirms nothing, ends here."""
        checks = self.tally["checks"]
        if not self.tally["sat confirmed"] + self.tally["unsat confirmed"]:
            return ["no verdict was confirmed"]
        return [
            f"{counter}: {self.tally[counter]}, but {checks} checks should give {share * checks:.0f}"
            for counter, share in FLOORS.items()
            if share * checks >= LEAST_FLOOR and self.tally[counter] < share * checks
        ]
