"""Random terms of a given sort, over what is in scope."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from random import Random

from . import sorts
from .commands import Symbol
from .operators import Operator
from .scopes import Scopes
from .sorts import BOOL, INT, Sort, Variable
from .swarm import Palette
from .terms import Kind, Term, apply, formula, integer, subterms, truth, use

CONSTANT_NAMES = ["a", "b", "c", "d", "e", "i", "j", "k", "s", "t", "u", "w"]
VARIABLE_NAMES = ["x", "y", "z"]
MAX_REUSED_SIZE = 20
REALS = ["0.0", "1.0", "2.0", "3.0", "0.5", "0.1", "(- 1.5)", "(/ 1.0 3.0)", "(/ 2.0 7.0)", "19.0", "0.0000001"]


class TermMaker:
    def __init__(self, rng: Random, features: set[str], scopes: Scopes) -> None:
        self.rng = rng
        self.features = features
        self.scopes = scopes
        self.palette = Palette(rng)
        self.bound: dict[str, Sort] = {}
        self.earlier: dict[Sort, list[Term]] = {}  # Terms to use again, so that formulas speak of the same things.
        self.fuel = 0  # How many more terms may have arguments. It keeps a command small.

    def refuel(self) -> None:
        self.fuel = self.rng.choice([4, 8, 12, 20])

    def chance(self, probability: float, feature: str | None = None) -> bool:
        return (feature is None or feature in self.features) and self.rng.random() < probability

    def sort(self) -> Sort:
        return self.rng.choice(self.palette.favourites)

    def variables(self, of: Sequence[Sort]) -> tuple[Variable, ...]:
        """Variables with distinct names. Under shadowing, those may hide constants and other variables."""
        if "shadowing" in self.features:
            names = VARIABLE_NAMES + CONSTANT_NAMES[:1]
        else:
            names = [name for name in VARIABLE_NAMES if name not in self.bound]
            names += [f"x{len(self.bound) + i}" for i in range(len(of) - len(names))]
        return tuple(Variable(name, sort) for name, sort in zip(self.rng.sample(names, len(of)), of, strict=True))

    @contextmanager
    def binding(self, variables: Sequence[Variable]) -> Iterator[None]:
        outer = self.bound
        self.bound = outer | {variable.name: variable.sort for variable in variables}
        yield
        self.bound = outer

    def symbols(self, sort: Sort) -> list[Symbol]:
        return [s for s in self.scopes.symbols.values() if s.sort == sort and s.name not in self.bound]

    def literal(self, sort: Sort) -> Term | None:
        """A value, if the sort has values that can be written."""
        rng = self.rng
        match sort.family:
            case "Bool":
                return truth(rng.random() < 0.5)
            case "Int":
                return integer(rng.choice(self.palette.integers))
            case "Real":
                return Term(Kind.LITERAL, rng.choice(REALS), sort)
            case "BitVec":
                size = 2**sort.width
                value = rng.choice([0, 1, size - 1, size // 2, rng.randrange(size)])
                text = f"#b{value:0{sort.width}b}" if rng.random() < 0.8 else f"(_ bv{value} {sort.width})"
                return Term(Kind.LITERAL, text, sort)
        constants = [each.name for each in sorts.constructors(sort) if not each.fields]
        return Term(Kind.CONSTRUCTOR, rng.choice(constants), sort) if constants else None

    def leaf(self, sort: Sort) -> Term:
        """Every sort has a literal or a constant that no variable hides, since the script declares one."""
        variables = [name for name, own in self.bound.items() if own == sort]
        if variables and self.chance(0.6):
            return use(Variable(self.rng.choice(variables), sort))
        names = [symbol.name for symbol in self.symbols(sort) if not symbol.parameters] or variables
        if (not names or self.chance(0.1 if sort == BOOL else 0.3)) and (literal := self.literal(sort)):
            return literal
        return use(Variable(self.rng.choice(names), sort))

    def term(self, sort: Sort, depth: int) -> Term:
        if depth <= 0 or self.fuel <= 0 or (sort != BOOL and self.chance(0.25)):
            return self.leaf(sort)
        self.fuel -= 1
        if sort == BOOL:
            return self.formula(depth - 1)
        return self.reused(sort) or self.remember(self.compound(sort, depth, self.palette.operators[sort]))

    def formula(self, depth: int) -> Term:
        """The depth counts connectives and quantifiers. The atoms have a depth of their own."""
        if reused := self.reused(BOOL):
            return reused
        self.fuel -= 1
        if depth > 0 and self.chance(0.3, "quantifiers"):
            return self.remember(self.quantifier(depth))
        if depth > 0 and self.chance(0.6):
            return self.remember(self.compound(BOOL, depth, self.palette.connectives))
        return self.remember(self.atom())

    def atom(self) -> Term:
        if self.chance(0.08):
            return self.leaf(BOOL)
        functions = [symbol for symbol in self.symbols(BOOL) if symbol.parameters]
        if functions and self.chance(0.45):
            return self.call(self.rng.choice(functions), self.rng.choice([0, 1, 1]))
        sort = self.sort()
        relations = [each for each in self.palette.relations if each.parameters[0] == sort] or self.palette.relations
        return self.application(self.rng.choice(relations), self.rng.choice([1, 1, 1, 2]))

    def remember(self, term: Term) -> Term:
        if sum(1 for _ in subterms(term)) <= MAX_REUSED_SIZE:
            self.earlier.setdefault(term.sort, []).append(term)
        return term

    def reused(self, sort: Sort) -> Term | None:
        if sort in self.earlier and self.chance(0.15):
            term = self.rng.choice(self.earlier[sort])
            if self.scopes.accepts(term, self.bound):
                return term
        return None

    def compound(self, sort: Sort, depth: int, operators: list[Operator]) -> Term:
        functions = [symbol for symbol in self.symbols(sort) if symbol.parameters]
        subjects = [each for each in self.palette.sorts if each.datatype]
        if self.chance(0.12, "let"):
            return self.let(sort, depth)
        if subjects and self.chance(0.1, "match"):
            return self.match(sort, self.rng.choice(subjects), depth)
        if functions and self.chance(0.45):
            return self.call(self.rng.choice(functions), depth - 1)
        if operators:
            return self.application(self.rng.choice(operators), depth if sort == BOOL else depth - 1)
        return self.leaf(sort)

    def application(self, operator: Operator, depth: int) -> Term:
        arguments = []
        for position, sort in enumerate(operator.parameters):
            literal = self.literal(sort) if position == operator.literal_at else None
            argument = literal or self.argument(sort, depth)
            # With few names, arguments often repeat. Mostly try again, or too many atoms would be trivial.
            for _ in range(2):
                if not literal and argument in arguments:
                    argument = self.argument(sort, depth)
            arguments.append(argument)
        return Term(operator.kind, operator.head, operator.sort, tuple(arguments))

    def argument(self, sort: Sort, depth: int) -> Term:
        if sort == BOOL and depth == 0 and self.fuel > 0 and self.chance(0.5):
            self.fuel -= 1
            return self.atom()
        return self.term(sort, depth)

    def call(self, symbol: Symbol, depth: int) -> Term:
        """Some calls have a call of the same function within an argument."""
        arguments = [self.term(parameter.sort, depth) for parameter in symbol.parameters]
        if arguments and self.chance(0.25):
            position = self.rng.randrange(len(arguments))
            inner = self.call(symbol, 0)
            arguments[position] = self.around(inner, arguments[position].sort) or arguments[position]
        return Term(Kind.NAME, symbol.name, symbol.sort, tuple(arguments))

    def around(self, inner: Term, sort: Sort) -> Term | None:
        """A small term of the sort that holds `inner`, if one operator or function leads there."""
        if inner.sort == sort and self.chance(0.6):
            return inner
        if inner.sort == BOOL and sort != BOOL:
            return apply("ite", sort, inner, self.leaf(sort), self.leaf(sort))
        outer = [each for each in self.palette.operators[sort] if each.literal_at is None and each.head != "ite"]
        for symbol in self.symbols(sort):
            outer += [Operator(symbol.name, tuple(p.sort for p in symbol.parameters), sort, Kind.NAME)] * 3
        outer = [each for each in outer if inner.sort in each.parameters]
        if not outer:
            return inner if inner.sort == sort else None
        operator = self.rng.choice(outer)
        arguments = [self.leaf(parameter) for parameter in operator.parameters]
        arguments[self.rng.choice([i for i, each in enumerate(arguments) if each.sort == inner.sort])] = inner
        return Term(operator.kind, operator.head, sort, tuple(arguments))

    def converted(self, term: Term) -> Term:
        """The term, or its image under an operator of one argument, which may have another sort."""
        conversions = [
            each
            for sort in self.palette.sorts[1:]
            for each in self.palette.operators[sort]
            if each.parameters == (term.sort,)
        ]
        if conversions and self.chance(0.5):
            operator = self.rng.choice(conversions)
            return Term(operator.kind, operator.head, operator.sort, (term,))
        return term

    def equation(self, variable: Variable) -> Term:
        """An equation that a solver may want to solve for the variable."""
        side = self.converted(use(variable))
        if self.chance(0.25):
            side = self.around(side, side.sort) or side
        sides = [side, self.term(side.sort, self.rng.choice([0, 1, 1]))]
        self.rng.shuffle(sides)
        return formula("=", *sides)

    def about(self, variable: Variable) -> Term:
        """An atom that speaks of the variable, mostly through a function, so that it has a pattern."""
        inner = self.around(use(variable), self.sort()) or use(variable)
        relations = [each for each in self.palette.relations if set(each.parameters) == {inner.sort}]
        if not relations:
            return inner if inner.sort == BOOL else self.equation(variable)
        operator = self.rng.choice(relations)
        others = [self.term(inner.sort, self.rng.choice([0, 0, 1])) for _ in operator.parameters[1:]]
        return self.remember(Term(operator.kind, operator.head, BOOL, (inner, *others)))

    def quantifier(self, depth: int, head: str | None = None) -> Term:
        rng = self.rng
        head = head or rng.choice(["forall", "exists"])
        variables = self.variables([self.sort() for _ in range(rng.choice([1, 1, 1, 2]))])
        first = variables[0]
        guards: list[Callable[[], Term]] = [lambda: self.equation(first), lambda: self.about(first)]
        if first.sort == INT and self.chance(0.3):
            guards.append(lambda: formula("<=", self.leaf(INT), use(first), integer(rng.choice([1, 3, 20]))))
        with self.binding(variables):
            shape = rng.choice(["any", "about", "about", "guarded", "guarded", "equation"])
            if shape == "any":
                body = self.formula(depth - 1)
            elif shape == "about":
                body = self.about(first)
            elif shape == "equation":
                body = self.equation(first) if head == "exists" else formula("not", self.equation(first))
            else:
                body = formula("and" if head == "exists" else "=>", rng.choice(guards)(), self.formula(depth - 1))
            pattern = self.pattern(body, variables) if self.chance(0.6, "patterns") else []
        return Term(Kind.QUANTIFIER, head, BOOL, (body, *pattern), variables)

    def pattern(self, body: Term, variables: tuple[Variable, ...]) -> list[Term]:
        """For each variable, a call in the body that takes it."""
        pattern: list[Term] = []
        for variable in variables:
            calls = [
                term
                for term in subterms(body)
                if (term.kind is Kind.NAME or term.head == "select")
                and use(variable) in term.arguments
                and self.scopes.accepts(term, self.bound)
            ]
            if calls and (call := self.rng.choice(calls)) not in pattern:
                pattern.append(call)
        return pattern

    def let(self, sort: Sort, depth: int) -> Term:
        variables = self.variables([self.sort() for _ in range(self.rng.randint(1, 2))])
        values = [self.term(variable.sort, depth - 1) for variable in variables]
        with self.binding(variables):
            return Term(Kind.LET, "let", sort, (*values, self.term(sort, depth)), variables)

    def match(self, sort: Sort, subject: Sort, depth: int) -> Term:
        arguments = [self.term(subject, depth - 1)]
        constructors = sorts.constructors(subject)
        for constructor in self.rng.sample(constructors, len(constructors)):
            takes_rest = self.chance(0.2)
            variables = self.variables([subject] if takes_rest else [f.sort for f in constructor.fields])
            with self.binding(variables):
                body = self.argument(sort, depth - 1)
            arguments.append(Term(Kind.CASE, "" if takes_rest else constructor.name, sort, (body,), variables))
            if takes_rest:
                break
        return Term(Kind.MATCH, "match", sort, tuple(arguments))
