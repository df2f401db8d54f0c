"""The oracles that need no peer: a fresh solver for each check, and the proof checker."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from harness.process import Ended

from .commands import CHECKS, Command, Script, write_commands
from .meaning import checks_of
from .replies import OPPOSITE, Replies, dialogue, judge_run
from .rig import Fault, Rig, breakdown
from .values import Malformed


def verdicts_of(script: Script, ended: Ended) -> list[str]:
    """The reply to each check, or nothing if the run broke down."""
    if not breakdown("solver", ended):
        with suppress(Malformed):
            replies = Replies.read(script, ended)
            return [str(reply) for reply, c in zip(replies.to, script.commands, strict=True) if c.head in CHECKS]
    return []


def verdicts(rig: Rig, script: Script) -> list[str]:
    return verdicts_of(script, rig.solve(dialogue(script), script.flags))


def with_fresh_solvers(script: Script, flags: tuple[str, ...]) -> Script:
    """The same checks, each with its live assertions only and with macros expanded.

    A `reset` gives each a new solver, at far less cost than a new process.
    """
    return Script(tuple(c for check in checks_of(script) for c in (*check.alone(), Command("reset"))), flags)


def judge_fresh(rig: Rig, script: Script, flags: tuple[str, ...]) -> Iterator[Fault]:
    """A check must not have the opposite verdict when it stands alone."""
    pairs = zip(verdicts(rig, script), verdicts(rig, with_fresh_solvers(script, flags)), strict=False)
    for number, (verdict, fresh) in enumerate(pairs, 1):
        if verdict in OPPOSITE and fresh == verdict:
            rig.tally["fresh solver agrees"] += 1
        elif verdict in OPPOSITE and fresh == OPPOSITE[verdict]:
            detail = f"Check {number} is {verdict}, but {fresh} alone and expanded, with the flags {list(flags)}."
            yield Fault("fresh solver disagrees", detail)


def judge_proofs(rig: Rig, script: Script) -> Iterator[Fault]:
    """The checker must accept the proof of each `unsat`, apart from holes.

    A hole hides nothing, since Z3 judges the verdicts of this run too, and they are those of `--proof`, not of
    `--check-proofs`.
    """
    text = dialogue(script)
    ended, proof = rig.prove(text, script.flags)
    if ended.output != rig.solve(text, script.flags).output or breakdown("solver", ended):
        with rig.uncounted():
            faults = list(judge_run(rig, script, ended))
        yield from (replace(fault, detail=f"With --proof. {fault.detail}") for fault in faults)
        if any(fault.is_confirmed for fault in faults):
            return
    refuted = [number for number, verdict in enumerate(verdicts_of(script, ended), 1) if verdict == "unsat"]
    if not refuted:
        return
    checked = rig.check(text, proof)
    accepted = [int(number) for number in re.findall(r"check (\d+) is unsat", checked.output)]
    if fault := breakdown("checker", checked):
        yield fault
    elif checked.status == 0 and accepted == refuted:
        rig.tally["proofs accepted"] += len(accepted)
    elif checked.status != 0 and "has holes" in checked.errors:
        rig.tally["proofs with holes"] += 1
    else:
        said = (checked.errors + checked.output).strip()
        yield Fault("proof rejected", f"The checks {refuted} are unsat, but the checker says: {said}")


def without_other_checks(script: Script, position: int) -> list[str]:
    """The lines of the script up to the check at `position`, which is then its only one."""
    silent = [c for c in script.commands[:position] if c.head not in CHECKS and not c.head.startswith("get-")]
    return write_commands([*silent, script.commands[position]]).splitlines()
