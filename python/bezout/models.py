"""Models."""

from collections.abc import Iterator
from typing import Any, Self

from . import sexp
from .build import And, BoolVal, If, K, Store
from .declarations import Signature
from .errors import BezoutError
from .identities import collected
from .names import HIDEABLE, is_writable
from .rewrite import Bound, canonical, fold, reduced
from .sexp import Sexp
from .sorts import BOOL, INT, SortRef
from .terms import ExprRef, FuncDeclRef, IntNumRef, Operand, applicable, term
from .writer import Writer

_BY_ZERO = {name + "0": FuncDeclRef(name + "0", (INT, INT), INT, True) for name in ("div", "mod")}


class FuncInterp:
    """What a model makes of a function: its values at some points, and one for all others."""

    def __init__(self, entries: list[list[ExprRef]], otherwise: ExprRef) -> None:
        self._entries, self._otherwise = entries, otherwise
        self._table = {tuple(map(canonical, entry[:-1])): entry[-1] for entry in reversed(entries)}

    def num_entries(self) -> int:
        return len(self._entries)

    def else_value(self) -> Any:
        return self._otherwise

    def as_list(self) -> list[Any]:
        """For each point its arguments and then its value, and last the value elsewhere."""
        return [*map(list, self._entries), self._otherwise]

    def _at(self, arguments: tuple[ExprRef, ...]) -> Any:
        if None not in (point := tuple(map(canonical, arguments))):
            return self._table.get(point, self._otherwise)
        choice = self._otherwise
        for *values, result in reversed(self._entries):
            choice = If(And([a == b for a, b in zip(arguments, values, strict=True)]), result, choice)
        return choice

    def __repr__(self) -> str:
        points = [f"{entry[0] if len(entry) == 2 else tuple(entry[:-1])} -> {entry[-1]}" for entry in self._entries]
        return f"[{', '.join([*points, f'else -> {self._otherwise}'])}]"


def _default(sort: SortRef) -> Any:
    if sort._parts:
        return K(sort.domain(), _default(sort.range()))
    if sort in (INT, BOOL):
        return term(0 if sort == INT else False)
    return FuncDeclRef(sort._values[0] if sort._values else f"{sort}!val!0", (), sort, True)()


def _default_text(sort: SortRef, writer: Writer) -> str:
    """The same value, as the solver writes those of a model."""
    if sort._parts:
        return f"((as const {writer.sort(sort)}) {_default_text(sort.range(), writer)})"
    if sort in (INT, BOOL) or sort._values:
        return writer.closed(_default(sort))
    return f"(as @0 {writer.sort(sort)})"


class ModelRef:
    """The values that a check has found. It stays valid whatever happens to its solver."""

    def __init__(
        self, definitions: Sexp, functions: dict[str, Signature], wanted: set[Signature] | None = None
    ) -> None:
        """Reads the solver's `definitions` of `functions`. If `wanted` is given, it keeps only those."""
        self._functions = functions
        self._values: dict[FuncDeclRef, Any] = {}
        self._definitions: list[Sexp] = []
        self._completed: list[FuncDeclRef] = []
        """The functions to which `eval` has given values."""
        for definition in definitions:
            _, symbol, *signature, body = list(definition)
            function: FuncDeclRef | None
            if (declared := functions.get(sexp.unquote(symbol))) is not None:
                function = applicable(declared)
                if wanted is not None and function not in wanted:
                    continue
                symbol = sexp.quote(function.name()) if is_writable(function.name()) else symbol
            else:
                function = _BY_ZERO.get(sexp.unquote(symbol))
            self._definitions.append(["define-fun", symbol, *signature, body])
            if function is not None:
                self._values[function] = (
                    self._table(body, function) if function.arity() else self._read(body, function.range())
                )

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _values=dict(self._values), _completed=list(self._completed))
        return twin

    def _read(self, text: Sexp, sort: SortRef) -> Any:
        if sort == INT:
            return IntNumRef(sexp.integer(text), (), INT)
        if sort == BOOL:
            return BoolVal(text == "true")
        if sort._values:
            return applicable(self._functions[sexp.unquote(text)])()
        if not sort._parts:
            name = f"{sort}!val!{text[1][1:]}" if sort._kind == "declared" else sexp.write(text)
            return FuncDeclRef(name, (), sort, True)()
        cells = []
        while text[0] == "store":
            cells.append((self._read(text[2], sort.domain()), self._read(text[3], sort.range())))
            text = text[1]
        array = K(sort.domain(), self._read(text[1], sort.range()))
        for index, element in reversed(cells):
            array = Store(array, index, element)
        return array

    def _table(self, text: Sexp, function: FuncDeclRef) -> FuncInterp:
        entries = []
        while text[0] == "ite":
            condition, result, text = text[1], text[2], text[3]
            tests = condition[1:] if condition[0] == "and" else [condition]
            point = [self._read(test[2], sort) for test, sort in zip(tests, function._domain, strict=False)]
            entries.append([*point, self._read(result, function.range())])
        return FuncInterp(entries, self._read(text, function.range()))

    def decls(self) -> list[FuncDeclRef]:
        """The constants and functions that have values."""
        return [function for function in self._values if not function._is_value]

    def __len__(self) -> int:
        return len(self.decls())

    def __iter__(self) -> Iterator[FuncDeclRef]:
        return iter(self.decls())

    def __getitem__(self, key: ExprRef | FuncDeclRef | int) -> Any:
        """The value of a constant or a function, or `None` if no assertion has it. For a number, that declaration."""
        if isinstance(key, int):
            return self.decls()[key]
        if isinstance(key, ExprRef) and isinstance(key._head, FuncDeclRef) and not key._arguments:
            key = key._head
        if not isinstance(key, FuncDeclRef):
            raise BezoutError(f"only a constant or a function can be looked up; use eval for {key!r}")
        return self._values.get(key)

    def eval(self, root: Operand, model_completion: bool = False) -> Any:
        """The value of a term. Unknown symbols stay, unless `model_completion`, which adds them to the model."""

        def value(part: ExprRef, bound: Bound) -> Any:
            head, arguments = part._head, part._arguments
            if head in ("div", "mod") and collected(arguments[1])._head == 0:
                table = self._values.get(_BY_ZERO[f"{head}0"])
                return table._at(arguments[:1]) if table else term(0)
            if not isinstance(head, FuncDeclRef) or head._is_value or head in bound:
                return fold(part)
            if model_completion and head not in self._values:
                self._values[head] = FuncInterp([], _default(part._sort)) if arguments else _default(part._sort)
                self._completed.append(head)
            if (found := self._values.get(head)) is None:
                return fold(part)
            return found._at(tuple(map(collected, arguments))) if arguments else found

        return reduced(root, value)

    evaluate = eval

    def sexpr(self) -> str:
        """The model in SMT-LIB."""
        lines = list(map(sexp.write, self._definitions))
        writer = Writer(HIDEABLE)
        for function in self._completed:
            parameters = " ".join(f"(x!{place} {writer.sort(sort)})" for place, sort in enumerate(function._domain))
            result = function.range()
            signature = f"({parameters}) {writer.sort(result)}"
            lines.append(f"(define-fun {writer._symbol(function)} {signature} {_default_text(result, writer)})")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"[{', '.join(f'{function} = {self._values[function]}' for function in self.decls())}]"
