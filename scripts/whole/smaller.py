"""The smaller scripts that the shrinker tries, the boldest first. Some are not well formed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from .commands import CHECKS, QUERIES, Command, Script
from .meaning import Expander
from .rig import DamagedScript
from .scopes import IllFormed
from .sorts import BOOL, INT, REAL, Sort, Variable
from .terms import Kind, Term, integer, subterms, truth, use

VARIADIC = ("and", "or", "xor", "=>", "+", "-", "=", "distinct", "<", "<=", ">", ">=", "gcd")


def simplest(sort: Sort) -> list[Term]:
    if sort == BOOL:
        return [truth(True), truth(False)]
    if sort == INT:
        return [integer(0), integer(1)]
    if sort == REAL:
        return [Term(Kind.LITERAL, "1.0", sort)]
    return [Term(Kind.LITERAL, "#b" + "0" * sort.width, sort)] if sort.width else []


def replacements(term: Term, constants: list[Term]) -> Iterator[Term]:
    """What may stand for the whole term."""
    if term.arguments or term.kind is Kind.NAME:
        yield from simplest(term.sort)
    if not term.arguments:
        return
    inner = [part for part in subterms(term) if part.sort == term.sort and part.kind is not Kind.CASE]
    yield from dict.fromkeys([*inner[1:], *(constant for constant in constants if constant.sort == term.sort)])
    if term.kind is Kind.OPERATOR and term.head in VARIADIC and len(term.arguments) > 2:
        for position in range(len(term.arguments)):
            yield term.with_arguments(term.arguments[:position] + term.arguments[position + 1 :])
    if term.kind is Kind.QUANTIFIER and len(term.arguments) > 1:
        yield term.with_arguments(term.arguments[:1])
    if term.kind is Kind.QUANTIFIER and len(term.variables) > 1:
        yield from (replace(term, variables=(variable,)) for variable in term.variables)


def simpler(term: Term, constants: list[Term]) -> Iterator[Term]:
    """The term with one part replaced. A pattern is kept or dropped whole."""
    if not term.is_fixed and term.kind is not Kind.CASE:
        yield from replacements(term, constants)
    arguments = term.arguments
    for position in range(1 if term.kind is Kind.QUANTIFIER else len(arguments)):
        for part in simpler(arguments[position], constants):
            yield term.with_arguments((*arguments[:position], part, *arguments[position + 1 :]))


def without_commands(commands: tuple[Command, ...]) -> Iterator[tuple[Command, ...]]:
    def without(positions: set[int]) -> tuple[Command, ...]:
        return tuple(command for position, command in enumerate(commands) if position not in positions)

    for position, command in enumerate(commands[1:], 1):
        if commands[position - 1].head in CHECKS + QUERIES and command.head not in QUERIES:
            yield commands[:position]
    for position in reversed(range(len(commands))):
        end = position + 1
        while commands[position].head in CHECKS and end < len(commands) and commands[end].head in QUERIES:
            end += 1
        yield without(set(range(position, end)))
        if commands[position].head == "push":
            for later in range(end, len(commands)):
                if commands[later].head == "pop":
                    yield without(set(range(position, later + 1)))
                    yield without({position, later})


def simpler_commands(command: Command, constants: list[Term]) -> Iterator[tuple[Command, ...]]:
    """What may stand for the command."""
    terms = command.terms
    if command.head in ("push", "pop") and command.text != "1":
        yield (replace(command, text="1"),)
    if command.head == "assert" and command.symbols:
        yield (replace(command, symbols=()),)
    if command.head == "check-sat-assuming":
        yield (*(Command("assert", (term,)) for term in terms), Command("check-sat"))
    if command.head in ("check-sat-assuming", "get-value") and len(terms) > 1:
        yield from ((replace(command, terms=terms[:i] + terms[i + 1 :]),) for i in range(len(terms)))
    if command.head in ("define-fun", "define-fun-rec"):
        yield (Command("declare-fun", symbols=command.symbols),)
    for position, term in enumerate(terms):
        for part in simpler(term, constants):
            yield (replace(command, terms=(*terms[:position], part, *terms[position + 1 :])),)


def expanded(commands: tuple[Command, ...]) -> tuple[Command, ...]:
    """The commands without macros and `let`, to learn whether those matter. Recursive definitions keep their form."""
    expander = Expander()
    expansions = [expander.command(command) for command in commands]
    pairs = zip(commands, expansions, strict=True)
    return tuple(old if old.head.endswith("-rec") else new for old, new in pairs if old.head != "define-fun")


def smaller_scripts(script: Script) -> Iterator[Script]:
    commands = script.commands
    for fewer in without_commands(commands):
        yield replace(script, commands=fewer)
    if script.flags:
        yield replace(script, flags=())
    declared = [command.symbols[0] for command in commands if command.head == "declare-fun"]
    constants = [use(Variable(symbol.name, symbol.sort)) for symbol in declared if not symbol.parameters]
    for position, command in enumerate(commands):
        for others in simpler_commands(command, constants):
            yield replace(script, commands=(*commands[:position], *others, *commands[position + 1 :]))
    if any(command.head == "define-fun" for command in commands):
        with suppress(IllFormed):
            yield replace(script, commands=expanded(commands))


def smaller_texts(text: DamagedScript) -> Iterator[DamagedScript]:
    for position in range(len(text.lines) - 1):
        yield replace(text, lines=text.lines[:position] + text.lines[position + 1 :])
