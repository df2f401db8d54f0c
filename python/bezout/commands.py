"""The commands of the wheel."""

import signal
import sys

from ._native import run_checker, run_solver


def solver() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_solver(["bezout", *sys.argv[1:]])


def checker() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_checker(sys.argv[1:])


def cluster() -> int:
    try:
        from .cluster.command import main
    except ModuleNotFoundError as error:
        print(f"bezout-cluster: {error}; install the extra with: pip install 'bezout[cluster]'", file=sys.stderr)
        return 2
    return main()
