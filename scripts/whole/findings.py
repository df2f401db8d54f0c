"""Putting one seed before all oracles, and shrinking and describing what they find."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from random import Random
from typing import Generic, TypeVar

from harness.shrinking import shrink

from . import sorts
from .balance import balanced
from .commands import OBJECTIVES, RECURSIVE, Script, write_commands
from .make_script import generate
from .meaning import checks_of
from .readers import forgeries, judge_readers
from .referee import Referee
from .replies import judge_replies
from .reruns import judge_fresh, judge_proofs, verdicts, with_fresh_solvers
from .rig import DamagedScript, Fault, Rig, Settings
from .scopes import IllFormed
from .slips import judge_slips, with_slips
from .smaller import smaller_scripts, smaller_texts
from .terms import Kind, subterms

Subject = TypeVar("Subject", Script, DamagedScript)

SHRINKING_SECONDS = 60
SHARE_WITH_FORGERIES = 0.2
SHARE_WITH_SLIPS = 0.5
FRESH_FLAGS = [(), (), ("--without", "all"), ("--seed", "7")]
COMMAND_FEATURES = {
    "pop": "pop",
    "reset": "reset",
    "reset-assertions": "reset",
    "define-fun": "macro",
    **dict.fromkeys(RECURSIVE, "recursion"),
    **dict.fromkeys(OBJECTIVES, "objective"),
}


@dataclass(frozen=True)
class Finding(Generic[Subject]):
    fault: Fault
    subject: Subject
    oracle: Callable[[Rig, Subject], Iterator[Fault]]  # It finds the fault in the subject again.


AnyFinding = Finding[Script] | Finding[DamagedScript]


def consult(rig: Rig, oracle: Callable[[Rig, Subject], Iterator[Fault]], subject: Subject) -> list[Finding[Subject]]:
    return [Finding(fault, subject, oracle) for fault in oracle(rig, subject)]


def is_wrong_verdict(fault: Fault) -> bool:
    return fault.kind in ("wrong sat", "wrong unsat") and fault.is_confirmed


def script_of(seed: int, referee: Referee) -> Script:
    return balanced(generate(seed), referee, Random(seed))


def examine(rig: Rig, seed: int) -> list[AnyFinding]:
    """The first finding of each kind. After a wrong verdict, the other oracles would only find it again."""
    rng = Random(f"oracles {seed}")
    rig.forget()
    script = script_of(seed, rig.referee)
    findings: list[AnyFinding] = [*consult(rig, judge_replies, script)]
    said = verdicts(rig, script)
    if said and not any(is_wrong_verdict(finding.fault) for finding in findings):
        flags = rng.choice(FRESH_FLAGS)
        fresh = with_fresh_solvers(script, flags)
        if verdicts(rig, fresh) != said:
            with rig.uncounted():
                findings += consult(rig, judge_replies, fresh)
        findings += consult(rig, partial(judge_fresh, flags=flags), script)
        if "unsat" in said:
            findings += consult(rig, judge_proofs, script)
        if rng.random() < SHARE_WITH_FORGERIES:
            for text in forgeries(rig, script, rng):
                findings += consult(rig, judge_readers, text)
        if rng.random() < SHARE_WITH_SLIPS:
            findings += consult(rig, judge_slips, with_slips(script, rng))
    by_kind: dict[str, AnyFinding] = {}
    for finding in sorted(findings, key=lambda finding: not finding.fault.is_confirmed):
        by_kind.setdefault(finding.fault.kind, finding)
    return list(by_kind.values())


def again(rig: Rig, finding: Finding[Subject], subject: Subject) -> Finding[Subject] | None:
    """A finding of the same kind about another subject."""
    if isinstance(subject, Script):
        try:
            checks_of(subject)
        except IllFormed:
            return None
    for fault in finding.oracle(rig, subject):
        # A run that uses up its memory looks like a hang while it is cut short.
        if fault.kind.replace("crashes", "hangs") == finding.fault.kind.replace("crashes", "hangs"):
            return replace(finding, fault=fault, subject=subject)
    return None


def shrunk(rig: Rig, finding: Finding[Subject], smaller: Callable[[Subject], Iterable[Subject]]) -> Finding[Subject]:
    """Shrinks in haste, on Z3's word alone. If that loses a confirmed fault, it shrinks again with care."""

    def fails(subject: Subject) -> bool:
        found = again(rig, finding, subject)
        return found is not None and found.fault.is_confirmed

    for is_hasty in (True, False):
        rig.forget()
        rig.is_hasty = is_hasty
        subject = shrink(finding.subject, smaller, fails, SHRINKING_SECONDS)
        rig.is_hasty = False
        rig.forget()
        result = again(rig, finding, subject)
        if result and result.fault.is_confirmed:
            return result
        if not finding.fault.is_confirmed:
            return result or finding
    return finding


def minimise(rig: Rig, finding: AnyFinding) -> AnyFinding:
    with rig.uncounted():
        if isinstance(finding.subject, Script):
            small = shrunk(rig, finding, smaller_scripts)
            # Z3 may decide the small script though it could not decide the large one, and a wrong verdict says most.
            wrong = [each for each in consult(rig, judge_replies, small.subject) if is_wrong_verdict(each.fault)]
            return wrong[0] if wrong else small
        return shrunk(rig, finding, smaller_texts)


def features(subject: Script | DamagedScript) -> frozenset[str]:
    """What a script uses, by which findings are grouped."""
    if isinstance(subject, DamagedScript):
        return frozenset(["damaged"])
    found = set()
    for command in subject.commands:
        if command.head in COMMAND_FEATURES:
            found.add(COMMAND_FEATURES[command.head])
        if command.slip:
            found.add(f"refused-{command.head}")
        if command.text.startswith(":global-declarations"):
            found.add("global")
        for term in (part for whole in command.terms for part in subterms(whole)):
            found |= {part.family.lower() for part in sorts.parts(term.sort)} - {"bool", "int"}
            if term.kind is Kind.QUANTIFIER:
                found.add("lambda" if term.head == "lambda" else "quantifier")
    return frozenset(found)


def save(finding: AnyFinding, seed: int, settings: Settings, folder: Path) -> Path:
    """Writes the script, with a comment that says what is wrong and how to see it."""
    fault = finding.fault
    subject = finding.subject
    words = ([] if fault.is_confirmed else ["doubt"]) + [*fault.kind.split(), *sorted(features(subject)), str(seed)]
    path = folder / ("-".join(words) + ".smt2")
    folder.mkdir(parents=True, exist_ok=True)
    if isinstance(subject, DamagedScript):
        path.with_suffix(".proof").write_text(subject.proof, encoding="utf-8")
        command = f"bezout-check {path.name} {path.stem}.proof"
        body = subject.write()
    else:
        command = " ".join(["bezout", f"rlimit={settings.rlimit}", *subject.flags, path.name])
        body = write_commands(subject.commands)
    comments = [f"{fault.kind}, from seed {seed}: {command}", *fault.detail.splitlines()]
    path.write_text("".join(f"; {line}\n" for line in comments) + body, encoding="utf-8")
    return path
