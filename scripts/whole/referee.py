"""The truth about a problem, as far as other solvers know it.

Z3 is asked about everything. It has faults too, so before its word counts against bezout, cvc5 must agree.
"""

import os
import select
import shutil
import subprocess
import sys
from collections import Counter
from enum import Enum, auto
from importlib.util import find_spec
from pathlib import Path

from harness import process

from .peers import MARK, Problem, translate

VERDICTS = ("sat", "unsat")
MEGABYTES = 4096

# The limit on work ends most hard problems, in the same way on every run. Z3 does not count all its work, though.
Z3_OPTIONS = "(set-option :rlimit 60000)(set-option :timeout 500)\n"
Z3_SECONDS = 3
SECOND_OPINION_SECONDS = 10

# The first search is good at refuting. The others find models of quantifiers and of recursive functions.
CVC5_SEARCHES = [
    ["full-saturate-quant=true"],
    ["mbqi=true"],
    ["finite-model-find=true", "fmf-fun=true", "fmf-bound=true"],
]
CVC5_OPTIONS = ["force-logic=ALL", "arrays-exp=true", "incremental=true", "rlimit-per=100000", "tlimit-per=2000"]


class Support(Enum):
    """What the second opinions say to a verdict of Z3."""

    CONFIRMED = auto()
    DOUBTFUL = auto()
    DISMISSED = auto()


def find_z3() -> str:
    """The path of Z3, which is best taken from the environment of this Python. It also makes sure of cvc5."""
    z3 = shutil.which("z3", path=Path(sys.executable).parent) or shutil.which("z3")
    if z3 is None or find_spec("cvc5") is None:
        raise SystemExit("Z3 and cvc5 are needed: pip install z3-solver cvc5")
    return z3


class Referee:
    def __init__(self, folder: Path, tally: Counter[str]) -> None:
        self.z3 = find_z3()
        self.path = folder / "peer.smt2"
        self.tally = tally
        self.kept: subprocess.Popen[bytes] | None = None
        self.answers: dict[str, str] = {}

    def forget(self) -> None:
        """Makes the answers that follow independent of the questions so far, so that a seed repeats exactly."""
        if self.answers:
            self.answers.clear()
            self.converse("(reset)" + Z3_OPTIONS)

    def close(self) -> None:
        if self.kept:
            self.kept.kill()
            self.kept.communicate()
            self.kept = None

    def converse(self, text: str) -> str:
        """The replies of a Z3 that is kept running, as starting one costs more than most problems do."""
        if self.kept is None:
            command = [self.z3, "-in", f"-memory:{MEGABYTES}"]
            self.kept = subprocess.Popen(command, stdin=-1, stdout=-1, stderr=subprocess.DEVNULL)
            text = Z3_OPTIONS + text
        assert self.kept.stdin and self.kept.stdout
        replies = b""
        try:
            self.kept.stdin.write(f'{text}\n(echo "done")\n'.encode())
            self.kept.stdin.flush()
            while not replies.endswith(b"done\n"):
                is_ready = select.select([self.kept.stdout], [], [], Z3_SECONDS)[0]
                more = os.read(self.kept.stdout.fileno(), 65536) if is_ready else b""
                if not more:
                    raise BrokenPipeError
                replies += more
        except BrokenPipeError:
            self.tally["Z3 hung or crashed"] += 1
            self.close()
            return "unknown"
        return replies.decode().removesuffix("done\n").strip()

    def ask(self, problem: Problem) -> str:
        """Z3's verdict, or `unknown`."""
        text = translate(problem)
        if text not in self.answers:
            numbered = text.replace(MARK, f"!{len(self.answers)}")
            reply = self.converse(f"(push 1)\n{numbered}\n(check-sat)\n(pop 1)")
            if "(error" in reply:
                # An error may have cost Z3 its scope, so it starts anew.
                self.tally["Z3 refused"] += 1
                self.close()
            self.answers[text] = reply if reply in VERDICTS else "unknown"
        return self.answers[text]

    def verdict_of(self, command: list[str]) -> str:
        """The verdict of a new process on a script with one check, or `unknown` if it printed anything else."""
        reply = process.execute(command, SECOND_OPINION_SECONDS, MEGABYTES).output.strip()
        return reply if reply in VERDICTS else "unknown"

    def fresh_z3(self, script: str) -> str:
        self.path.write_text(script, encoding="utf-8")
        return self.verdict_of([self.z3, "rlimit=500000", "-t:2000", str(self.path)])

    def cvc5(self, script: str) -> str:
        self.path.write_text(script, encoding="utf-8")
        program = [sys.executable, "-P", str(Path(__file__).with_name("ask_cvc5.py")), str(self.path)]
        for search in CVC5_SEARCHES:
            verdict = self.verdict_of([*program, *CVC5_OPTIONS, *search])
            if verdict in VERDICTS:
                return verdict
        return "unknown"

    def support(self, problem: Problem, verdict: str) -> Support:
        script = translate(problem) + "\n(check-sat)\n"
        if self.fresh_z3(script) not in (verdict, "unknown"):
            return Support.DISMISSED
        second = self.cvc5(script)
        if second == "unknown":
            return Support.DOUBTFUL
        return Support.CONFIRMED if second == verdict else Support.DISMISSED
