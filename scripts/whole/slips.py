"""The oracle for errors: after a refused command, no verdict may be the opposite of the one that was meant."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from .commands import CHECKS, QUERIES, Script, Slip
from .replies import OPPOSITE, dialogue
from .reruns import verdicts, verdicts_of
from .rig import Fault, Rig, breakdown


def with_slips(script: Script, rng: Random) -> Script:
    """The script with a slip in one or two commands. Each kind of command is as likely, however rare it is."""
    commands = list(script.commands)
    heads = sorted({command.head for command in commands} - {*CHECKS, *QUERIES})
    for head in rng.choices(heads, k=rng.choice([1, 1, 2])):
        position = rng.choice([position for position, command in enumerate(commands) if command.head == head])
        commands[position] = replace(commands[position], slip=rng.choice(list(Slip)))
    return replace(script, commands=tuple(commands))


def judge_slips(rig: Rig, script: Script) -> Iterator[Fault]:
    """The solver may give `unknown` or an error for any check, since it cannot know what was meant."""
    ended = rig.solve(dialogue(script), script.flags)
    if fault := breakdown("solver", ended):
        yield fault
        return
    as_meant = replace(script, commands=tuple(replace(command, slip=None) for command in script.commands))
    said = verdicts_of(script, ended)
    if len(said) != sum(command.head in CHECKS for command in script.commands):
        yield Fault("malformed reply", "Each command must have one reply, even if it is refused.")
        return
    for number, (verdict, meant) in enumerate(zip(said, verdicts(rig, as_meant), strict=False), 1):
        if meant not in OPPOSITE:
            continue
        if verdict == meant:
            rig.tally["verdicts kept in spite of a slip"] += 1
        elif verdict == OPPOSITE[meant]:
            yield Fault("verdict misleads", f"Check {number} is {verdict}, but {meant} without the slips.")
        else:
            rig.tally["verdicts withheld after a slip"] += 1
