"""Random terms of a given sort, over what is in scope."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from random import Random

from . import sorts
from .commands import Symbol
from .make_quantifiers import QuantifierMaker
from .operators import Operator
from .scopes import Scopes
from .sorts import BOOL, INT, Sort, Variable
from .swarm import Palette
from .terms import Kind, Term, apply, formula, integer, subterms, truth, use

CONSTANT_NAMES = ["a", "b", "c", "d", "e", "i", "j", "k", "s", "t", "u", "w"]
VARIABLE_NAMES = ["x", "y", "z"]
MAX_REUSED_SIZE = 20
REALS = ["0.0", "1.0", "2.0", "3.0", "0.5", "0.1", "(- 1.5)", "(/ 1.0 3.0)", "(/ 2.0 7.0)", "19.0", "0.0000001"]
# Some of these spell one value in two ways, so a solver that takes all literals to differ is wrong about them.
FOREIGN_LITERALS = {
    sorts.STRING: ['""', '"a"', '"\\u{61}"', '"ab"', '"1"'],
    sorts.FLOAT: ["(_ +zero 8 24)", "((_ to_fp 8 24) #x00000000)", "(_ -zero 8 24)", "(_ NaN 8 24)", "(_ +oo 8 24)"],
    sorts.SEQUENCE: ["(as seq.empty (Seq Int))", "(seq.unit 0)", "(seq.unit (- 1 1))"],
}


class TermMaker:
    def __init__(self, rng: Random, features: set[str], scopes: Scopes) -> None:
        self.rng = rng
        self.features = features
        self.scopes = scopes
        self.palette = Palette(rng)
        self.bound: dict[str, Sort] = {}
        self.earlier: dict[Sort, list[Term]] = {}  # Terms to use again, so that formulas speak of the same things.
        self.quantifiers = QuantifierMaker(self)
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
            case "foreign":
                return Term(Kind.LITERAL, rng.choice(FOREIGN_LITERALS[sort]), sort)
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
        if (not names or self.chance(0.1 if sort == BOOL else 0.25)) and (literal := self.literal(sort)):
            return literal
        # The newest constant is favoured, since the solver has not yet seen it.
        return use(Variable(names[-1] if self.chance(0.3) else self.rng.choice(names), sort))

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
        if depth > 0 and self.chance(0.45, "quantifiers"):
            return self.remember(self.quantifiers.any(depth))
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
                return self.varied(term) if self.chance(0.5) else term
        return None

    def varied(self, term: Term) -> Term:
        """The term with another leaf in one place."""
        if not term.arguments:
            return term if term.kind is Kind.LITERAL and self.chance(0.5) else self.leaf(term.sort)
        if term.variables or term.kind is Kind.MATCH:
            return term
        arguments = list(term.arguments)
        position = self.rng.randrange(len(arguments))
        arguments[position] = self.varied(arguments[position])
        return term.with_arguments(arguments)

    def compound(self, sort: Sort, depth: int, operators: list[Operator]) -> Term:
        functions = [symbol for symbol in self.symbols(sort) if symbol.parameters]
        subjects = [each for each in self.palette.sorts if each.datatype]
        if self.chance(0.12, "let"):
            return self.let(sort, depth)
        if sort.family == "Array" and self.chance(0.2, "lambda"):
            return self.lambda_array(sort, depth)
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

    def functions_of(self, sort: Sort) -> list[Operator]:
        """The script's own functions that take an argument of the sort."""
        found = []
        for symbol in self.scopes.symbols.values():
            parameters = tuple(parameter.sort for parameter in symbol.parameters)
            if sort in parameters and symbol.name not in self.bound:
                found.append(Operator(symbol.name, parameters, symbol.sort, Kind.NAME))
        return found

    def consumers(self, sort: Sort) -> list[Operator]:
        """Some of what takes an argument of the sort: mostly functions and containers, as theories meet at those."""
        meeting_points = self.functions_of(sort) + self.palette.containers[sort] * 4
        return meeting_points if meeting_points and self.chance(0.8) else self.palette.consumers[sort]

    def wrapped(self, inner: Term, operator: Operator) -> Term:
        """The operator applied to `inner` and to leaves."""
        places = [i for i, sort in enumerate(operator.parameters) if sort == inner.sort and i != operator.literal_at]
        place = self.rng.choice(places)
        arguments = []
        for position, sort in enumerate(operator.parameters):
            literal = self.literal(sort) if position == operator.literal_at else None
            arguments.append(inner if position == place else literal or self.other_than(inner, sort))
        return Term(operator.kind, operator.head, operator.sort, tuple(arguments))

    def other_than(self, term: Term, sort: Sort, depth: int = 0) -> Term:
        """A term that mostly does not occur in the given one, so that the two say something together."""
        variables = [use(Variable(name, own)) for name, own in self.bound.items() if own == sort]
        if (absent := [each for each in variables if each not in subterms(term)]) and self.chance(0.7):
            return self.rng.choice(absent)
        for _ in range(3):
            other = self.term(sort, depth)
            if other not in subterms(term) and (other.kind is not Kind.LITERAL or self.chance(0.4)):
                break
        return other

    def around(self, inner: Term, sort: Sort) -> Term | None:
        """A small term of the sort that holds `inner`, if one operator or function leads there."""
        if inner.sort == sort and self.chance(0.5):
            return inner
        if inner.sort == BOOL and sort != BOOL:
            return apply("ite", sort, inner, self.leaf(sort), self.leaf(sort))
        if outer := [each for each in self.consumers(inner.sort) if each.sort == sort]:
            return self.wrapped(inner, self.rng.choice(outer))
        return inner if inner.sort == sort else None

    def converted(self, term: Term) -> Term:
        """The term, or its image under an operator or a function of one argument, mostly of another sort."""
        unary = [each for each in self.palette.consumers[term.sort] if len(each.parameters) == 1 and each.sort != BOOL]
        conversions = [each for each in unary if each.sort != term.sort]
        if conversions and self.chance(0.75):
            return self.wrapped(term, self.rng.choice(conversions))
        if self.chance(0.4):
            return self.around(term, term.sort) or term
        return term

    def equation(self, variable: Variable) -> Term:
        """An equation that a solver may want to solve for the variable."""
        side = self.converted(use(variable))
        sides = [side, self.other_than(side, side.sort, self.rng.choice([0, 0, 0, 1]))]
        self.rng.shuffle(sides)
        return formula("=", *sides)

    def about(self, variable: Variable) -> Term:
        """An atom that speaks of the variable, mostly through a function or a container."""
        term = use(variable)
        if term.sort == INT and self.chance(0.15):
            term = self.around(term, INT) or term
        if (consumers := self.consumers(term.sort)) and self.chance(0.85):
            term = self.wrapped(term, self.rng.choice(consumers))
        return self.compared(term)

    def relation(self, sort: Sort) -> Operator:
        return self.rng.choice([each for each in self.palette.relations if each.parameters == (sort, sort)])

    def compared(self, term: Term) -> Term:
        """An atom or its negation, with the term on one side."""
        if term.sort != BOOL:
            term = self.wrapped(term, self.relation(term.sort))
        return self.remember(formula("not", term) if self.chance(0.3) else term)

    def argument_sort(self) -> Sort:
        """Mostly a sort that some function or container takes."""
        taken = [p.sort for symbol in self.scopes.symbols.values() for p in symbol.parameters]
        taken = [sort for sort in taken + self.palette.contents * 3 if sort != BOOL]
        return self.rng.choice(taken) if taken and self.chance(0.75) else self.sort()

    def let(self, sort: Sort, depth: int) -> Term:
        variables = self.variables([self.sort() for _ in range(self.rng.randint(1, 2))])
        values = [self.term(variable.sort, depth - 1) for variable in variables]
        with self.binding(variables):
            return Term(Kind.LET, "let", sort, (*values, self.term(sort, depth)), variables)

    def lambda_array(self, sort: Sort, depth: int) -> Term:
        variables = self.variables([sort.index])
        with self.binding(variables):
            return Term(Kind.QUANTIFIER, "lambda", sort, (self.term(sort.element, depth - 1),), variables)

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
