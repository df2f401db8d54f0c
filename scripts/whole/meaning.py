"""The meaning of a script: for each check, a problem with no scope, macro, `let`, pattern or shadowed name."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from . import sorts
from .commands import CHECKS, OBJECTIVES, QUERIES, RECURSIVE, Command, Script, Symbol
from .scopes import IllFormed, Scopes
from .sorts import Sort, Variable
from .terms import Kind, Term, subterms, use

# Nested macros grow exponentially. A script is given up once one of its terms takes this many steps to expand.
MAX_EXPANSION = 3000


@dataclass(frozen=True)
class Premise:
    """An assertion or an assumption."""

    formula: Term
    position: int  # Of its command.
    name: str | None = None
    assumption: Term | None = None  # As the script wrote it.


@dataclass
class Check:
    number: int  # Counted from 1, as the checker does.
    position: int  # Among the script's commands.
    declarations: list[Command]  # Of sorts, functions and recursive functions.
    premises: list[Premise]
    objectives: dict[int, Command]  # By their positions.
    queries: dict[int, Command] = field(default_factory=dict)  # Those that directly follow, by their positions.

    def formulas(self) -> list[Term]:
        return [premise.formula for premise in self.premises]

    def alone(self) -> tuple[Command, ...]:
        """A script that has this check and nothing else."""
        assertions = [Command("assert", (formula,)) for formula in self.formulas()]
        return (*self.declarations, *assertions, Command("check-sat"))


class Expander:
    """Expands macros and `let`. Every copy of a binder gets new names, so that no variable can be captured."""

    def __init__(self) -> None:
        self.macros: dict[str, Command] = {}
        self.names = 0
        self.steps = 0

    def rename(self, variables: tuple[Variable, ...]) -> tuple[Variable, ...]:
        self.names += len(variables)
        return tuple(Variable(f"v{self.names - i}", variable.sort) for i, variable in enumerate(variables))

    def term(self, term: Term, values: Mapping[str, Term]) -> Term:
        self.steps += 1
        if term.kind is Kind.NAME and term.head in values:
            self.steps += sum(1 for _ in subterms(values[term.head]))
            return values[term.head]
        if self.steps > MAX_EXPANSION:
            raise IllFormed("the expansion is too large")
        if term.kind in (Kind.QUANTIFIER, Kind.CASE):
            renamed = self.rename(term.variables)
            inner = {**values, **bind(term.variables, [use(variable) for variable in renamed])}
            return Term(term.kind, term.head, term.sort, (self.term(term.arguments[0], inner),), renamed)
        if term.kind is Kind.LET:
            bound = [self.term(value, values) for value in term.arguments[:-1]]
            return self.term(term.arguments[-1], {**values, **bind(term.variables, bound)})
        arguments = [self.term(argument, values) for argument in term.arguments]
        if term.kind is Kind.NAME and term.head in self.macros:
            macro = self.macros[term.head]
            return self.term(macro.terms[0], bind(macro.symbols[0].parameters, arguments))
        return term.with_arguments(arguments)

    def command(self, command: Command) -> Command:
        """The command with its terms expanded. A macro is only noted."""
        self.steps = 0
        for symbol in command.symbols:
            self.macros.pop(symbol.name, None)
        if command.head in RECURSIVE:
            symbols: list[Symbol] = []
            bodies = []
            for symbol, body in zip(command.symbols, command.terms, strict=True):
                renamed = self.rename(symbol.parameters)
                symbols.append(replace(symbol, parameters=renamed))
                bodies.append(self.term(body, bind(symbol.parameters, [use(variable) for variable in renamed])))
            return Command(command.head, tuple(bodies), tuple(symbols))
        if command.symbols and command.terms:
            self.macros[command.symbols[0].name] = command
        if command.head == "define-fun":
            return command
        return replace(command, terms=tuple(self.term(term, {}) for term in command.terms))


def bind(variables: tuple[Variable, ...], values: list[Term]) -> dict[str, Term]:
    return {variable.name: value for variable, value in zip(variables, values, strict=True)}


@lru_cache(maxsize=32)
def checks_of(script: Script) -> list[Check]:
    """It raises IllFormed unless the script is well formed."""
    scopes = Scopes()
    expander = Expander()
    checks: list[Check] = []
    # The scopes hold the commands as they were written, so the expansions are found by the commands' identities.
    expanded: dict[int, Command] = {}
    positions: dict[int, int] = {}
    for position, command in enumerate(script.commands):
        scopes.run(command)
        expansion = expander.command(command)
        expanded[id(command)] = expansion
        positions[id(command)] = position
        if command.head in CHECKS:
            check = Check(len(checks) + 1, position, [], [], {})
            for declaration in scopes.declarations():
                if declaration.head not in ("define-fun", "assert"):
                    check.declarations.append(expanded[id(declaration)])
            for statement in scopes.statements():
                if statement.head in OBJECTIVES:
                    check.objectives[positions[id(statement)]] = expanded[id(statement)]
                else:
                    name = statement.symbols[0].name if statement.symbols else None
                    check.premises.append(Premise(expanded[id(statement)].terms[0], positions[id(statement)], name))
            for written, formula in zip(command.terms, expansion.terms, strict=True):
                check.premises.append(Premise(formula, position, assumption=written))
            checks.append(check)
        elif command.head in QUERIES:
            if not checks or position != checks[-1].position + len(checks[-1].queries) + 1:
                raise IllFormed("a query does not follow a check")
            if command.head == "get-unsat-core" and ":produce-unsat-cores true" not in scopes.options:
                raise IllFormed("cores are not switched on")
            checks[-1].queries[position] = expansion
    return checks


def is_decided(check: Check, asked: tuple[Term, ...] = ()) -> bool:
    """Whether the check and the asked terms surely lie in the ring that docs/language.md calls decided."""
    if any(command.head in RECURSIVE for command in check.declarations):
        return False
    costs = [objective.terms[0] for objective in check.objectives.values()]
    everything = [part for term in [*check.formulas(), *costs, *asked] for part in subterms(term)]
    used = {part for sort in {term.sort for term in everything} for part in sorts.parts(sort)}
    if costs and used - {sorts.INT, sorts.BOOL}:
        return False
    if not all(is_decided_sort(sort) for sort in used):
        return False
    return all(is_decided_operator(term) for term in everything)


def is_enumeration(sort: Sort) -> bool:
    return sort == sorts.BOOL or (sort.family == "datatype" and not any(c.fields for c in sorts.constructors(sort)))


def is_decided_sort(sort: Sort) -> bool:
    if sort.family == "Array":
        return sort.index.family in ("Int", "uninterpreted") or is_enumeration(sort.index)
    return sort.family not in ("Real", "BitVec", "foreign")


def is_decided_operator(term: Term) -> bool:
    def variable(arguments: tuple[Term, ...]) -> Iterator[Term]:
        return (argument for argument in arguments if argument.kind is not Kind.LITERAL)

    if term.head == "*":
        return len(list(variable(term.arguments))) <= 1
    if term.head == "div":
        return not any(variable(term.arguments[1:]))
    if term.head.startswith("(as const"):
        return term.sort.index == sorts.INT or is_enumeration(term.sort.index)
    return term.kind is not Kind.QUANTIFIER and term.head not in ("lcm", "**")
