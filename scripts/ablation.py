#!/usr/bin/env python3
"""Measure what each tactic earns, by switching it off alone on the files where it fires.

Each file is first run with all tactics. If it is solved, it is run again without each tactic that fired on it, for
three times as long and for at least a second. The result is a table in Markdown. Times are processor times.

A run that was stopped carries on where it left off. The exit status is 1 if a tactic turns a verdict round.
"""

import argparse
import json
import math
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path

from harness import results
from harness.process import Solver

# A tactic makes the difference on a file if it changes the time by FACTOR, and the longer time is LONG_SECONDS or more.
FACTOR = 3
LONG_SECONDS = 1.0
MAX_KILOBYTES = 8 * 1024 * 1024


@dataclass
class Run:
    verdicts: list[str]
    seconds: float
    is_solved: bool
    # The counters that were not zero at the end.
    fired: list[str]


def run(solver: Solver, file: Path, flags: list[str], seconds: float) -> Run:
    """Runs the solver on `file`. The limit is on processor time, so that other work on the machine matters little."""
    limits = f'ulimit -v {MAX_KILOBYTES}; ulimit -t {math.ceil(seconds)}; exec "$@"'
    command = ["sh", "-c", limits, "sh", *solver.command, "--stats", *flags, str(file)]
    with tempfile.TemporaryFile("w+", encoding="latin-1") as output:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    verdicts = re.findall(r"^(sat|unsat|unknown)$", text, re.MULTILINE)
    taken = usage.ru_utime + usage.ru_stime
    has_ended = process.returncode >= 0 and taken <= seconds
    is_solved = has_ended and bool(verdicts) and "unknown" not in verdicts
    return Run(verdicts, min(taken, seconds), is_solved, re.findall(r"^([a-z-]+) +[1-9]\d*$", text, re.MULTILINE))


@dataclass
class Comparison:
    """Two runs on one file, with a tactic and without it."""

    file: str
    tactic: str
    on: Run
    off: Run

    def needs_tactic(self) -> bool:
        return not self.off.is_solved

    def suffers_from_tactic(self) -> bool:
        return self.off.is_solved and self.on.seconds >= max(LONG_SECONDS, FACTOR * self.off.seconds)


def compare(solver: Solver, file: Path, tactics: list[str], seconds: float) -> list[Comparison]:
    on = run(solver, file, [], seconds)
    if not on.is_solved:
        return []
    patience = max(LONG_SECONDS, FACTOR * on.seconds)
    fired = [tactic for tactic in tactics if tactic in on.fired]
    return [Comparison(str(file), tactic, on, run(solver, file, ["--without", tactic], patience)) for tactic in fired]


def tactics_of(solver: Solver) -> list[str]:
    """The tactics that the solver's help lists for `--without`."""
    text = subprocess.run([*solver.command, "--help"], capture_output=True, text=True, check=True).stdout
    listed = re.search(r"--without.*?possible values: (.*?), all\]", text, re.DOTALL)
    if not listed:
        raise SystemExit("the solver's help lists no tactics")
    return re.split(r",\s+", listed[1])


def load(log: Path) -> dict[str, list[Comparison]]:
    """The comparisons of each file that an earlier run has finished."""
    known: dict[str, list[Comparison]] = {}
    for line in log.read_text().splitlines():
        file, rows = json.loads(line)
        known[file] = [Comparison(file, row["tactic"], Run(**row["on"]), Run(**row["off"])) for row in rows]
    return known


def table(comparisons: list[Comparison], tactics: list[str]) -> str:
    lines = ["| tactic | fires on | needed by | harms | time with | time without |", "|---|---|---|---|---|---|"]
    for tactic in tactics:
        rows = [row for row in comparisons if row.tactic == tactic]
        needed = sum(row.needs_tactic() for row in rows)
        harmed = sum(row.suffers_from_tactic() for row in rows)
        on = sum(row.on.seconds for row in rows)
        off = sum(row.off.seconds for row in rows)
        lines.append(f"| `{tactic}` | {len(rows)} | {needed} | {harmed} | {on:.1f} s | {off:.1f} s |")
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="files, or folders to search")
    parser.add_argument("--solver", default="bezout", metavar="COMMAND", help="the build to measure (bezout)")
    parser.add_argument("--tactic", action="append", help="measure only this tactic; may be repeated")
    parser.add_argument("--timeout", type=float, default=2, help="seconds per file, with all tactics (2)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time (1)")
    parser.add_argument("--out", type=Path, default=Path("results"), help="the folder to write to (results)")
    options = parser.parse_args()
    solver = Solver.parse(options.solver)
    tactics = options.tactic or tactics_of(solver)
    files = sorted({file for path in options.paths for file in ([path] if path.is_file() else path.rglob("*.smt2"))})
    if not files:
        parser.error("there is no .smt2 file there")

    # Other limits or other tactics are another experiment, and so they get another log.
    options.out.mkdir(parents=True, exist_ok=True)
    log = options.out / ("-".join(["ablation", f"{options.timeout:g}", *(options.tactic or [])]) + ".jsonl")
    log.touch()
    known = load(log)
    missing = [file for file in files if str(file) not in known]
    pool = ThreadPoolExecutor(options.jobs)
    try:
        runs = pool.map(lambda file: compare(solver, file, tactics, options.timeout), missing)
        for done, (file, rows) in enumerate(zip(missing, runs, strict=True), 1):
            known[str(file)] = rows
            with log.open("a") as stream:
                print(json.dumps([str(file), [asdict(row) for row in rows]]), file=stream)
            print(f"[{done}/{len(missing)}] {str(file)!r}", file=sys.stderr)
    except KeyboardInterrupt:
        print("stopped; the same command carries on from here", file=sys.stderr)
        return 130
    finally:
        pool.shutdown(cancel_futures=True)

    comparisons = [row for file in files for row in known[str(file)]]
    print(table(comparisons, tactics))
    turned = [row for row in comparisons if results.contradict(row.on.verdicts, row.off.verdicts)]
    for row in turned:
        print(f"the verdict on {row.file!r} turns round without {row.tactic}")
    return 1 if turned else 0


if __name__ == "__main__":
    sys.exit(main())
