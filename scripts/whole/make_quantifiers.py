"""Random quantified formulas.

A body that is random through and through is nearly always trivial. So most bodies have one of the shapes that people
write, and that solvers therefore have rules for. All the parts of a shape are random.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from .operators import Operator
from .sorts import BOOL, INT, Variable
from .terms import Kind, Term, formula, integer, substitute, subterms, truth, use

if TYPE_CHECKING:
    from .make_terms import TermMaker


class QuantifierMaker:
    def __init__(self, maker: "TermMaker") -> None:
        self.maker = maker
        self.rng = maker.rng

    def any(self, depth: int) -> Term:
        maker = self.maker
        shapes = [self.free, self.guarded, self.defining, self.defining]
        if maker.palette.contents:
            shapes += [self.defining] * 3
        if maker.bound:
            shapes += [self.relating] * 4
        if self.predicates():
            shapes += [self.stepping] * 2
        return self.rng.choice(shapes)(self.rng.choice(["forall", "exists"]), depth)

    def quantified(self, head: str, variables: tuple[Variable, ...], parts: Callable[[], list[Term]]) -> Term:
        """The parts are any number of guards, and then the claim."""
        with self.maker.binding(variables):
            *guards, claim = parts()
            body = formula("and" if head == "exists" else "=>", *guards, claim) if guards else claim
            pattern = self.pattern(body, variables) if self.maker.chance(0.6, "patterns") else []
        return Term(Kind.QUANTIFIER, head, BOOL, (body, *pattern), variables)

    def some_variables(self) -> tuple[Variable, ...]:
        return self.maker.variables([self.maker.argument_sort() for _ in range(self.rng.choice([1, 1, 2]))])

    def free(self, head: str, depth: int) -> Term:
        """Any body. This is where quantifiers alternate."""
        inner = self.any if depth > 1 and self.maker.chance(0.5) else self.maker.formula
        return self.quantified(head, self.some_variables(), lambda: [inner(depth - 1)])

    def guarded(self, head: str, depth: int) -> Term:
        """Conditions on the variables, such as a small range, and then any claim."""
        maker = self.maker
        variables = self.some_variables()

        def guard(variable: Variable) -> Term:
            if variable.sort == INT and maker.chance(0.3):
                return formula("<=", maker.leaf(INT), use(variable), integer(self.rng.choice([1, 3, 20])))
            return maker.equation(variable) if maker.chance(0.3) else maker.about(variable)

        def claim() -> Term:
            return maker.about(variables[0]) if maker.chance(0.4) else maker.formula(depth - 1)

        return self.quantified(head, variables, lambda: [*map(guard, variables), claim()])

    def defining(self, head: str, depth: int) -> Term:
        """An equation for the variable, and a claim about it. Solvers put the solution in the variable's place."""
        maker = self.maker
        held = [sort for sort in maker.palette.contents if sort not in (BOOL, INT)]
        (variable,) = maker.variables([self.rng.choice(held) if held and maker.chance(0.7) else maker.argument_sort()])

        def claim() -> Term:
            if maker.chance(0.1):
                return truth(head == "exists")
            return maker.about(variable) if maker.chance(0.85) else maker.formula(depth - 1)

        return self.quantified(head, (variable,), lambda: [maker.equation(variable), claim()])

    def relating(self, head: str, depth: int) -> Term:
        """A relation between the variable and an outer one, such as the parameter of a macro."""
        maker = self.maker
        outer = Variable(*self.rng.choice(list(maker.bound.items())))
        (variable,) = maker.variables([outer.sort if maker.chance(0.8) else maker.argument_sort()])

        def relation() -> Term:
            side = maker.around(use(variable), outer.sort) or use(variable)
            return maker.compared(side) if side.sort != BOOL else maker.about(variable)

        return self.quantified(head, (variable,), lambda: [relation() for _ in range(self.rng.choice([1, 1, 2]))])

    def predicates(self) -> list[Operator]:
        functions = [each for sort in self.maker.palette.sorts for each in self.maker.functions_of(sort)]
        return [each for each in functions if each.sort == BOOL]

    def stepping(self, head: str, depth: int) -> Term:
        """One predicate, of the variable and of a neighbour, as in the step of an induction."""
        maker = self.maker
        predicate = self.rng.choice(self.predicates())
        (variable,) = maker.variables([self.rng.choice(predicate.parameters)])

        def parts() -> list[Term]:
            here = maker.wrapped(use(variable), predicate)
            moves = [each for each in maker.palette.consumers[variable.sort] if each.sort == variable.sort]
            moves += [each for each in maker.functions_of(variable.sort) if each.sort == variable.sort]
            if moves and maker.chance(0.85):
                neighbour = maker.wrapped(use(variable), self.rng.choice(moves))
            else:
                neighbour = maker.other_than(use(variable), variable.sort)
            there = substitute(here, {use(variable): neighbour})
            return [formula("not", part) if maker.chance(0.35) else part for part in (here, there)]

        return self.quantified(head, (variable,), parts)

    def axiom(self) -> Term:
        """Mostly a claim about all values of the newest function, which has the call for its pattern."""
        maker = self.maker
        functions = [symbol for symbol in maker.scopes.symbols.values() if symbol.parameters]
        if not functions or maker.chance(0.2):
            (variable,) = maker.variables([maker.argument_sort()])
            return self.quantified("forall", (variable,), lambda: [maker.about(variable)])
        symbol = functions[-1] if maker.chance(0.7) else self.rng.choice(functions)
        variables = maker.variables([parameter.sort for parameter in symbol.parameters])
        call = Term(Kind.NAME, symbol.name, symbol.sort, tuple(use(variable) for variable in variables))

        def parts() -> list[Term]:
            guards = [maker.about(variables[0])] if maker.chance(0.5 if call.sort == BOOL else 0.15) else []
            if call.sort == BOOL:
                return [*guards, maker.compared(call)]
            return [*guards, formula(maker.relation(call.sort).head, call, self.bound_for(call))]

        return self.quantified("forall", variables, parts)

    def bound_for(self, call: Term) -> Term:
        """What an axiom compares a call with. It mostly holds the newest constant, for later scopes to define."""
        maker = self.maker
        constants = [symbol for symbol in maker.symbols(call.sort) if not symbol.parameters]
        if maker.chance(0.3):
            return maker.other_than(call, call.sort, 2)
        newest = use(Variable(constants[-1].name, call.sort))
        return maker.around(newest, call.sort) or newest

    def instance(self, axiom: Term) -> Term:
        """A ground formula that is like the claim of the axiom, so that the axiom bears on it."""
        maker = self.maker
        claim = axiom.arguments[0]
        while claim.head in ("not", "=>"):
            claim = claim.arguments[-1]
        ground = substitute(claim, {use(variable): maker.leaf(variable.sort) for variable in axiom.variables})
        if not maker.scopes.accepts(ground, {}):
            # A variable is left under a binder.
            return maker.atom()
        if ground.kind is not Kind.OPERATOR or not ground.arguments or maker.chance(0.15):
            return maker.compared(ground)
        compound = [argument for argument in ground.arguments if argument.arguments]
        return self.measured(compound[0] if compound else ground)

    def measured(self, term: Term) -> Term:
        """An atom that mostly compares the term with a value."""
        maker = self.maker
        value = maker.literal(term.sort)
        if value is None or term.sort == BOOL or maker.chance(0.25):
            return maker.compared(term)
        return formula(maker.relation(term.sort).head, term, value)

    def pattern(self, body: Term, variables: tuple[Variable, ...]) -> list[Term]:
        """For each variable, a call in the body that takes it."""
        pattern: list[Term] = []
        for variable in variables:
            calls = [
                term
                for term in subterms(body)
                if (term.kind is Kind.NAME or term.head == "select")
                and use(variable) in term.arguments
                and self.maker.scopes.accepts(term, self.maker.bound)
            ]
            if calls and (call := self.rng.choice(calls)) not in pattern:
                pattern.append(call)
        return pattern
