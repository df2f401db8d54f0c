"""Random scripts. To add a command, make it here, follow it in scopes.py, and judge its reply in replies.py."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from random import Random

from .commands import OBJECTIVES, Command, Script, Symbol
from .make_recursion import recursive_definition
from .make_terms import CONSTANT_NAMES, TermMaker
from .meaning import checks_of
from .scopes import IllFormed, Scopes
from .sorts import BOOL, INT, Sort, Variable
from .swarm import Palette, choose_features
from .terms import Kind, Term, formula, subterms, use

FUNCTION_NAMES = ["f", "g", "h", "p", "q", "r", "m", "n"]
ASSERTION_NAMES = ["n1", "n2", "n3", "n4", "n5", "n6"]
MAX_DEPTH = 3


class ScriptMaker:
    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.features = choose_features(rng)
        self.scopes = Scopes()
        self.maker = TermMaker(rng, self.features, self.scopes)
        self.chance = self.maker.chance
        self.commands: list[Command] = []

    def emit(self, command: Command) -> None:
        self.scopes.run(command)
        self.commands.append(command)
        self.maker.refuel()

    def unused(self, names: list[str]) -> list[str]:
        return [name for name in names if name not in self.scopes.symbols]

    def script(self) -> Script:
        """One or two episodes. Unless declarations are global, the second gives the same names other meanings."""
        self.set_options()
        has_second = "resets" in self.features
        ending = self.rng.choice(["reset-assertions", "reset-assertions", "pop", "reset"])
        if has_second and ending == "pop":
            self.emit(Command("push", text="1"))
        self.episode()
        if has_second:
            self.emit(Command(ending, text=str(self.scopes.depth) if ending == "pop" else ""))
            if ending == "reset":
                self.set_options()
            if not self.scopes.symbols and self.chance(0.6):
                self.maker.palette = Palette(self.rng)
            self.episode()
        flags = []
        if self.chance(0.3, "cores"):
            flags.append("--minimal-cores")
        if self.chance(0.2):
            flags += ["--seed", str(self.rng.randrange(1, 100))]
        return Script(tuple(self.commands), tuple(flags))

    def set_options(self) -> None:
        if "global declarations" in self.features:
            self.emit(Command("set-option", text=":global-declarations true"))
        if "cores" in self.features:
            self.emit(Command("set-option", text=":produce-unsat-cores true"))

    def episode(self) -> None:
        """Declarations, then axioms and ground facts, then scopes and checks."""
        floor = self.scopes.depth
        self.declare_basics()
        for _ in range(self.rng.randint(1, 2)):
            for feature, declare in self.definers().items():
                if self.chance(0.8, feature):
                    declare()
        if self.chance(0.6, "values"):
            self.evaluate()
        if self.chance(0.4, "quantifiers"):
            self.theory()
        for _ in range(self.rng.randint(0, 1)):
            self.state(self.maker.about(self.constant()))
        for _ in range(self.rng.randint(3, 8)):
            if "scopes" in self.features and self.chance(0.3, "quantifiers"):
                with self.scope():
                    self.theory()
            elif self.chance(0.6):
                self.probe()
            else:
                self.round(floor)

    @contextmanager
    def scope(self) -> Iterator[None]:
        self.emit(Command("push", text="1"))
        yield
        self.emit(Command("pop", text="1"))

    def theory(self) -> None:
        """An axiom and ground facts that it bears on, as a verifier sends them, and then checks at a few points."""
        function = self.declare_function() if self.chance(0.7) else None
        self.declare_constant(function.sort if function else self.maker.sort(), CONSTANT_NAMES)
        axiom = self.maker.quantifiers.axiom()
        self.state(axiom)
        for _ in range(self.rng.choice([1, 1, 2])):
            self.state(self.maker.quantifiers.instance(axiom))
        for _ in range(self.rng.randint(1, 2)):
            self.check_at_point([axiom])
        self.check([])

    def evaluate(self) -> None:
        """Asks for values before anything is asserted. Later the verdict may be `unknown`, and no value is judged."""
        self.check([])
        for _ in range(3):
            self.ask_values()

    def declare_basics(self) -> None:
        """Each sort, and a constant of each. No variable can hide these, so every sort always has a term."""
        palette = self.maker.palette
        for sort in palette.sorts:
            if sort.is_declared and sort.name not in self.scopes.sorts:
                self.emit(Command("declare-sort", sort=sort))
        for sort in palette.sorts:
            if not any(not s.parameters and s.name != CONSTANT_NAMES[0] for s in self.maker.symbols(sort)):
                self.declare_constant(sort, CONSTANT_NAMES[1:])
        for _ in range(self.rng.randint(1, 3)):
            self.declare_constant(self.maker.sort(), CONSTANT_NAMES)

    def definers(self) -> dict[str, Callable[[], object]]:
        return {"functions": self.declare_function, "recursion": self.define_recursion, "macros": self.define_macro}

    def declare_constant(self, sort: Sort, names: list[str]) -> None:
        if unused := self.unused(names):
            self.emit(Command("declare-fun", symbols=(Symbol(unused[0], (), sort),)))

    def declare_function(self) -> Symbol | None:
        names = self.unused(FUNCTION_NAMES)
        if not names:
            return None
        parameters = self.maker.variables([self.maker.argument_sort() for _ in range(self.rng.choice([1, 1, 1, 2]))])
        symbol = Symbol(names[0], parameters, BOOL if self.chance(0.15) else self.maker.sort())
        self.emit(Command("declare-fun", symbols=(symbol,)))
        return symbol

    def define_macro(self) -> None:
        maker = self.maker
        if names := self.unused(FUNCTION_NAMES):
            count = self.rng.choice([0, 1, 1, 1, 1, 1, 2, 2])
            parameters = maker.variables([BOOL if self.chance(0.1) else maker.argument_sort() for _ in range(count)])
            with maker.binding(parameters):
                if self.chance(0.7, "quantifiers"):
                    body = maker.quantifiers.any(self.rng.randint(1, 2))
                else:
                    body = maker.term(BOOL if self.chance(0.3) else maker.sort(), 2)
            self.emit(Command("define-fun", (body,), (Symbol(names[0], parameters, body.sort),)))

    def define_recursion(self) -> None:
        if names := self.unused(FUNCTION_NAMES):
            self.emit(recursive_definition(self.maker, names))

    def constant(self) -> Variable:
        symbols = [symbol for symbol in self.maker.symbols(self.maker.argument_sort()) if not symbol.parameters]
        symbol = self.rng.choice(symbols)
        return Variable(symbol.name, symbol.sort)

    def fact(self) -> Term:
        """A formula to assert or assume. Many define a constant, since solvers treat those apart."""
        maker = self.maker
        if self.chance(0.25):
            return self.rng.choice([maker.equation, maker.about, self.pin])(self.constant())
        if self.chance(0.3, "quantifiers"):
            fact = maker.quantifiers.any(self.rng.randint(1, 3))
        else:
            fact = maker.formula(self.rng.choice([0, 0, 1, 1, 2]))
        return formula("not", fact) if self.chance(0.35) else fact

    def pin(self, constant: Variable) -> Term:
        return formula("=", use(constant), self.maker.literal(constant.sort) or self.maker.term(constant.sort, 1))

    def pins(self, formulas: list[Term]) -> list[Term]:
        """Values for some of the constants that the formulas speak of."""
        spoken: dict[Variable, None] = {}
        for whole in formulas:
            for term in subterms(whole):
                if term.kind is Kind.NAME and not term.arguments and self.scopes.resolves(term, {}):
                    spoken[Variable(term.head, term.sort)] = None
        constants = [each for each in spoken if self.maker.literal(each.sort)] or [self.constant()]
        return [self.pin(each) for each in constants if self.chance(0.8)] or [self.pin(constants[0])]

    def probe(self) -> None:
        """Tries a formula and its negation at a few points, since a wrong rewriting shows only at some."""
        fact = self.maker.quantifiers.any(self.rng.randint(1, 3)) if self.chance(0.7, "quantifiers") else self.fact()
        for claim in self.rng.sample([fact, formula("not", fact)], self.rng.choice([1, 2])):
            if "scopes" not in self.features:
                self.check([claim, *self.pins([claim])])
                continue
            with self.scope():
                self.state(claim)
                if self.chance(0.2):
                    self.check([])
                for _ in range(self.rng.randint(1, 2)):
                    self.check_at_point([claim])

    def check_at_point(self, formulas: list[Term]) -> None:
        """Gives constants values for one check, by assumptions or in a scope that does nothing else."""
        pins = self.pins([each.terms[0] for each in self.scopes.statements()] if self.chance(0.2) else formulas)
        if "scopes" not in self.features or self.chance(0.25, "assumptions"):
            self.check(pins)
            return
        with self.scope():
            for pin in pins:
                self.state(pin)
            self.check([])

    def state(self, fact: Term) -> None:
        names = self.unused(ASSERTION_NAMES)
        if names and self.chance(0.6, "cores"):
            self.emit(Command("assert", (fact,), (Symbol(names[0], (), BOOL),)))
        else:
            self.emit(Command("assert", (fact,)))

    def round(self, floor: int) -> None:
        """Mostly: open a scope, say a little, check, and close it. Outer levels grow slowly, to stay satisfiable."""
        opens = self.scopes.depth < MAX_DEPTH and self.chance(0.8, "scopes")
        if opens:
            self.emit(Command("push", text="2" if self.chance(0.05) else "1"))
        if self.chance(0.3, "late declarations"):
            self.declare_constant(self.maker.sort(), CONSTANT_NAMES)
        for feature, declare in self.definers().items():
            if feature in self.features and self.chance(0.3, "late declarations"):
                declare()
        for _ in range(self.rng.choice([1, 1, 2, 3] if opens else [0, 1])):
            self.state(self.fact())
        if self.chance(0.8 if opens else 0.3, "objectives"):
            self.add_objectives()
        if self.chance(0.92):
            assumes = self.chance(0.5 if "scopes" in self.features else 0.9, "assumptions")
            self.check([self.fact() for _ in range(self.rng.randint(1, 2) if assumes else 0)])
        if self.scopes.depth > floor and self.chance(0.8):
            count = 1 if self.chance(0.7) else self.rng.randint(1, self.scopes.depth - floor)
            self.emit(Command("pop", text=str(count)))

    def add_objectives(self) -> None:
        ordered = [sort for sort in self.maker.palette.sorts if sort.family in ("Real", "BitVec")]
        for _ in range(self.rng.choice([1, 1, 2])):
            sort = self.rng.choice(ordered) if ordered and self.chance(0.1) else INT
            cost = self.maker.term(sort, self.rng.randint(0, 2))
            if sort == INT and self.chance(0.2):
                cost = self.maker.around(self.maker.formula(1), INT) or cost
            if sort.family != "BitVec" and self.chance(0.5):
                self.state(formula("<=", self.maker.leaf(sort), cost, self.maker.literal(sort) or cost))
            self.emit(Command(self.rng.choice(OBJECTIVES), (cost,)))

    def check(self, assumptions: list[Term]) -> None:
        """The verdict is not known here, so the queries for both follow. Those that do not fit it are not judged."""
        self.emit(Command("check-sat-assuming" if assumptions else "check-sat", tuple(assumptions)))
        if any(statement.head in OBJECTIVES for statement in self.scopes.statements()):
            self.emit(Command("get-objectives"))
        if self.chance(0.5, "values"):
            self.ask_values()
        if self.chance(0.5, "models"):
            self.emit(Command("get-model"))
        if "cores" in self.features:
            self.emit(Command("get-unsat-core"))
        if assumptions and self.chance(0.4):
            self.emit(Command("get-unsat-assumptions"))

    def ask_values(self) -> None:
        asked = [BOOL if self.chance(0.2) else self.maker.sort() for _ in range(self.rng.randint(1, 3))]
        self.emit(Command("get-value", tuple(self.maker.term(sort, self.rng.randint(1, 3)) for sort in asked)))


def generate(seed: int) -> Script:
    rng = Random(seed)
    while True:
        script = ScriptMaker(rng).script()
        try:
            checks_of(script)
        except IllFormed:
            # The maker has followed the scopes itself, so the only cause is an expansion that is too large.
            continue
        return script
