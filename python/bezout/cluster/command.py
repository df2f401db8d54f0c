"""The `bezout-cluster` command."""

import argparse
import contextlib
import dataclasses
import sys
from pathlib import Path

from distributed import Client
from tqdm import tqdm

from ..errors import BezoutError
from ..reader import read_file
from ..solvers import unknown
from .conquer import Outcome, local_cluster, solve
from .problem import Problem


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "bezout-cluster", description="Spread the one check of an SMT-LIB script over many workers."
    )
    parser.add_argument("file", type=Path, help="the script")
    place = parser.add_mutually_exclusive_group()
    place.add_argument("--workers", type=int, metavar="N", help="start so many on this machine (one for each core)")
    place.add_argument("--scheduler", metavar="ADDRESS", help="use a running Dask scheduler, such as tcp://host:8786")
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help="give up after so long")
    parser.add_argument("--model", action="store_true", help="print the model after sat")
    parser.add_argument("--quiet", action="store_true", help="show no progress bar")
    options = parser.parse_args()
    if (options.workers is not None and options.workers < 1) or not (options.timeout or 0) >= 0:
        parser.error("--workers must be at least 1, and --timeout at least 0")
    return options


def _run(problem: Problem, options: argparse.Namespace) -> Outcome:
    with contextlib.ExitStack() as stack:
        client = stack.enter_context(Client(options.scheduler or stack.enter_context(local_cluster(options.workers))))
        layout = "{percentage:3.0f}% |{bar}| {elapsed}{postfix}"
        bar = stack.enter_context(tqdm(total=1.0, bar_format=layout, leave=False, miniters=0, disable=options.quiet))

        def show(share: float, cubes: int) -> None:
            bar.set_postfix_str(f"{cubes} cubes open", refresh=False)
            bar.update(share - bar.n)

        return solve(problem, client, timeout=options.timeout or None, progress=show)


def main() -> int:
    """The status is 1 for an error in the script, and 2 if it could not be run."""
    options = _options()
    try:
        problem = Problem.read(read_file(options.file))
        if options.model:
            problem = dataclasses.replace(problem, questions="(get-model)" + problem.questions)
        outcome = _run(problem, options)
    except KeyboardInterrupt:
        outcome = Outcome(unknown, reason="interrupted")
    except (BezoutError, OSError, ValueError) as error:
        print(f"bezout-cluster: {error}", file=sys.stderr)
        return 1 if isinstance(error, BezoutError) else 2
    print(outcome.verdict, outcome.answers, sep="\n", end="")
    if outcome.verdict == unknown:
        print(f"bezout-cluster: {outcome.reason}", file=sys.stderr)
    return 0
