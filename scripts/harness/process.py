"""Running a solver on a script, within limits."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import tempfile
import time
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


def run(solver: Solver, commands: list[sexp.Sexp], seconds: float, megabytes: int) -> Run:
    """The solver gets a copy with no comment and no :status. The memory limit is on address space."""
    commands = [command for command in commands if not sexp.is_status(command)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input.smt2")
        path.write_text(sexp.write(commands if solver.native else sexp.for_peers(commands)), encoding="latin-1")
        limited = ["sh", "-c", f'ulimit -v {megabytes * 1024}; exec "$@"', "sh", *solver.command, str(path)]
        start = time.monotonic()
        with subprocess.Popen(
            limited, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, start_new_session=True
        ) as process:
            try:
                output, timed_out = process.communicate(timeout=seconds)[0], False
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                output, timed_out = process.communicate()[0], True
        return Run(output.decode("latin-1"), min(seconds, time.monotonic() - start), timed_out)
