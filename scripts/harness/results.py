"""The results of a benchmark run: the CSV file, the cross-check and the table by family."""

import csv
from collections import defaultdict
from dataclasses import astuple, dataclass, fields
from pathlib import Path


@dataclass
class Result:
    file: str
    solver: str
    limit: float
    outcome: str  # solved, timeout, unknown, error, or wrong if it contradicts :status.
    seconds: float
    answers: str  # One verdict for each check.

    @property
    def family(self) -> str:
        return Path(self.file).parent.name

    @property
    def score(self) -> float:
        """PAR-2: an unsolved file counts as twice the limit."""
        return self.seconds if self.outcome == "solved" else 2 * self.limit


def load(path: Path) -> list[Result]:
    if not path.exists():
        return []
    with path.open(newline="", encoding="utf-8") as stream:
        rows = [row for row in csv.reader(stream) if len(row) == len(fields(Result))][1:]
    return [
        Result(file, who, float(limit), outcome, float(time), said) for file, who, limit, outcome, time, said in rows
    ]


def append(path: Path, result: Result) -> None:
    rows = [] if path.exists() else [tuple(field.name for field in fields(Result))]
    with path.open("a", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([*rows, astuple(result)])


def contradict(first: list[str], second: list[str]) -> bool:
    return any({a, b} == {"sat", "unsat"} for a, b in zip(first, second, strict=False))


def complaints(results: list[Result]) -> list[str]:
    """The answers that contradict a file's :status, or another solver."""
    found = [f"{r.file}: {r.solver} contradicts :status" for r in results if r.outcome == "wrong"]
    by_file: dict[str, list[Result]] = defaultdict(list)
    for result in results:
        others = (o for o in by_file[result.file] if contradict(o.answers.split(), result.answers.split()))
        found += [f"{result.file}: {other.solver} and {result.solver} disagree" for other in others]
        by_file[result.file].append(result)
    return found


def table(results: list[Result], solvers: list[str]) -> str:
    """Markdown, with files solved and PAR-2 seconds in each cell."""
    groups = [(name, [r for r in results if r.family == name]) for name in sorted({r.family for r in results})]
    rows = [["family", "files", *solvers]]
    for name, group in [*groups, ("total", results)]:
        shares = [[r for r in group if r.solver == solver] for solver in solvers]
        cells = [f"{sum(r.outcome == 'solved' for r in own)} ({sum(r.score for r in own):.1f} s)" for own in shares]
        rows.append([name.replace("|", "\\|"), str(len({r.file for r in group})), *cells])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "".join(f"| {' | '.join(map(str.ljust, row, widths))} |\n" for row in rows)
