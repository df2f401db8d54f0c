"""Problems in the language that Z3 and cvc5 share.

Whatever the two read in their own ways is spelled out: division by zero is a declared function, each instance of a
parametric datatype is a datatype of its own, `match` is `ite`, and integers among reals are converted.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

from . import sorts
from .commands import RECURSIVE, Command, Symbol
from .sorts import INT, REAL, Sort, Variable
from .terms import Kind, Term, write_call

# Every declared name ends with this mark. A solver that is kept running gets a new number for it in each problem,
# because Z3 does not wholly forget a datatype or a recursive function at `pop`.
MARK = "!!"


def by_zero(name: str, sort: Sort) -> Command:
    """The function that gives the values of a division by zero, as bezout's models define it."""
    return Command("declare-fun", symbols=(Symbol(name, (Variable("x", sort), Variable("y", sort)), sort),))


BY_ZERO = {"div": by_zero("div0", INT), "mod": by_zero("mod0", INT), "/": by_zero("real-div0", REAL)}
GCD = f"(define-fun-rec gcd{MARK} ((a Int) (b Int)) Int (ite (= b 0) (abs a) (gcd{MARK} b (mod a b))))"
RENAMED = {"bv2nat": "ubv_to_int", "int2bv": "int_to_bv", "implies": "=>", "iff": "="}


@dataclass(frozen=True)
class Problem:
    declarations: Sequence[Command]
    formulas: Sequence[Term]

    def plus(self, *formulas: Term) -> "Problem":
        return Problem(self.declarations, [*self.formulas, *formulas])


def is_nonzero_literal(term: Term) -> bool:
    number = re.search(r"[\d.]+", term.head)
    return term.kind is Kind.LITERAL and number is not None and Fraction(number[0]) != 0


class Translator:
    def __init__(self) -> None:
        self.sorts: dict[Sort, str] = {}  # The declarations of the sorts in use, each after its parts.
        self.elements: dict[Sort, dict[str, None]] = {}
        self.names: set[str] = set()  # The functions in use.
        self.has_gcd = False

    def problem(self, problem: Problem) -> str:
        """The commands that state the problem, without those declarations that it does not use."""
        assertions = [f"(assert {self.term(formula)})" for formula in problem.formulas]
        own = {symbol.name for command in problem.declarations for symbol in command.symbols}
        implicit = [command for command in BY_ZERO.values() if command.symbols[0].name not in own]
        declarations = []
        for command in reversed([*implicit, *problem.declarations]):
            if any(symbol.name in self.names for symbol in command.symbols):
                declarations.append(self.declaration(command))
        lines = list(self.sorts.values())
        for sort, elements in self.elements.items():
            lines += [f"(declare-const {element} {self.sort(sort)})" for element in elements]
            if len(elements) > 1:
                lines.append(f"(assert (distinct {' '.join(elements)}))")
        if self.has_gcd:
            lines.append(GCD)
        return "\n".join([*lines, *reversed(declarations), *assertions])

    def declaration(self, command: Command) -> str:
        if command.head == "declare-fun":
            symbol = command.symbols[0]
            parameters = " ".join(self.sort(parameter.sort) for parameter in symbol.parameters)
            return f"(declare-fun {symbol.name}{MARK} ({parameters}) {self.sort(symbol.sort)})"
        signatures = [f"{s.name}{MARK} {self.variables(s.parameters)} {self.sort(s.sort)}" for s in command.symbols]
        bodies = [self.term(body) for body in command.terms]
        if command.head in RECURSIVE:
            return f"(define-funs-rec (({') ('.join(signatures)})) ({' '.join(bodies)}))"
        return f"(define-fun {signatures[0]} {bodies[0]})"

    def variables(self, variables: Sequence[Variable]) -> str:
        return "(" + " ".join(f"({variable.name}{MARK} {self.sort(variable.sort)})" for variable in variables) + ")"

    @staticmethod
    def member(name: str, sort: Sort) -> str:
        """The name of a constructor, selector or element of the sort."""
        return name + "." + re.sub(r"\W+", "_", sort.text) + MARK

    def sort(self, sort: Sort) -> str:
        if sort.family == "Array":
            return f"(Array {self.sort(sort.index)} {self.sort(sort.element)})"
        if not sort.is_declared:
            return sort.text
        name = self.member("sort", sort)
        if sort not in self.sorts:
            cases = []
            for constructor in sorts.constructors(sort):
                fields = [
                    f"({self.member(f.name, sort)} {name if f.sort == sort else self.sort(f.sort)})"
                    for f in constructor.fields
                ]
                cases.append(f"({' '.join([self.member(constructor.name, sort), *fields])})")
            self.sorts[sort] = f"(declare-datatype {name} ({' '.join(cases)}))" if cases else f"(declare-sort {name} 0)"
        return name

    def term(self, term: Term) -> str:
        if term.kind is Kind.LITERAL:
            return term.head
        sort = self.sort(term.sort)
        arguments = [self.term(argument) for argument in term.arguments]
        match term.kind:
            case Kind.NAME:
                self.names.add(term.head)
                return write_call(term.head + MARK, arguments)
            case Kind.ELEMENT:
                element = self.member(f"element{term.head}", term.sort)
                self.elements.setdefault(term.sort, {})[element] = None
                return element
            case Kind.CONSTRUCTOR:
                return write_call(self.member(term.head, term.sort), arguments)
            case Kind.SELECTOR:
                return write_call(self.member(term.head, term.arguments[0].sort), arguments)
            case Kind.TESTER:
                return write_call(f"(_ is {self.member(term.head, term.arguments[0].sort)})", arguments)
            case Kind.QUANTIFIER:
                return f"({term.head} {self.variables(term.variables)} {arguments[0]})"
            case Kind.CASE:
                return arguments[0]
            case Kind.MATCH:
                return self.match(term, arguments[0], arguments[1:])
        if term.head.startswith("(as const"):
            return write_call(f"(as const {sort})", arguments)
        if {INT, REAL} == {argument.sort for argument in term.arguments}:
            pairs = zip(term.arguments, arguments, strict=True)
            arguments = [f"(to_real {text})" if argument.sort == INT else text for argument, text in pairs]
        return self.operator(term, arguments)

    def match(self, term: Term, subject: str, bodies: list[str]) -> str:
        sort = term.arguments[0].sort
        fields = {constructor.name: constructor.fields for constructor in sorts.constructors(sort)}
        text = ""
        for case, body in reversed(list(zip(term.arguments[1:], bodies, strict=True))):
            values = [f"({self.member(f.name, sort)} {subject})" for f in fields[case.head]] if case.head else [subject]
            bindings = [f"({v.name}{MARK} {value})" for v, value in zip(case.variables, values, strict=True)]
            bound = f"(let ({' '.join(bindings)}) {body})" if bindings else body
            text = f"(ite ((_ is {self.member(case.head, sort)}) {subject}) {bound} {text})" if text else bound
        return text

    def division(self, head: str, term: Term, arguments: list[str]) -> str:
        if is_nonzero_literal(term.arguments[1]):
            return write_call(head, arguments)
        name = BY_ZERO[head].symbols[0].name
        self.names.add(name)
        zero = "0.0" if head == "/" else "0"
        return with_names(arguments, f"(ite (= $b {zero}) ({name}{MARK} $a {zero}) ({head} $a $b))")

    def operator(self, term: Term, arguments: list[str]) -> str:
        match term.head.strip("()").split():
            case ["div" | "mod" | "/"]:
                return self.division(term.head, term, arguments)
            case ["rem"]:
                return with_names([self.division("mod", term, arguments), arguments[1]], "(ite (< $b 0) (- $a) $a)")
            case ["_", "at-most", bound]:
                return f"(<= (+ {' '.join(f'(ite {argument} 1 0)' for argument in arguments)}) {bound})"
            case ["divides"]:
                return with_names(arguments, "(and (distinct $a 0) (= (mod $b $a) 0))")
            case ["_", "divisible", modulus]:
                return f"(= (mod {arguments[0]} {modulus}) 0)"
            case ["gcd"]:
                self.has_gcd = True
                return reduce(lambda left, right: f"(gcd{MARK} {left} {right})", arguments)
            case ["lcm"]:
                self.has_gcd = True
                return with_names(arguments, f"(ite (= $a 0) 0 (div (abs (* $a $b)) (gcd{MARK} $a $b)))")
            case ["_", name, index] if name in RENAMED:
                return write_call(f"(_ {RENAMED[name]} {index})", arguments)
        return write_call(RENAMED.get(term.head, term.head), arguments)


def with_names(arguments: list[str], body: str) -> str:
    """The body, in which `$a` and `$b` are the two arguments."""
    first, second = arguments
    return f"(let (($a {first}) ($b {second})) {body})"


def translate(problem: Problem) -> str:
    return Translator().problem(problem)
