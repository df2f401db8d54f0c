"""SMT-LIB text as nested lists, and the QF_NIA encoding that other solvers are given."""

import re
from collections.abc import Iterator

Sexp = str | list["Sexp"]

LEXEME = re.compile(r'[()]|;.*|\|[^|]*\||(?:"[^"]*")+|[^\s()|";]+')


def read(text: str) -> list[Sexp]:
    current: list[Sexp] = []
    enclosing: list[list[Sexp]] = []
    for lexeme in LEXEME.findall(text):
        if lexeme == "(":
            enclosing.append(current)
            current = []
            enclosing[-1].append(current)
        elif lexeme == ")":
            current = enclosing.pop() if enclosing else current
        elif not lexeme.startswith(";"):
            current.append(lexeme)
    return enclosing[0] if enclosing else current


def lexemes(sexp: Sexp) -> Iterator[str]:
    pending = [sexp]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            yield item
        else:
            yield "("
            pending += [")", *reversed(item)]


def write(commands: list[Sexp]) -> str:
    return "".join(" ".join(lexemes(command)) + "\n" for command in commands)


def is_status(command: Sexp) -> bool:
    return command[:2] == ["set-info", ":status"]


class NonLinear:
    """Rewrites divides into mod, and gcd into new constants that satisfy Bezout's identity.

    Those constants are defined outside the command, so lets and definitions are expanded first.
    """

    def __init__(self) -> None:
        self.output: list[Sexp] = []
        self.macros: dict[str, tuple[list[str], Sexp]] = {}
        self.declared: set[str] = set()

    def gcd(self, a: Sexp, b: Sexp) -> Sexp:
        d, p, q, s, t = (f"gcd.{len(self.output)}.{role}" for role in "dpqst")
        self.output += [["declare-const", name, "Int"] for name in (d, p, q, s, t)]
        facts: list[Sexp] = [["=", ["*", d, p], a], ["=", ["*", d, q], b], ["=", ["+", ["*", s, a], ["*", t, b]], d]]
        self.output.append(["assert", ["and", ["<=", "0", d], *facts]])
        return d

    def term(self, term: Sexp, bound: dict[str, Sexp]) -> Sexp:
        if isinstance(term, str):
            return bound[term] if term in bound else self.call(term, []) if term in self.macros else term
        match term:
            case ["let", list(pairs), body]:
                return self.term(body, bound | {str(pair[0]): self.term(pair[1], bound) for pair in pairs})
            case [["_", "divisible", modulus], argument]:
                return ["=", "0", ["mod", self.term(argument, bound), modulus]]
            case [str(head), *arguments]:
                return self.call(head, [self.term(argument, bound) for argument in arguments])
        return [self.term(part, bound) for part in term]

    def call(self, head: str, arguments: list[Sexp]) -> Sexp:
        if head in self.macros:
            parameters, body = self.macros[head]
            return self.term(body, dict(zip(parameters, arguments, strict=True)))
        if head == "divides" and head not in self.declared:
            return ["and", ["distinct", "0", arguments[0]], ["=", "0", ["mod", arguments[1], arguments[0]]]]
        if head == "gcd" and head not in self.declared:
            result: Sexp = ["abs", arguments[0]] if len(arguments) == 1 else arguments[0]
            for argument in arguments[1:]:
                result = self.gcd(result, argument)
            return result
        return [head, *arguments]

    def command(self, command: Sexp) -> None:
        match command:
            case ["set-logic", _]:
                pass
            case ["define-fun", str(name), list(parameters), _, body]:
                self.macros[name] = ([str(parameter[0]) for parameter in parameters], body)
            case ["define-const", str(name), _, body]:
                self.macros[name] = ([], body)
            case ["declare-fun" | "declare-const", str(name), *_]:
                self.macros.pop(name, None)
                self.declared.add(name)
                self.output.append(command)
            case ["check-sat-assuming" | "get-value" as head, list(terms)]:
                rewritten = [self.term(term, {}) for term in terms]
                self.output.append([head, rewritten])
            case ["assert" | "minimize" | "maximize" as head, term]:
                single = self.term(term, {})
                self.output.append([head, single])
            case _:
                self.output.append(command)


def for_peers(commands: list[Sexp]) -> list[Sexp]:
    """The script in a logic that other solvers know. One without divides and gcd stays as it is."""
    if not any(lexeme in ("divides", "gcd") for command in commands for lexeme in lexemes(command)):
        return commands
    encoder = NonLinear()
    for command in commands:
        encoder.command(command)
    has_functions = any(command[0] == "declare-fun" and command[2] != [] for command in commands)
    options = [command for command in encoder.output if command[0] == "set-option"]
    others = [command for command in encoder.output if command[0] != "set-option"]
    return [*options, ["set-logic", "QF_UFNIA" if has_functions else "QF_NIA"], *others]
