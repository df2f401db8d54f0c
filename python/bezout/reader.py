"""Scripts as terms. Only their declarations are read here, so they may use all of the solver's language."""

import itertools
import json
from collections import Counter
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from . import sexp
from ._native import Session
from .binders import free_among
from .declarations import Declaration, Definition
from .errors import BezoutError
from .names import derived, original
from .quotations import Quotation, Source
from .session import ask
from .sexp import Command, Sexp
from .sorts import BOOL, INT, DeclareSort, SortRef, define_sort, read_sort
from .terms import BoolRef, FuncDeclRef, make
from .writer import Writer

_STATEMENTS = {"assert": BOOL, "minimize": INT, "maximize": INT}
_DECLARATIONS = ("declare-", "define-")
_INERT = ("set-", "get-", "check-sat", "echo", "eval")


def read_file(path: str | PathLike[str]) -> str:
    """The text of a script, in the encodings that the solver takes."""
    data = Path(path).read_bytes()
    try:
        # A script starts with a mark or an ASCII character, as JSON does.
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _first_word(text: Sexp) -> str:
    return sexp.unquote(text[0] if isinstance(text, list) and text else text)


def _datatypes(command: Command) -> list[tuple[Sexp, list[Sexp]]]:
    """The name and the constructors of each datatype that a command declares."""
    match command.name, sexp.read(command.argument):
        case "declare-datatype", [name, list(constructors)]:
            return [(name, constructors)]
        case "declare-datatypes", [[list(), *_] as heads, list(bodies)]:
            return [(_first_word(head), list(body)) for head, body in zip(heads, bodies, strict=False)]
        # In the older syntax, the first list has the parameters, and each body starts with its name.
        case "declare-datatypes", [list(), list(bodies)]:
            return [(body[0], list(body[1:])) for body in bodies if isinstance(body, list) and body]
    return []


def _datatype_declaration(command: Command) -> Declaration:
    """One enumeration is what `EnumSort` makes. Of any other datatype, only the symbols are known."""
    symbols = []
    has_fields = False
    datatypes = _datatypes(command)
    for name, constructors in datatypes:
        symbols.append(sexp.unquote(name))
        if constructors[:1] == ["par"]:
            constructors = list(constructors[-1])
            has_fields = True
        for constructor in constructors:
            fields = constructor[1:] if isinstance(constructor, list) else []
            symbols += map(_first_word, [constructor, *fields])
            has_fields |= bool(fields)
    if len(datatypes) != 1 or has_fields or len(symbols) == 1:
        return Declaration(command.text, tuple(symbols))
    name, *values = map(original, symbols)
    sort = SortRef("declared", name, _values=tuple(values))
    return Declaration(command.text, tuple(symbols), (sort, *(FuncDeclRef(value, (), sort, True) for value in values)))


def _declaration(command: Command, sorts: dict[str, SortRef]) -> Declaration:
    """What a command declares. If that is another name for a sort, it is added to `sorts`."""
    if command.name.startswith("declare-datatype"):
        return _datatype_declaration(command)
    parts = sexp.read(command.argument)
    symbol = _first_word(parts)
    meaning: FuncDeclRef | SortRef
    match command.name, parts:
        case "declare-const", [str(), result]:
            meaning = FuncDeclRef(original(symbol), (), read_sort(result, sorts))
        case "declare-fun", [str(), list(parameters), result]:
            domain = tuple(read_sort(parameter, sorts) for parameter in parameters)
            meaning = FuncDeclRef(original(symbol), domain, read_sort(result, sorts))
        case "declare-sort", [str()] | [str(), "0"]:
            meaning = DeclareSort(original(symbol))
        case "define-sort", [str(), list(parameters), body]:
            define_sort(symbol, parameters, body, sorts)
            return Declaration(command.text, (symbol,))
        case "define-funs-rec", [list(heads), _]:
            return Declaration(command.text, tuple(map(_first_word, heads)), definition=Definition.RECURSIVE)
        case "define-fun-rec", _:
            return Declaration(command.text, (symbol,), definition=Definition.RECURSIVE)
        case "define-fun" | "define-const", _:
            return Declaration(command.text, (symbol,), definition=Definition.MACRO)
        case _:
            return Declaration(command.text, (symbol,))
    return Declaration(command.text, (symbol,), (meaning,))


def _add_declaration(command: Command, source: Source) -> Declaration:
    declaration = _declaration(command, source.sorts)
    if declaration.definition is not Definition.NONE:
        declaration = replace(declaration, symbols=declaration.symbols + sexp.labels(command.text))
    if own_operators := free_among(source.hidden, command.text).difference(declaration.symbols):
        declaration = replace(declaration, own_operators=frozenset(own_operators))
    source.add(declaration)
    return declaration


def _definition_of_labels(command: Command) -> Command:
    """A definition that gives the labels of a statement. Later terms need them even if that is never asserted."""
    name = derived("@n", command.argument)
    argument = f" {name} () {_STATEMENTS[command.name].name()} {command.argument}"
    return Command("define-fun", f"(define-fun{argument})", argument, before="")


def _labels(commands: list[Command]) -> set[str]:
    return {label for command in commands for label in sexp.labels(command.argument)}


def _used_labels(commands: list[Command]) -> set[str]:
    """The labels that also occur somewhere else than where they are given."""
    labels = _labels(commands)
    if not labels:
        return labels
    texts = [command.argument for command in commands if not command.name.startswith(_INERT)]
    counts = Counter(word for text in texts for word in sexp.words(text) if word in labels)
    return {label for label, count in counts.items() if count > 1}


def _inherit(commands: list[Command], writer: Writer) -> Source:
    """A source that starts with the earlier declarations which these commands use and do not repeat.

    Those that the commands contradict come too, so that the solver refuses the new ones unless they are overloads.
    """
    source = Source()
    if not writer.origins and not writer.declarations:
        return source
    used: set[str] = set()
    own = Source()
    for command in commands:
        used |= sexp.symbols(command.argument)
        if command.name.startswith(_DECLARATIONS):
            _add_declaration(command, own)
        elif command.name in _STATEMENTS and not writer.origins.keys().isdisjoint(sexp.labels(command.argument)):
            # A label with a known name counts as a definition, so that a change of its meaning is refused.
            _add_declaration(_definition_of_labels(command), own)
    borrowed = {symbol for symbol in used if symbol not in own.places or writer.is_contradicted(symbol, own)}
    # Any other label is new, so there is nothing to inherit for it.
    borrowed -= _labels(commands).difference(own.places)
    for origin in writer.origins_of(borrowed):
        source.sorts |= origin.sorts
        for declaration in origin.declarations:
            source.add(declaration)
    from_python = {symbol for symbol in borrowed if symbol not in writer.origins}
    if not writer.declarations.keys().isdisjoint(from_python):
        for symbol, declaration in writer.declarations.items():
            is_wanted = isinstance(declaration.meanings[0], SortRef) or symbol in from_python
            # An enumeration is listed under each of its symbols, and adding it compares all its values.
            if is_wanted and symbol == declaration.symbols[0]:
                source.add(declaration)
    return source


def _is_inert(command: Command) -> bool:
    """Whether a command can be passed over: it changes neither a meaning nor the order of the objectives."""
    if command.name == "set-option":
        words = sexp.symbols(command.argument.replace("_", "-").lower())
        changes_division = ":rewriter.hi-div0" in words and "false" in words
        changes_priority = ":opt.priority" in words and "lex" not in words
        return not (changes_division or changes_priority or ":zero-divides-zero" in words)
    return command.name.startswith(_INERT)


@dataclass(frozen=True)
class Objective:
    command: str
    """Either `minimize` or `maximize`."""
    term: Any


@dataclass(frozen=True)
class Script:
    source: Source
    assertions: list[Any]
    objectives: list[Objective]


def read_script(text: str, writer: Writer) -> Script:
    """Reads a script, which may use or repeat what `writer` has. That is left as it is."""
    if not isinstance(text, str):
        raise BezoutError(f"expected the text of a script, not {type(text).__name__}")
    commands = list(itertools.takewhile(lambda command: command.name != "exit", sexp.commands(text)))
    source = _inherit(commands, writer)
    inherited = {declaration.identity(): declaration.text for declaration in source.declarations}
    used_labels = _used_labels(commands)
    script = Script(source, [], [])
    trial = []
    for command in commands:
        is_tried = command.name in _STATEMENTS
        if is_tried:
            quotation = Quotation(command.argument.lstrip(), source, len(source.declarations))
            term = make(quotation, (), _STATEMENTS[command.name])
            if command.name == "assert":
                script.assertions.append(term)
            else:
                script.objectives.append(Objective(command.name, term))
            if used_labels and not used_labels.isdisjoint(sexp.labels(command.argument)):
                _add_declaration(_definition_of_labels(command), source)
        elif command.name.startswith(_DECLARATIONS):
            is_tried = _add_declaration(command, source).identity() not in inherited
        elif not _is_inert(command):
            raise BezoutError(f"only declarations, assertions and objectives can be read, not {command.text:.60}")
        trial.append(command.kept(is_tried))
    # A trial finds any error before the solver proper has seen a part of the script.
    session = Session()
    ask(session, "\n".join(inherited.values()))
    if "unsupported" in ask(session, "".join(trial)):
        raise BezoutError("the script has a declaration that is not supported")
    return script


def parse_smt2_string(script: str) -> list[BoolRef]:
    """The assertions of an SMT-LIB script. Its constants are those that `Int` and the like make for the same names."""
    return read_script(script, Writer()).assertions


def parse_smt2_file(path: str | PathLike[str]) -> list[BoolRef]:
    """The assertions of an SMT-LIB file."""
    return parse_smt2_string(read_file(path))
