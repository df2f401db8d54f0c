"""The solver. Commands are collected, and sent when a check needs them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum
from os import PathLike
from threading import Lock
from typing import Any, Self

from . import sexp
from ._native import Session
from .build import And, Bool, Implies, Not, Operands
from .declarations import Signature
from .declarer import Mark
from .errors import BezoutError
from .mentions import Mentions
from .models import ModelRef
from .proofs import Proof
from .quotations import Quotation
from .reader import Script, read_file, read_script
from .session import ask, info
from .sorts import BOOL
from .terms import ExprRef, Operand, coerce, flat, make
from .writer import Writer, with_own_names

_OPTIONS = {
    "timeout": "timeout",
    "rlimit": "rlimit",
    "max_memory": "memory-max-size",
    "memory_max_size": "memory-max-size",
    "random_seed": "random-seed",
    "seed": "random-seed",
    "core.minimize": "minimal-unsat-cores",
}
_ALWAYS_ON = ("model", "proof", "unsat_core")
_defaults: dict[str, str] = {}


class CheckSatResult(Enum):
    """The answer to a check. Compare it with `sat`, `unsat` or `unknown`."""

    sat = 1
    unsat = -1
    unknown = 0

    def __repr__(self) -> str:
        return self.name

    __str__ = __repr__


sat, unsat, unknown = CheckSatResult.sat, CheckSatResult.unsat, CheckSatResult.unknown


def _settings(pairs: tuple[object, ...], keywords: dict[str, object]) -> dict[str, str]:
    """For each option that is given, the command that sets it."""
    if len(pairs) % 2:
        raise BezoutError("options come as names that are each followed by a value")
    commands = {}
    for given, value in [*zip(pairs[::2], pairs[1::2], strict=True), *keywords.items()]:
        name = str(given).lower().replace("-", "_").lstrip(":").removeprefix("smt.").removeprefix("sat.")
        if name not in (*_OPTIONS, *_ALWAYS_ON):
            raise BezoutError(f"unknown option {given!r}; there are {', '.join([*_OPTIONS, *_ALWAYS_ON])}")
        is_flag = name in (*_ALWAYS_ON, "core.minimize")
        if not isinstance(value, int) or isinstance(value, bool) != is_flag or not 0 <= value < 2**64:
            raise BezoutError(f"the option {given!r} needs {'True or False' if is_flag else 'a natural number'}")
        if name in _OPTIONS:
            commands[_OPTIONS[name]] = f"(set-option :{_OPTIONS[name]} {str(value).lower()})"
    return commands


def set_param(*pairs: object, **keywords: object) -> None:
    """Sets options, as `Solver.set` does, for the solvers that are made from now on."""
    _defaults.update(_settings(pairs, keywords))


@dataclass(frozen=True)
class _Scope:
    """What there was when a scope was opened."""

    assertions: int
    labels: int
    declarations: Mark


class _UnfinishedChanges:
    """Counts the changes to a solver that were begun and not finished. Each is made in a `with` block on this object.

    If Ctrl-C or a refused formula cuts a block short, the session may have only a part of the change. The count then
    stays raised, and the next check starts a new session.
    """

    def __init__(self) -> None:
        self.count = 0

    def __enter__(self) -> None:
        self.count += 1

    def __exit__(self, kind: type[BaseException] | None, *details: object) -> None:
        if kind is None:
            self.count -= 1


@dataclass
class _CheckedAssertions:
    """The assertions of the last check. They are the solver's first `count`, and are copied only if it pops one."""

    count: int = 0
    copy: list[ExprRef] | None = None

    def get(self, assertions: list[ExprRef]) -> list[ExprRef]:
        """The assertions that were checked, for a solver that has `assertions` by now."""
        return assertions[: self.count] if self.copy is None else self.copy

    def before_pop(self, assertions: list[ExprRef], kept: int) -> None:
        """Prepares for the solver to drop all but the first `kept` of its `assertions`."""
        if kept < self.count:
            self.copy = self.get(assertions)


class Solver:
    """A stack of assertions, and checks of it. One thread may use it at a time, but any may call `interrupt`."""

    _UNCOPIED = frozenset(
        ["_busy", "_session", "_writer", "_unfinished", "_scopes", "_is_session_old"]
        + ["_assumed", "_checked", "_functions", "_goals", "_mentions", "_result"]
    )

    def __init__(self) -> None:
        self._options, self._busy = dict(_defaults), Lock()
        self.reset()

    def reset(self) -> None:
        """Removes all assertions and scopes. The options stay."""
        self._assertions: list[ExprRef] = []
        self._labels: list[ExprRef] = []
        self._scopes: list[_Scope] = []
        self._assumed: list[tuple[ExprRef, str]] = []
        self._checked = _CheckedAssertions()
        self._goals: list[ExprRef] = []
        """The objectives of the last check."""
        self._functions: dict[str, Signature] = {}
        """The functions by the names that they had in the last check."""
        self._mentions = Mentions()
        self._result: CheckSatResult | None = None
        self._restart(Writer())
        self._begin_session()

    def __getstate__(self) -> dict[str, Any]:
        """What a copy or a pickle keeps: as in z3py, the assertions in force, without scopes or a last check."""
        return {name: value for name, value in vars(self).items() if name not in self._UNCOPIED}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._options = dict(state["_options"])
        self._busy = Lock()
        Solver.reset(self)
        vars(self).update(state, _options=self._options)
        self._assertions = list(self._assertions)
        self._labels = list(self._labels)
        self._restart(Writer())

    def _restart(self, writer: Writer) -> None:
        """Gives a new writer the assertions and scopes as they are here. The old session stays until the next check,
        for questions about the last."""
        # The new session owes nothing to earlier changes, so the count starts afresh, with this one.
        unfinished = _UnfinishedChanges()
        with unfinished:
            self._unfinished = unfinished
            self._writer = writer
            self._is_session_old = True
            writer.commands[:0] = ["(set-option :global-declarations true)", *self._options.values()]
            openings = Counter(scope.assertions for scope in self._scopes)
            for place, formula in enumerate(self._assertions):
                text = writer.term(formula)
                writer.commands += [*["(push 1)"] * openings[place], f"(assert {text})"]
            writer.commands += ["(push 1)"] * openings[len(self._assertions)]

    def _begin_session(self) -> None:
        self._session = Session()
        self._is_session_old = False

    @contextmanager
    def _undone_if_refused(self) -> Iterator[None]:
        """If the block meets a new script and then raises `BezoutError`, restores the declarations from before it.

        That takes a new session. Declarations that were made from Python may stay.
        """
        mark = self._writer.mark()
        try:
            yield
        except BezoutError:
            if self._writer.has_scripts_since(mark):
                self._restart(self._writer.successor(mark, keeps_names=False))
            raise

    def set(self, *pairs: object, **keywords: object) -> None:
        """Sets `timeout` (milliseconds), `rlimit`, `max_memory` (megabytes), `random_seed` or `core.minimize`."""
        commands = _settings(pairs, keywords)
        self._options |= commands
        self._writer.commands += commands.values()

    def add(self, *formulas: Operands) -> None:
        """Asserts formulas, which may come in lists. If one is refused, none is added."""
        terms = [coerce(formula, BOOL) for formula in flat(formulas)]
        with self._undone_if_refused():
            self._assert(terms)

    def _assert(self, terms: list[ExprRef]) -> None:
        # If a formula is refused, the change stays unfinished, and the next check starts a session without the others.
        with self._unfinished:
            for formula in terms:
                # Each is asserted before the declarations of the next, which may hide a built-in that it uses.
                text = self._writer.term(formula)
                self._writer.commands.append(f"(assert {text})")
            self._assertions += terms

    append = insert = assert_exprs = add

    def __iadd__(self, formulas: Operands) -> Self:
        self.add(formulas)
        return self

    def assert_and_track(self, formula: Operand, label: ExprRef | str) -> None:
        """Asserts a formula for which `label` stands in an unsat core."""
        flag = coerce(Bool(label) if isinstance(label, str) else label, BOOL)
        self.add(Implies(flag, formula))
        self._labels.append(flag)

    def from_string(self, script: str) -> None:
        """Adds the assertions of an SMT-LIB script, and for `Optimize` its objectives.

        Checks, questions and options are passed over, but an option that would change a meaning or the priority of
        objectives is an error.
        """
        self._add_script(read_script(script, self._writer))

    def _add_script(self, script: Script) -> None:
        if script.objectives:
            raise BezoutError("the script has objectives, which need Optimize")
        source = script.source
        assertions = script.assertions
        # An assertion brings the equations of its script along, into a copy or a new session too.
        if source.has_equations and not assertions:
            assertions = [make(Quotation("true", source, len(source.declarations), is_implicit=True), (), BOOL)]
        with self._undone_if_refused():
            self._writer.meet(source)
            self._assert(assertions)

    def from_file(self, path: str | PathLike[str]) -> None:
        """Adds the assertions of an SMT-LIB file."""
        self.from_string(read_file(path))

    def _objectives(self) -> list[tuple[str, ExprRef]]:
        return []

    def assertions(self) -> list[Any]:
        """The assertions of all open scopes."""
        return [each for each in self._assertions if not (isinstance(each._head, Quotation) and each._head.is_implicit)]

    def push(self) -> None:
        """Opens a scope."""
        with self._unfinished:
            self._scopes.append(_Scope(len(self._assertions), len(self._labels), self._writer.mark()))
            self._writer.commands.append("(push 1)")

    def pop(self, num: int = 1) -> None:
        """Closes `num` scopes, and removes their assertions."""
        if not isinstance(num, int) or not 0 <= num <= len(self._scopes):
            raise BezoutError(f"cannot pop {num!r} scopes: {len(self._scopes)} open")
        if num == 0:
            return
        scope = self._scopes[-num]
        self._checked.before_pop(self._assertions, scope.assertions)
        successor = self._writer_without_equations_since(scope.declarations)
        with self._unfinished:
            # If Ctrl-C comes before the restart, the next check restarts from this writer, which must already lack
            # the equations of the closed scopes.
            self._writer = successor or self._writer
            del self._scopes[-num:], self._assertions[scope.assertions :], self._labels[scope.labels :]
            if successor:
                self._restart(successor)
            else:
                self._writer.commands.append(f"(pop {num:d})")

    def _writer_without_equations_since(self, mark: Mark) -> Writer | None:
        """If a recursive function was defined since `mark`, a writer that lacks all functions defined since then.

        It needs a new session: declarations are global, so `pop` would leave the equation in force.
        """
        return self._writer.successor(mark, keeps_names=True) if self._writer.has_equations_since(mark) else None

    def num_scopes(self) -> int:
        return len(self._scopes)

    def __enter__(self) -> Self:
        self.push()
        return self

    def __exit__(self, *exception: object) -> None:
        self.pop()

    def check(self, *assumptions: Operands) -> CheckSatResult:
        """Decides the assertions, with these formulas besides. Other threads run meanwhile, and Ctrl-C stops it."""
        if self._busy.locked():
            raise BezoutError("the solver is in use by another thread")
        with self._busy:
            # A change was cut short, so a new session starts with all the same definitions.
            if self._unfinished.count:
                self._restart(self._writer.successor(self._writer.mark(), keeps_names=True))
            mark = self._writer.mark()
            try:
                return self._check([*self._labels, *(coerce(formula, BOOL) for formula in flat(assumptions))])
            finally:
                if successor := self._writer_without_equations_since(mark):
                    self._restart(successor)

    def _check(self, formulas: list[ExprRef]) -> CheckSatResult:
        writer = self._writer
        goals = self._objectives()
        texts = writer.terms([*formulas, *(objective for _, objective in goals)])
        assumed = list(zip(formulas, texts[: len(formulas)], strict=True))
        objectives = [f"({command} {text})" for (command, _), text in zip(goals, texts[len(formulas) :], strict=True)]
        check = f"(check-sat-assuming ({' '.join(text for _, text in assumed)}))"
        text = "\n".join([*writer.commands, *(["(push 1)", *objectives] if objectives else []), check])
        with self._unfinished:
            if self._is_session_old:
                self._begin_session()
            self._functions = writer.functions
            # The scope of the objectives stays open for the questions that follow.
            writer.commands = ["(pop 1)"] if objectives else []
            self._result = None
            self._assumed = assumed
            self._checked = _CheckedAssertions(len(self._assertions))
            self._goals = [objective for _, objective in goals]
            self._result = CheckSatResult[str(ask(self._session, text)[-1])]
        return self._result

    def interrupt(self) -> None:
        """Makes the check that is running answer `unknown`."""
        self._session.interrupt()

    def _expect(self, what: str, *results: CheckSatResult) -> None:
        if self._result not in results:
            why = "there has been no check" if self._result is None else f"the last check was {self._result}"
            raise BezoutError(f"{what} is not available: {why}")

    def model(self) -> ModelRef:
        """The model of the last check. After `unknown` there may be the best one so far, or a mere candidate."""
        self._expect("a model", sat, unknown)
        # The session's declarations are global, so its model also has those of closed scopes and of earlier checks.
        assertions = self._checked.get(self._assertions)
        wanted = self._mentions.of([*assertions, *(formula for formula, _ in self._assumed), *self._goals])
        return ModelRef(ask(self._session, "(get-model)")[0], self._functions, wanted)

    def unsat_core(self) -> list[Any]:
        """Labels and assumptions of the last check that cannot hold with the assertions."""
        self._expect("an unsat core", unsat)
        core = set(map(sexp.write, ask(self._session, "(get-unsat-assumptions)")[0]))
        return list(
            {text: formula for formula, text in self._assumed if sexp.write(sexp.read(text)[0]) in core}.values()
        )

    def reason_unknown(self) -> str:
        """Why the last check gave up."""
        return sexp.unquote(info(self._session, "reason-unknown"))

    def explain(self) -> str:
        """Why the last check was sat or unsat, in words."""
        self._expect("an explanation", sat, unsat)
        return sexp.unquote(info(self._session, "explanation"))

    def proof(self) -> Proof:
        """A proof of the last check, which is solved again for it. That takes no option beforehand."""
        self._expect("a proof", unsat)
        script = _script(self._checked.get(self._assertions), [], [formula for formula, _ in self._assumed])
        session = Session()
        if ask(session, "\n".join(["(set-option :produce-proofs true)", *self._options.values(), script])) != ["unsat"]:
            raise BezoutError(f"a proof is not available: {sexp.unquote(info(session, 'reason-unknown'))}")
        return Proof(script, session.run("(get-proof)"))

    def statistics(self) -> dict[str, int]:
        """Counters of the work so far. Which ones there are may change."""
        words = ask(self._session, "(get-info :all-statistics)")[0]
        return {str(name)[1:]: sexp.integer(count) for name, count in zip(words[::2], words[1::2], strict=True)}

    def to_smt2(self) -> str:
        """The assertions as an SMT-LIB script that ends in a check."""
        return _script(self._assertions, self._objectives(), self._labels)

    def sexpr(self) -> str:
        """The assertions as an SMT-LIB script with no check."""
        # No symbol has a line break, so the check is the last line.
        script = self.to_smt2()
        return script[: script.rfind("\n", 0, -1) + 1]

    def __repr__(self) -> str:
        return repr(self.assertions())


def _script(assertions: list[ExprRef], objectives: list[tuple[str, ExprRef]], assumptions: list[ExprRef]) -> str:
    def write(writer: Writer) -> str:
        for command, term in [*(("assert", formula) for formula in assertions), *objectives]:
            text = writer.term(term)
            writer.commands.append(f"({command} {text})")
        assumed = " ".join(writer.terms(assumptions))
        return "\n".join([*writer.commands, f"(check-sat-assuming ({assumed}))\n" if assumed else "(check-sat)\n"])

    return with_own_names(write)


def SolverFor(logic: str) -> Solver:
    """A solver. It needs no logic, so that is ignored."""
    return Solver()


def _report(formula: ExprRef, options: dict[str, object], words: dict[CheckSatResult, str]) -> None:
    solver = Solver()
    solver.set(**options)
    solver.add(formula)
    result = solver.check()
    print(words[result], end="")
    if result == sat:
        print(solver.model())


def solve(*formulas: Operands, **options: object) -> None:
    """Prints a model of the formulas, or that there is none."""
    _report(And(*formulas), options, {sat: "", unsat: "no solution\n", unknown: "failed to solve\n"})


def prove(claim: Operand, **options: object) -> None:
    """Prints that `claim` always holds, or a counterexample."""
    _report(Not(claim), options, {sat: "counterexample\n", unsat: "proved\n", unknown: "failed to prove\n"})
