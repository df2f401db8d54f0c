#!/usr/bin/env python3
"""Test bezout and its checker on seeded random scripts in which features meet, and shrink what fails.

The exit status is 1 if there is a finding, or if too few replies could be confirmed. See docs/testing.md.
"""

import argparse
import itertools
import math
import shlex
import shutil
import sys
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path

from harness.process import Solver
from whole.campaign import Campaign
from whole.commands import write_commands
from whole.findings import script_of
from whole.referee import Referee, find_z3
from whole.rig import Settings

DEFAULT_CASES = 1000


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", default="bezout", metavar="COMMAND", help="(the release build, or bezout)")
    parser.add_argument("--checker", metavar="COMMAND", help="(the bezout-check beside the solver)")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first script (0)")
    parser.add_argument("--cases", type=int, help=f"how many scripts ({DEFAULT_CASES}, or no limit with --seconds)")
    parser.add_argument("--seconds", type=float, default=math.inf, help="start no script after this time")
    parser.add_argument("--jobs", type=int, default=1, help="scripts at a time (1)")
    parser.add_argument("--keep-going", action="store_true", help="go on after a finding, and group the findings")
    parser.add_argument("--rlimit", type=int, default=20000, help="the solver's work for each check (20000)")
    parser.add_argument("--patience", type=float, default=30, help="the seconds after which a run is a hang (30)")
    parser.add_argument("--out", type=Path, default=Path("results"), help="the folder for findings (results)")
    parser.add_argument("--show", action="store_true", help="only print the script of --seed")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    find_z3()
    if options.show:
        with tempfile.TemporaryDirectory() as folder, closing(Referee(Path(folder), Counter())) as referee:
            print(write_commands(script_of(options.seed, referee).commands), end="")
        return 0
    solver = Solver.parse(options.solver).command
    beside = Path(shutil.which(solver[0]) or solver[0]).with_name("bezout-check")
    checker = Solver.parse(options.checker or shlex.quote(str(beside))).command
    cases = DEFAULT_CASES if options.cases is None and options.seconds == math.inf else options.cases

    campaign = Campaign(Settings(solver, checker, options.rlimit, options.patience), options.out, options.keep_going)
    campaign.run(itertools.islice(itertools.count(options.seed), cases), options.seconds, options.jobs)

    print(f"After {campaign.elapsed():.0f} s:")
    for counter, count in sorted(campaign.tally.items()):
        print(f"{count:8} {counter}")
    for group, count in campaign.groups.most_common():
        print(f"{count:8} shrunk to {group}")
    if campaign.has_failed:
        return 1
    shortfalls = campaign.shortfalls()
    for shortfall in shortfalls:
        print(f"too few: {shortfall}")
    return 1 if shortfalls else 0


if __name__ == "__main__":
    sys.exit(main())
