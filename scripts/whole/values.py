"""Reading the values and models that the solver prints, strictly by their sorts."""

import re
from collections.abc import Mapping
from itertools import accumulate

from harness import sexp
from harness.sexp import Sexp

from . import sorts
from .commands import Command, Symbol
from .peers import BY_ZERO
from .sorts import BOOL, Sort, Variable
from .terms import Kind, Term, apply, formula, use

NUMBER = r"\d+(\.\d+)?"
FRACTION = rf"({NUMBER}|\(/ ({NUMBER}|\(- {NUMBER}\)) {NUMBER}\))"
LITERALS = {"Bool": "true|false", "Int": r"\d+|\(- \d+\)", "Real": rf"{FRACTION}|\(- {FRACTION}\)"}


# Values are read and written by recursion, and Python allows 1,000 frames. A recursive function can build deeper lists.
MAX_VALUE_DEPTH = 150


class Malformed(Exception):
    """A reply does not have the form or the sort that was asked for."""


def text_of(expression: Sexp) -> str:
    return " ".join(sexp.lexemes(expression)).replace("( ", "(").replace(" )", ")")


def depth(expression: Sexp) -> int:
    """The most parentheses that are open at once."""
    return max(accumulate((lexeme == "(") - (lexeme == ")") for lexeme in sexp.lexemes(expression)))


def read_literal(text: str, sort: Sort) -> Term | None:
    if sort.family == "BitVec":
        hexadecimal = rf"|#x[\da-fA-F]{{{sort.width // 4}}}" if sort.width % 4 == 0 else ""
        pattern = rf"#b[01]{{{sort.width}}}|\(_ bv\d+ {sort.width}\){hexadecimal}"
    else:
        pattern = LITERALS.get(sort.family, "")
    if not re.fullmatch(pattern, text):
        return None
    if sort.family == "Real":
        text = re.sub(NUMBER, lambda number: number[0] if number[1] else number[0] + ".0", text)
    return Term(Kind.LITERAL, text, sort)


def is_abstract(sort: Sort) -> bool:
    """Whether a model numbers the sort's values, as in `(as @0 U)`."""
    return sort.family in ("uninterpreted", "foreign")


def read_value(value: Sexp, sort: Sort, parameters: Mapping[str, Sort]) -> Term:
    """A value, or the body of a function with these parameters."""
    if literal := read_literal(text_of(value), sort):
        return literal

    def read(part: Sexp, own: Sort) -> Term:
        return read_value(part, own, parameters)

    match value:
        case str(name) if parameters.get(name) == sort:
            return use(Variable(name, sort))
        case ["ite", condition, then, otherwise] if parameters:
            return apply("ite", sort, read(condition, BOOL), read(then, sort), read(otherwise, sort))
        case ["and", *conditions] if parameters and sort == BOOL:
            return formula("and", *(read(condition, BOOL) for condition in conditions))
        case ["=", str(name), other] if name in parameters and sort == BOOL:
            return formula("=", read(name, parameters[name]), read(other, parameters[name]))
        case ["as", str(name), own] if name.startswith("@") and text_of(own) == sort.text and is_abstract(sort):
            return Term(Kind.ELEMENT, name[1:], sort)
        case [["as", "const", own], element] if text_of(own) == sort.text and sort.family == "Array":
            return apply(f"(as const {sort.text})", sort, read(element, sort.element))
        case ["store", array, index, element] if sort.family == "Array":
            return apply("store", sort, read(array, sort), read(index, sort.index), read(element, sort.element))
        case ["as", str(name), own] if text_of(own) == sort.text:
            return read(name, sort)
        case [["as", str(name), own], *fields] if text_of(own) == sort.text:
            return read([name, *fields], sort)
    head, *arguments = [value] if isinstance(value, str) or not value else value
    for constructor in sorts.constructors(sort):
        if constructor.name == head and len(constructor.fields) == len(arguments):
            parts = tuple(read(part, f.sort) for part, f in zip(arguments, constructor.fields, strict=True))
            return Term(Kind.CONSTRUCTOR, constructor.name, sort, parts)
    raise Malformed(f"{text_of(value)[:200]} is no value of the sort {sort.text}.")


def read_pairs(reply: Sexp, count: int) -> list[Sexp]:
    """The second halves of a list of pairs."""
    if isinstance(reply, str) or len(reply) != count or any(isinstance(p, str) or len(p) != 2 for p in reply):
        raise Malformed(f"{text_of(reply)[:200]} is no list of {count} pairs.")
    return [pair[1] for pair in reply]


def read_definition(reply: Sexp, symbol: Symbol) -> Command | None:
    """What the model says of the symbol. It may also list older symbols of the same name with other sorts."""
    expected = [*(parameter.sort.text for parameter in symbol.parameters), symbol.sort.text]
    for entry in reply:
        match entry:
            case ["define-fun", symbol.name, list(pairs), sort, body]:
                if [*map(text_of, read_pairs(pairs, len(pairs))), text_of(sort)] != expected:
                    continue
                parameters = [Variable(str(pair[0]), p.sort) for pair, p in zip(pairs, symbol.parameters, strict=True)]
                value = read_value(body, symbol.sort, {parameter.name: parameter.sort for parameter in parameters})
                return Command("define-fun", (value,), (Symbol(symbol.name, tuple(parameters), symbol.sort),))
    return None


def read_model(reply: Sexp, declarations: list[Command]) -> list[Command]:
    """The declarations, with the model's definitions in the place of those of functions and constants."""
    defined = [read_definition(reply, command.symbols[0]) for command in BY_ZERO.values()]
    result = [definition for definition in defined if definition]
    for command in declarations:
        definition = read_definition(reply, command.symbols[0]) if command.head == "declare-fun" else command
        if definition is None:
            raise Malformed(f"The model lacks {command.symbols[0].name}.")
        result.append(definition)
    return result
