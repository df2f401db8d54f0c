#!/usr/bin/env python3
"""Measure what a cluster gains on some files, and simulate larger ones. It needs the package `bezout[cluster]`.

Each file is solved three times: by one thread, by the workers, and by the workers with as many cubes as the largest
simulated cluster would keep open. The simulation gives each cube of that last run to the first idle worker, once the
cube that it came from has ended. It leaves out the network, and that more workers would each have learned less.
"""

import argparse
import heapq
import statistics
import time
from collections import defaultdict
from pathlib import Path

from distributed import Client

from bezout import Solver, cluster


def simulate(attempts: list[cluster.Attempt], workers: int) -> float:
    """The seconds until a model is found, or else until the last cube ends."""
    successors: dict[tuple[str, ...], list[cluster.Attempt]] = defaultdict(list)
    first, *later = attempts
    seen = {first.cube}
    for attempt in later:
        successors[attempt.cube if attempt.cube in seen else attempt.cube[:-1]].append(attempt)
        seen.add(attempt.cube)
    ready, idle, ends, models = [(0.0, 0, first)], [0.0] * workers, [0.0], []
    while ready:
        since, _, attempt = heapq.heappop(ready)
        ends.append(max(since, idle[0]) + attempt.seconds)
        heapq.heapreplace(idle, ends[-1])
        models += [ends[-1]] * (attempt.verdict == "sat")
        for place, successor in enumerate(successors.pop(attempt.cube, [])):
            heapq.heappush(ready, (ends[-1], 2 * len(ends) + place, successor))
    return min(models, default=max(ends))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--workers", type=int, default=2, help="how many to measure with (2)")
    parser.add_argument("--simulate", type=int, nargs="*", default=[16, 64], help="the sizes to simulate (16 64)")
    parser.add_argument("--timeout", type=float, default=300, help="the seconds for each run (300)")
    options = parser.parse_args()
    print("| file | verdict | one thread | measured |", *(f"{size}, simulated |" for size in options.simulate))
    rows = []
    with cluster.local_cluster(options.workers) as local, Client(local) as client:
        for path in options.files:
            script, solver, start = path.read_text(), Solver(), time.monotonic()
            solver.set(timeout=int(1000 * options.timeout))
            solver.from_string(script)
            verdict, alone = solver.check(), time.monotonic() - start
            outcomes = [cluster.solve(script, client, timeout=options.timeout)]
            gains = [alone / (time.monotonic() - start - alone)]
            if options.simulate:
                outcomes.append(cluster.solve(script, client, timeout=options.timeout, width=max(options.simulate)))
                gains += [alone / simulate(outcomes[1].attempts, size) for size in options.simulate]
            verdicts = "/".join(dict.fromkeys(map(str, [verdict, *(outcome.verdict for outcome in outcomes)])))
            print(f"| {path.stem} | {verdicts} | {alone:.1f} s |", *(f"{gain:.1f} |" for gain in gains), flush=True)
            rows.append(gains)
    means = map(statistics.geometric_mean, zip(*rows, strict=True))
    print("| geometric mean | | |", *(f"{mean:.1f} |" for mean in means))


if __name__ == "__main__":
    main()
