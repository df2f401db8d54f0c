"""Running a solver on a script, within limits."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from . import sexp

BUILT = Path(__file__).resolve().parents[2] / "target" / "release" / "bezout"


@dataclass(frozen=True)
class Solver:
    name: str
    command: tuple[str, ...]
    native: bool  # Whether it knows divides and gcd.

    @staticmethod
    def parse(text: str) -> "Solver":
        """Reads COMMAND or NAME=COMMAND. A plain `bezout` is this checkout's release build, if there is one."""
        named = re.fullmatch(r"([\w.-]+)=(.+)", text)
        words = shlex.split(named[2] if named else text)
        if words[:1] == ["bezout"] and BUILT.exists():
            words[0] = str(BUILT)
        if not words or not shutil.which(words[0]):
            raise SystemExit(f"cannot run '{text}': no such program")
        program = Path(words[0]).name
        return Solver(named[1] if named else program, tuple(words), program.startswith("bezout"))


@dataclass
class Run:
    output: str
    seconds: float
    timed_out: bool

    def verdicts(self) -> list[str]:
        return [line for line in self.output.splitlines() if line in ("sat", "unsat", "unknown")]


@dataclass
class Ended:
    output: str
    errors: str
    status: int | None  # None if the time ran out.


def execute(command: Sequence[str], seconds: float, megabytes: int, encoding: str = "utf-8") -> Ended:
    """Runs a program with no input. The memory limit is on address space."""
    limited = ["sh", "-c", f'ulimit -v {megabytes * 1024}; exec "$@"', "sh", *command]
    with subprocess.Popen(
        limited, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True
    ) as process:
        try:
            output, errors = process.communicate(timeout=seconds)
            status: int | None = process.returncode
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            output, errors = process.communicate()
            status = None
    return Ended(output.decode(encoding, "replace"), errors.decode(encoding, "replace"), status)


def run(solver: Solver, commands: list[sexp.Sexp], seconds: float, megabytes: int) -> Run:
    """The solver gets a copy with no comment and no :status."""
    commands = [command for command in commands if not sexp.is_status(command)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.smt2")
        path.write_text(sexp.write(commands if solver.native else sexp.for_peers(commands)), encoding="latin-1")
        start = time.monotonic()
        ended = execute([*solver.command, str(path)], seconds, megabytes, "latin-1")
        return Run(ended.output + ended.errors, min(seconds, time.monotonic() - start), ended.status is None)
