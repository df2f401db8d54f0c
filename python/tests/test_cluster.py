"""A real scheduler with two worker processes, on loopback."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from distributed import Client

import bezout as z
from bezout import cluster
from bezout.cluster import worker
from bezout.cluster.problem import Problem

ENDLESS = "(declare-const n Int) (assert (and (< 1 n (** 2 600)) (divides n (* (- (** 2 521) 1) (- (** 2 607) 1)))))"


def pigeons(count):
    """One pigeon too many."""
    s, rows = z.Solver(), [z.BoolVector(f"p{pigeon}", count) for pigeon in range(count + 1)]
    s.add([z.Or(row) for row in rows])
    pairs = [(a[hole], b[hole]) for hole in range(count) for i, a in enumerate(rows) for b in rows[:i]]
    s.add([z.Not(z.And(pair)) for pair in pairs])
    return s.to_smt2()


def ruler(count, length):
    """Marks whose distances all differ. The shortest ruler with 8 has the length 34."""
    s, marks = z.Solver(), z.Ints(f"m{i}" for i in range(count))
    s.add(marks[0] == 0, marks[-1] <= length, [a < b for a, b in zip(marks, marks[1:], strict=False)])
    s.add(z.Distinct([b - a for i, b in enumerate(marks) for a in marks[:i]]))
    return s.to_smt2()


@pytest.fixture(scope="module")
def client():
    with cluster.local_cluster(2) as local, Client(local) as client:
        yield client


@pytest.fixture(autouse=True)
def eager_splits(monkeypatch):
    monkeypatch.setattr(cluster.conquer, "_PATIENCE", 0.0)


def killer(client):
    """Kills one worker once there are cubes to lose. It is a child of this process."""
    victims = [min(client.run(os.getpid).values())]
    assert victims[0] in [child.pid for child in psutil.Process().children(recursive=True)]

    def progress(share, cubes):
        if victims and cubes >= 2:
            os.kill(victims.pop(), signal.SIGKILL)

    return progress, victims


@pytest.mark.parametrize("kills", [False, True])
def test_unsat_needs_every_cube(client, kills):
    client.wait_for_workers(2)
    progress, victims = killer(client)
    outcome = cluster.solve(pigeons(8), client, width=4, **({"progress": progress} if kills else {}))
    assert outcome.verdict == z.unsat and bool(victims) != kills
    # The refuted parts leave no assignment of the formulas that were split on.
    s = z.Solver()
    cores = [attempt.core for attempt in outcome.attempts if attempt.verdict == "unsat"]
    declarations = "".join(line for line in pigeons(8).splitlines() if line.startswith("(declare"))
    s.from_string(declarations + "".join(f"(assert (not (and true {' '.join(core)})))" for core in cores))
    assert len(cores) > 1 and s.check() == z.unsat


@pytest.mark.parametrize("kills", [False, True])
def test_a_model_ends_the_search(client, kills):
    client.wait_for_workers(2)
    progress, victims = killer(client)
    outcome = cluster.solve(
        ruler(8, 34) + "(get-value (m7))", client, width=4, **({"progress": progress} if kills else {})
    )
    assert (outcome.verdict, outcome.answers) == (z.sat, "((m7 34))\n") and bool(victims) != kills
    assert not any(client.run(lambda: [job for job in worker._jobs.values() if job.running]).values())


def test_a_cube_that_fails_is_retried_and_then_gives_unknown(client, monkeypatch, tmp_path):
    attempt, log = worker.attempt, tmp_path / "failures"

    def failing(name, problem, cube, may_split):
        if len(cube) == 1 and cube[0].startswith("(not"):
            with log.open("a") as file:
                file.write("x")
            raise MemoryError("no room")
        return attempt(name, problem, cube, may_split)

    monkeypatch.setattr(cluster.conquer, "attempt", failing)
    outcome = cluster.solve(pigeons(8), client)
    assert outcome.verdict == z.unknown and "no room" in outcome.reason and len(log.read_text()) >= 3


def test_limits_and_undecided_input_give_unknown(client):
    assert cluster.solve(ENDLESS + "(check-sat)", client, timeout=0.5).reason == "timeout"
    outcome = cluster.solve("(declare-const r Real) (assert (> r 0.0)) (check-sat)", client)
    assert outcome.verdict == z.unknown and "incomplete" in outcome.reason


def test_nothing_listens_beyond_loopback(client):
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [socket for process in processes for socket in process.net_connections() if socket.status == "LISTEN"]
    assert {socket.laddr.ip for socket in sockets} == {"127.0.0.1"}


@pytest.mark.parametrize(
    "after",
    [
        "(define-fun twice ((k Int)) Int (* 2 k)) (get-value ((twice n)))",
        "(define-sort Count () Int) (define-const next Count (+ n 1)) (eval next)",
        '(get-value (n)) (echo "then") (declare-const spare Bool) (get-model)',
        "(get-value ((divides 0 0))) (set-option :zero_divides_zero true) (get-value ((divides 0 0)))",
        "(eval n) (push) (assert false) (eval n)",
    ],
)
def test_the_commands_after_the_check_are_answered_as_by_one_solver(client, after):
    script = "(declare-const n Int) (assert (< 5 n 7)) (check-sat)\n" + after
    alone = subprocess.run([sys.executable, "-m", "bezout"], input=script, capture_output=True, text=True).stdout
    outcome = cluster.solve(script, client)
    # An error has its position, which is not the same in the text that a worker gets.
    assert re.sub(r"line \d+ column \d+", "", alone) == re.sub(r"line \d+ column \d+", "", f"sat\n{outcome.answers}")
    assert outcome.verdict == z.sat and outcome.answers


def test_the_commands_after_the_check_reach_no_other_cube():
    problem = Problem.read("(declare-const p Bool) (check-sat) (assert false)")
    verdicts = [worker.attempt("after the check", problem, (cube,), False).verdict for cube in ("p", "(not p)")]
    worker.end("after the check")
    assert verdicts == ["sat", "sat"]


def test_an_option_that_changes_a_meaning_is_kept_in_any_spelling(client):
    script = "(set-option :zero_divides_zero true) (assert (divides 0 0)) (check-sat)"
    assert cluster.solve(script, client).verdict == z.sat


@pytest.mark.parametrize(
    "script", ["(assert q) (check-sat)", "(check-sat) (check-sat)", "(minimize 1) (check-sat)", ""]
)
def test_a_script_that_does_not_suit_is_refused(client, script):
    with pytest.raises(z.BezoutError):
        cluster.solve(script, client)


def test_the_command(client, tmp_path):
    path = tmp_path / "a.smt2"
    path.write_text("(declare-const n Int) (assert (< 5 n 11)) (check-sat-assuming ((divides n 35)))")
    for place in (["--workers", "2"], ["--scheduler", client.scheduler.address]):
        command = [Path(sys.executable).with_name("bezout-cluster"), path, "--model", *place]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        assert done.stdout == "sat\n(\n  (define-fun n () Int 7)\n)\n" and "0%" in done.stderr
