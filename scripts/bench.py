#!/usr/bin/env python3
"""Run solvers over .smt2 files, check their answers, and write a CSV file, a table and plots.

A run that was stopped carries on where it left off. The exit status is 1 if an answer contradicts a
file's :status or another solver.
"""

import argparse
import importlib.util
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from harness import process, results, sexp
from harness.process import Solver
from harness.results import Result


def measure(file: Path, solver: Solver, seconds: float, megabytes: int) -> Result:
    commands = sexp.read(file.read_text(encoding="latin-1"))
    expected = [str(command[2]) for command in commands if sexp.is_status(command)]
    checks = sum(command[:1] in (["check-sat"], ["check-sat-assuming"]) for command in commands)
    run = process.run(solver, commands, seconds, megabytes)
    answers = run.verdicts()
    # A verdict after a refused command is about some other problem.
    refused = "(error" in run.output.split("sat\n")[0]
    if results.contradict(answers, expected) and not refused:
        outcome = "wrong"
    elif run.timed_out:
        outcome = "timeout"
    elif refused or len(answers) < max(checks, 1):
        outcome, answers = "error", []
    else:
        outcome = "unknown" if "unknown" in answers else "solved"
    return Result(str(file), solver.name, seconds, outcome, round(run.seconds, 4), " ".join(answers))


def draw(rows: list[Result], names: list[str], folder: Path) -> None:
    if not importlib.util.find_spec("matplotlib"):
        print("no plots: they need matplotlib (pip install matplotlib)", file=sys.stderr)
        return
    from harness import plots

    plots.cactus(rows, names, folder / "cactus.png")
    for other in names[1:]:
        plots.scatter(rows, names[0], other, folder / f"scatter-{other}.png")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="files, or folders to search")
    parser.add_argument("--solver", action="append", metavar="[NAME=]COMMAND", help="may be repeated (bezout)")
    parser.add_argument("--timeout", type=float, default=10, help="seconds per file (10)")
    parser.add_argument("--memory", type=int, default=8192, help="megabytes of address space (8192)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time (1)")
    parser.add_argument("--out", type=Path, default=Path("results"), help="the folder to write to (results)")
    options = parser.parse_args()
    solvers = [Solver.parse(text) for text in options.solver or ["bezout"]]
    names = [solver.name for solver in solvers]
    files = sorted({file for path in options.paths for file in ([path] if path.is_file() else path.rglob("*.smt2"))})
    if not files:
        parser.error("there is no .smt2 file there")
    if len(set(names)) < len(names):
        parser.error("two solvers have one name; tell them apart with NAME=COMMAND")

    options.out.mkdir(parents=True, exist_ok=True)
    log = options.out / "results.csv"
    known = {(r.file, r.solver): r for r in results.load(log) if r.limit == options.timeout}
    missing = [(file, solver) for file in files for solver in solvers if (str(file), solver.name) not in known]
    print(f"{len(missing)} runs to do, {len(files) * len(solvers) - len(missing)} taken from {log}", file=sys.stderr)
    pool = ThreadPoolExecutor(options.jobs)
    try:
        runs = [pool.submit(measure, file, solver, options.timeout, options.memory) for file, solver in missing]
        for done, run in enumerate(as_completed(runs), 1):
            r = run.result()
            known[r.file, r.solver] = r
            results.append(log, r)
            print(f"[{done}/{len(runs)}] {r.solver} {r.outcome} {r.seconds:.2f} s {r.file!r}", file=sys.stderr)
    except KeyboardInterrupt:
        print("stopped; the same command carries on from here", file=sys.stderr)
        return 130
    finally:
        pool.shutdown(cancel_futures=True)

    rows = [known[str(file), name] for file in files for name in names]
    table, complaints = results.table(rows, names), results.complaints(rows)
    (options.out / "table.md").write_text(table, encoding="utf-8")
    draw(rows, names, options.out)
    print(table, *complaints, sep="\n")
    return 1 if complaints else 0


if __name__ == "__main__":
    sys.exit(main())
