"""The oracle for the checker's reader: no proof may be accepted for a check that has a model."""

import re
from collections.abc import Iterator
from random import Random

from .commands import CHECKS, Script
from .damage import Damager
from .reruns import verdicts, without_other_checks
from .rig import DamagedScript, Fault, Rig, breakdown

TRIVIAL_PROOF = "(bezout-proof 1\n(refutation 1\n(0 assume false)))\n"
DAMAGED_COPIES = 4


def forgeries(rig: Rig, script: Script, rng: Random) -> Iterator[DamagedScript]:
    """Scripts with one check, each with a proof that was made for another script.

    They are the damaged copies of an unsatisfiable check with its proof, and a satisfiable check, whole and damaged,
    with that proof and with the trivial one.
    """
    positions = [position for position, command in enumerate(script.commands) if command.head in CHECKS]
    by_verdict: dict[str, list[list[str]]] = {}
    for position, verdict in zip(positions, verdicts(rig, script), strict=False):
        by_verdict.setdefault(verdict, []).append(without_other_checks(script, position))
    proofs = [TRIVIAL_PROOF]
    if "unsat" in by_verdict:
        lines = rng.choice(by_verdict["unsat"])
        _, proof = rig.prove(DamagedScript(tuple(lines), "").write(), ())
        if "(refutation" in proof and "hole" not in proof:
            proofs.append(proof)
            for _ in range(DAMAGED_COPIES):
                yield DamagedScript(tuple(Damager(rng, script, lines).damaged()), proof)
    if "sat" in by_verdict:
        lines = rng.choice(by_verdict["sat"])
        yield DamagedScript(tuple(lines), proofs[-1])
        yield DamagedScript(tuple(Damager(rng, script, lines).damaged()), TRIVIAL_PROOF)


def judge_readers(rig: Rig, text: DamagedScript) -> Iterator[Fault]:
    """The checker may refuse whatever it likes here, the solver's own proof included, since that is safe."""
    script = text.write()
    ended, own_proof = rig.prove(script, ())
    checked = rig.check(script, text.proof)
    if fault := breakdown("solver", ended, (0, 1, 2)) or breakdown("checker", checked, (0, 1, 2)):
        yield fault
        return
    rig.tally["forgeries offered"] += 1
    said = re.findall(r"^(?:sat|unsat|unknown)$", ended.output, re.MULTILINE)
    if said == ["unsat"] and checked.status != 0:
        checked = rig.check(script, own_proof)
        if fault := breakdown("checker", checked, (0, 1, 2)):
            yield fault
        elif checked.status != 0:
            rig.tally["own proofs of damaged scripts refused"] += 1
    if checked.status != 0:
        return
    # In the standard a carriage return ends a comment, but Z3 and cvc5 read on to the next line feed.
    for_peers = script.replace("\r", "\n")
    if said == ["sat"]:
        yield Fault("checker accepts a forgery", "The solver finds the check sat, so the proof must be refused.")
    elif rig.referee.fresh_z3(for_peers) == "sat":
        if rig.referee.cvc5(for_peers) == "sat":
            yield Fault("checker accepts a forgery", f"Z3 and cvc5 find the check sat. The solver says {said}.")
        else:
            rig.tally["Z3 dismissed"] += 1
