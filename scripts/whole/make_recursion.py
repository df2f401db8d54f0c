"""Recursive definitions that always end, so that each defines exactly one function."""

from dataclasses import replace

from .commands import Command, Symbol
from .make_terms import TermMaker
from .sorts import BOOL, INT, SELF, Sort, Variable
from .terms import Kind, Term, apply, formula, integer, use


def fixed(term: Term) -> Term:
    """The term, with all of it kept from the shrinker."""
    return replace(term.with_arguments(fixed(argument) for argument in term.arguments), is_fixed=True)


def branch(guard: Term, then: Term, otherwise: Term) -> Term:
    return Term(Kind.OPERATOR, "ite", then.sort, (fixed(guard), then, otherwise), is_fixed=True)


def recursive_definition(maker: TermMaker, names: list[str]) -> Command:
    """A definition of the first name, or of the first two by mutual recursion."""
    if maker.chance(0.25):
        return like_gcd(maker, names[0])
    lists = [sort for sort in maker.palette.sorts if sort.datatype and recursive_field(sort)]
    measure = maker.rng.choice([INT, *lists * 2])
    others = [maker.sort() for _ in range(maker.rng.randint(0, 1))]
    parameters = maker.variables([measure, *others])
    symbols = [Symbol(name, parameters, maker.sort()) for name in names[: maker.rng.choice([1, 1, 2])]]
    with maker.binding(parameters):
        bodies = [descent(maker, symbol, callee) for symbol, callee in zip(symbols, reversed(symbols), strict=True)]
    return Command("define-fun-rec" if len(symbols) == 1 else "define-funs-rec", tuple(bodies), tuple(symbols))


def recursive_field(sort: Sort) -> tuple[str, str] | None:
    """The names of a constructor and of its field that holds a smaller value of the same datatype."""
    for constructor in sort.datatype.constructors if sort.datatype else ():
        for field in constructor.fields:
            if field.sort == SELF:
                return constructor.name, field.name
    return None


def descent(maker: TermMaker, symbol: Symbol, callee: Symbol) -> Term:
    """A body that calls `callee` with a smaller first argument: a smaller positive number, or a part of a value."""
    measure = use(symbol.parameters[0])
    if names := recursive_field(measure.sort):
        constructor, selector = names
        guard = Term(Kind.TESTER, constructor, BOOL, (measure,))
        smaller = Term(Kind.SELECTOR, selector, measure.sort, (measure,))
    else:
        guard = formula(">", measure, integer(0))
        smaller = apply(maker.rng.choice(["-", "div"]), INT, measure, integer(2))
        if maker.chance(0.6):
            smaller = apply("-", INT, measure, integer(1))
    others = [maker.term(parameter.sort, 1) for parameter in callee.parameters[1:]]
    call = Term(Kind.NAME, callee.name, callee.sort, (fixed(smaller), *others), is_fixed=True)
    result = Variable("rest", callee.sort)
    with maker.binding([result]):
        step = maker.around(use(result), symbol.sort) or maker.term(symbol.sort, 2)
    recursion = Term(Kind.LET, "let", symbol.sort, (call, step), (result,), is_fixed=True)
    return branch(guard, recursion, maker.term(symbol.sort, 1))


def like_gcd(maker: TermMaker, name: str) -> Command:
    """Euclid's algorithm by remainders or by differences, or a near miss that a solver must not take for the gcd."""
    parameters = maker.variables([INT, INT])
    a, b = (use(parameter) for parameter in parameters)
    zero = integer(0)

    def call(*arguments: Term) -> Term:
        return fixed(Term(Kind.NAME, name, INT, arguments))

    with maker.binding(parameters):
        base = maker.rng.choice([a, a, apply("abs", INT, a), maker.term(INT, 1)])
    if maker.chance(0.6):
        guard = maker.rng.choice([formula("=", b, zero), formula("<=", b, integer(maker.rng.randint(0, 1)))])
        body = branch(guard, base, call(b, apply("mod", INT, a, b)))
    else:
        guard = formula("or", formula("<=", a, zero), formula("<=", b, zero), formula("=", a, b))
        step = branch(formula(">", a, b), call(apply("-", INT, a, b), b), call(a, apply("-", INT, b, a)))
        body = branch(guard, base, step)
    return Command("define-fun-rec", (body,), (Symbol(name, parameters, INT),))
