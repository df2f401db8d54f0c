"""Cactus and scatter plots."""

from contextlib import AbstractContextManager
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from .results import Result

SHORTEST = 0.001


def plain_text() -> AbstractContextManager[None]:
    """A name is text, even with a dollar sign in it."""
    return rc_context({"text.parse_math": False})


def seconds_label(value: float, _: float) -> str:
    return f"{value:g}"


def cactus(results: list[Result], solvers: list[str], path: Path) -> None:
    with plain_text():
        figure = Figure(figsize=(7, 4), layout="constrained")
        axes = figure.subplots()
        for index, solver in enumerate(solvers):
            times = sorted(max(r.seconds, SHORTEST) for r in results if r.solver == solver and r.outcome == "solved")
            style = ["-", "--", "-.", ":"][index % 4]
            axes.plot(range(1, len(times) + 1), times, style, linewidth=2, label=f"{solver} ({len(times)})")
        files = len({r.file for r in results})
        axes.set(xlabel=f"files solved, of {files}", ylabel="seconds per file", yscale="log", xlim=(0, files))
        axes.set_ylim(SHORTEST, 1.3 * max(r.limit for r in results))
        axes.yaxis.set_major_formatter(seconds_label)
        axes.grid(alpha=0.3)
        axes.legend(loc="upper left")
        figure.savefig(path, dpi=110)


def scatter(results: list[Result], first: str, second: str, path: Path) -> None:
    scores = {(r.file, r.solver): max(r.score, SHORTEST) for r in results}
    files, limit = sorted({r.file for r in results}), max(r.limit for r in results)
    with plain_text():
        figure = Figure(figsize=(5, 5), layout="constrained")
        axes = figure.subplots()
        axes.scatter([scores[f, second] for f in files], [scores[f, first] for f in files], s=16, alpha=0.6)
        span = (SHORTEST / 1.5, 3 * limit)
        axes.plot(span, span, color="grey", linewidth=1)
        axes.axhline(limit, color="grey", linestyle=":")
        axes.axvline(limit, color="grey", linestyle=":")
        axes.set(xscale="log", yscale="log", xlim=span, ylim=span, title="past a dotted line: unsolved")
        axes.set(xlabel=f"{second}, seconds", ylabel=f"{first}, seconds")
        axes.xaxis.set_major_formatter(seconds_label)
        axes.yaxis.set_major_formatter(seconds_label)
        figure.savefig(path, dpi=110)
