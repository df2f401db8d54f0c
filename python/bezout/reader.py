"""Scripts as terms. Only their declarations are read here, so they may use all of the solver's language."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from . import sexp
from ._native import Session
from .errors import BezoutError
from .session import ask
from .sexp import Command, Sexp
from .sorts import BOOL, INT, ArraySort, DeclareSort, SortRef
from .terms import BoolRef, FuncDeclRef, Quotation, Source, make
from .writer import Writer

_STATEMENTS = {"assert": BOOL, "minimize": INT, "maximize": INT}
_INERT = ("set-", "get-", "check-sat", "echo", "eval")
_MAX_SORT_TEXT = 1000


def read_file(path: str | PathLike[str]) -> str:
    """The text of a script, in the encodings that the solver takes."""
    data = Path(path).read_bytes()
    try:
        # A script starts with a mark or an ASCII character, as JSON does.
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        return data.decode("latin-1")


def read_sort(text: Sexp, declared: dict[str, SortRef]) -> SortRef:
    if isinstance(text, list) and len(text) == 3 and text[0] == "Array" and len(sexp.write(text)) < _MAX_SORT_TEXT:
        return ArraySort(read_sort(text[1], declared), read_sort(text[2], declared))
    known = {"Int": INT, "Bool": BOOL}.get(sexp.write(text)) or declared.get(sexp.unquote(text))
    return known or SortRef("foreign", sexp.write(text))


def _declaration(command: Command, sorts: dict[str, SortRef]) -> FuncDeclRef | SortRef | tuple[str, list[str]]:
    match command.name, sexp.read(command.argument):
        case "declare-const", [str(name), result]:
            return FuncDeclRef(sexp.unquote(name), (), read_sort(result, sorts))
        case "declare-fun", [str(name), list(domain), result]:
            return FuncDeclRef(sexp.unquote(name), tuple(read_sort(s, sorts) for s in domain), read_sort(result, sorts))
        case "declare-sort", [str(name)] | [str(name), "0"]:
            return sorts.setdefault(sexp.unquote(name), DeclareSort(sexp.unquote(name)))
        case _, parts:
            return command.text, [sexp.unquote(part) for part in parts[:1]]


def statements(script: str, writer: Writer) -> list[tuple[str, Any]]:
    """The assertions and objectives of `script`, each with its command. It may use or repeat what `writer` has."""
    if not isinstance(script, str):
        raise BezoutError(f"expected the text of a script, not {type(script).__name__}")
    source, sorts, trial, found = Source([]), dict(writer.sorts), [], []
    for command in sexp.commands(script):
        is_new = command.name in _STATEMENTS
        if command.name == "exit":
            break
        elif is_new:
            found.append(
                (command.name, make(Quotation(command.argument.lstrip(), source), (), _STATEMENTS[command.name]))
            )
        elif command.name.startswith(("declare-", "define-")):
            source.declarations.append(item := _declaration(command, sorts))
            is_new = not writer.has(item[0] if isinstance(item, tuple) else item)
        elif not command.name.startswith(_INERT) or ":zero-divides-zero" in command.argument.split():
            raise BezoutError(f"only declarations, assertions and objectives can be read, not {command.text:.60}")
        trial.append(command.kept(is_new))
    # A trial finds any error before the solver proper has seen a part of the script.
    session = Session()
    ask(session, "\n".join(writer.declarations))
    if "unsupported" in ask(session, "".join(trial)):
        raise BezoutError("the script has a declaration that is not supported")
    writer.adopt(source)
    return found


def parse_smt2_string(script: str) -> list[BoolRef]:
    """The assertions of an SMT-LIB script. Its constants are those that `Int` and the like make for the same names."""
    return [formula for command, formula in statements(script, Writer()) if command == "assert"]


def parse_smt2_file(path: str | PathLike[str]) -> list[BoolRef]:
    """The assertions of an SMT-LIB file."""
    return parse_smt2_string(read_file(path))
