"""Ways to damage a script, so that two readers may come to differ on what it says."""

from collections.abc import Callable
from dataclasses import replace
from random import Random

from harness.sexp import LEXEME

from .commands import Script
from .sorts import BOOL, FLOAT, INT, REAL, SEQUENCE, STRING
from .terms import Kind, Term, subterms

BUILT_INS = ["abs", "div", "mod", "rem", "gcd", "lcm", "divides", "select", "store", "distinct", "ite", "and", "not"]
BUILT_INS += ["true", "false", "=", "+", "<", "bvadd", "to_real", "is-nil", "const", "div0", "Int", "Bool", "Array"]
BUILT_INS += ["let", "forall", "as", "_", "!", "par", "-1", "bv1"]
ODD_TOKENS = ["0", "1", "00", "-1", "1.", "1.0", "#b1", "#x0", '""', '"', "|", "||", ";", "()", ":named", "String"]
ODD_SPACES = ["\t", "\r", "\f", "\v", "\0", "\x1c", "\x85", "\xa0", "\u200b", "\u2028", "\u3000", "\ufeff"]
COMMANDS = ["(push 1)", "(pop 1)", "(push)", "(pop)", "(pop 0)", "(pop 9)", "(reset)", "(reset-assertions)", "(exit)"]
COMMANDS += [f"(set-option :{o} {v})" for o in ("global-declarations", "zero-divides-zero") for v in ("true", "false")]
COMMANDS += ["(set-logic QF_LRA)", "(declare-sort Int 0)", "(define-sort Int () Real)", "(define-sort U () Bool)"]
COMMANDS += ["(declare-sort Real 0)", "(define-sort Real () Int)", "(declare-sort Array 2)", "(declare-sort Bool 0)"]
OTHER_SORTS = [BOOL, INT, REAL, STRING, FLOAT, SEQUENCE]


class Damager:
    """Damages the lines before the last, which is the check."""

    def __init__(self, rng: Random, script: Script, lines: list[str]) -> None:
        self.rng = rng
        self.lines = lines[:-1]
        self.check = lines[-1]
        words = set(LEXEME.findall(" ".join(lines)))
        self.names = [s.name for command in script.commands for s in command.symbols if s.name in words]
        everything = [part for command in script.commands for term in command.terms for part in subterms(term)]
        self.uses = [term for term in everything if term.head in words and not term.variables]
        self.last = rng.randrange(len(self.lines))  # The line that was damaged last. More damage often goes there.

    def damaged(self) -> list[str]:
        ways: list[Callable[[], None]] = [self.tokens, self.tokens, self.spaces, self.commands, self.rename]
        ways += [self.redeclare, self.redeclare]
        self.rng.choice(ways)()
        while self.rng.random() < 0.4:
            self.rng.choice([self.tokens, self.tokens, self.tokens, *ways])()
        return [*self.lines, self.check]

    def line(self) -> int:
        if self.rng.random() < 0.4:
            self.last = self.rng.randrange(len(self.lines))
        return self.last

    def insert(self, line: str) -> None:
        self.last = self.rng.choice([0, self.rng.randint(0, len(self.lines))])
        self.lines.insert(self.last, line)

    def tokens(self) -> None:
        """Drops, doubles, swaps, quotes, wraps or replaces a token. A replacement mostly makes a term ill-sorted."""
        rng = self.rng
        line = self.line()
        tokens = LEXEME.findall(self.lines[line]) or [""]
        words = [i for i, token in enumerate(tokens) if token not in "()"]
        at = rng.choice(words) if words and rng.random() < 0.9 else rng.randrange(len(tokens))
        token = tokens[at]
        if rng.random() < 0.15:
            other = rng.choice(words or [at])
            tokens[at], tokens[other] = tokens[other], token
        else:
            stranger = rng.choice(rng.choice([BUILT_INS, ODD_TOKENS, self.names or BUILT_INS]))
            edits = ["", f"{token} {token}", f"|{token}|", f"({token})", stranger, stranger, f"{token} {stranger}"]
            tokens[at] = rng.choice(edits)
        self.lines[line] = " ".join(tokens)

    def spaces(self) -> None:
        """Puts an odd space between tokens, or into a comment, where it may or may not end the line."""
        line = self.line()
        space = self.rng.choice(ODD_SPACES)
        text = self.lines[line]
        at = self.rng.choice([i for i, character in enumerate(text) if character == " "] or [0])
        choices = [text[:at] + space + text[at + 1 :], text[:at] + space + text[at:], f";{space}{text}"]
        self.lines[line] = self.rng.choice(choices)

    def commands(self) -> None:
        """Drops, doubles, moves, nests or adds a command."""
        line = self.line()
        text = self.lines[line]
        way = self.rng.choice(["drop", "double", "move", "nest", "add", "add"])
        if way in ("drop", "move"):
            self.lines[line] = ""
        if way in ("double", "move"):
            self.insert(text)
        if way == "nest":
            self.lines[line] = self.rng.choice([f"({text})", f"(set-info :note {text})", f'(echo "\\" {text} ")'])
        if way == "add":
            self.insert(self.rng.choice(COMMANDS))

    def rename(self) -> None:
        """Gives a symbol the name of a built-in or of another symbol, everywhere."""
        if self.names:
            old = self.rng.choice(self.names)
            new = self.rng.choice(BUILT_INS + self.names)
            *self.lines, self.check = (
                LEXEME.sub(lambda token: new if token[0] == old else token[0], line)
                for line in [*self.lines, self.check]
            )

    def redeclare(self) -> None:
        """Declares anew a name that the script uses, be it its own or a built-in, in one of the many ways."""
        uses = [term for term in self.uses if term.kind is not Kind.LITERAL or term.head in ("true", "false")]
        if not uses:
            return
        by_name = {term.head: term for term in self.rng.sample(uses, len(uses))}
        use = self.rng.choice(list(by_name.values()))
        if self.rng.random() < 0.3:
            # The same name at other sorts may overload the old one, or hide it.
            other = self.rng.choice(OTHER_SORTS)
            arguments = (replace(argument, sort=other) for argument in use.arguments)
            use = replace(use.with_arguments(arguments), sort=self.rng.choice([use.sort, other]))
        self.insert(self.rng.choice(declarations(use)))


def declarations(use: Term) -> list[str]:
    name = use.head
    sort = use.sort.text
    sorts = " ".join(argument.sort.text for argument in use.arguments)
    parameters = " ".join(f"(p{i} {argument.sort.text})" for i, argument in enumerate(use.arguments))
    values = [f"p{i}" for i, argument in enumerate(use.arguments) if argument.sort == use.sort]
    value = {"Bool": "true", "Int": "1", "Real": "1.0"}.get(sort, values[0] if values else name)
    return [
        f"(declare-fun {name} ({sorts}) {sort})",
        f"(declare-fun {name} ({sorts}) {sort})",
        f"(declare-const {name} {sort})",
        f"(define-fun {name} ({parameters}) {sort} {value})",
        f"(define-fun-rec {name} ({parameters}) {sort} {value})",
        f"(define-funs-rec (({name} ({parameters}) {sort})) ({value}))",
        f"(define-const {name} {sort} {value})",
        f"(declare-datatype D (({name} {parameters})))",
        f"(declare-datatype D ((make ({name} {sort}))))",
        f"(assert (! true :named {name}))",
        f"(get-value ((! {value} :named {name})))",
    ]
