"""Each oracle of the generator of whole scripts can fail, as mock solvers and checkers show."""

import subprocess
import sys
import tempfile
import unittest
from dataclasses import replace
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BEZOUT = ROOT / "target" / "debug" / "bezout"
sys.path.insert(0, str(ROOT / "scripts"))

from whole import sorts, terms  # noqa: E402
from whole.commands import Command, Script, Slip, Symbol, write_commands  # noqa: E402
from whole.meaning import checks_of  # noqa: E402
from whole.peers import Problem  # noqa: E402
from whole.readers import TRIVIAL_PROOF, judge_readers  # noqa: E402
from whole.replies import judge_replies  # noqa: E402
from whole.reruns import judge_fresh, judge_proofs  # noqa: E402
from whole.rig import DamagedScript, Rig, Settings  # noqa: E402
from whole.slips import judge_slips  # noqa: E402
from whole.sorts import BOOL, INT, Variable  # noqa: E402
from whole.swarm import LIST  # noqa: E402
from whole.terms import Kind, Term, apply, formula, integer, use  # noqa: E402
from whole.values import MAX_VALUE_DEPTH  # noqa: E402

X = use(Variable("x", INT))
DECLARE_X = Command("declare-fun", symbols=(Symbol("x", (), INT),))
POSITIVE = Command("assert", (formula(">", X, integer(0)),))
NEGATIVE = Command("assert", (formula("<", X, integer(0)),))
CHECK = Command("check-sat")
SATISFIABLE = Script((DECLARE_X, POSITIVE, CHECK))
UNSATISFIABLE = Script((DECLARE_X, POSITIVE, NEGATIVE, CHECK))


def shell(program):
    return ("sh", "-c", program, "mock")


def says(script, verdict, *answers, reason='""'):
    """A shell program that replies to a script with one check."""
    silent = len(script.commands) - len(answers)
    lines = ["success"] * silent + [verdict, f"(:reason-unknown {reason})", *answers]
    return "printf '%s\\n' " + " ".join(f"'{line}'" for line in lines)


class Oracles(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def kinds(self, oracle, subject, solver, checker="exit 1", patience=60):
        self.rig = Rig(Settings(shell(solver), shell(checker), 1000, patience), self.folder)
        self.addCleanup(self.rig.referee.close)
        return [fault.kind for fault in oracle(self.rig, subject) if fault.is_confirmed]

    def judged(self, script, *replies, **reason):
        return self.kinds(judge_replies, script, says(script, *replies, **reason))

    def test_verdicts(self):
        self.assertEqual(self.judged(SATISFIABLE, "sat"), [])
        self.assertEqual(self.judged(UNSATISFIABLE, "unsat"), [])
        self.assertEqual(self.judged(SATISFIABLE, "unsat"), ["wrong unsat"])
        self.assertEqual(self.judged(UNSATISFIABLE, "sat"), ["wrong sat"])

    def test_unknown_needs_a_good_reason(self):
        self.assertEqual(self.judged(SATISFIABLE, "unknown", reason="resourceout"), [])
        self.assertEqual(self.judged(SATISFIABLE, "unknown"), ["unknown without a reason"])
        self.assertEqual(self.judged(SATISFIABLE, "unknown", reason='"incomplete: x"'), ["unknown in the decided ring"])
        self.assertEqual(self.judged(SATISFIABLE, "unknown", reason='"internal error: x"'), ["internal error"])
        square = Script((DECLARE_X, Command("assert", (formula(">", apply("*", INT, X, X), X),)), CHECK))
        self.assertEqual(self.judged(square, "unknown", reason='"incomplete: x"'), [])

    def test_breakdowns(self):
        self.assertEqual(self.kinds(judge_replies, SATISFIABLE, "kill -ABRT $$"), ["solver crashes"])
        self.assertEqual(self.kinds(judge_replies, SATISFIABLE, "echo panicked >&2"), ["solver crashes"])
        self.assertEqual(self.kinds(judge_replies, SATISFIABLE, "sleep 600", patience=0.1), ["solver hangs"])
        self.assertEqual(self.kinds(judge_replies, SATISFIABLE, "echo sat"), ["malformed reply"])
        self.assertEqual(self.judged(SATISFIABLE, '(error "no")'), ["error"])

    def test_values_and_models(self):
        script = Script((*SATISFIABLE.commands, Command("get-value", (apply("+", INT, X, X),)), Command("get-model")))
        one = "((define-fun x () Int 1))"
        self.assertEqual(self.judged(script, "sat", "(((+ x x) 2))", one), [])
        self.assertEqual(self.judged(script, "sat", "(((+ x x) 4))", one), ["wrong value"])
        self.assertEqual(self.judged(script, "sat", "(((+ x x) 0))", "((define-fun x () Int 0))"), ["wrong model"])
        self.assertEqual(self.judged(script, "sat", "(((+ x x) true))", one), ["malformed reply"])
        self.assertEqual(self.judged(script, "sat", "(((+ x x) 2))", "()"), ["malformed reply"])
        self.assertEqual(self.judged(script, "sat", '(error "no")', one), ["error"])
        self.assertEqual(self.judged(script, "unknown", "(((+ x x) 3))", one, reason="resourceout"), [])

    def test_a_long_list_is_judged_or_counted(self):
        sort = sorts.instance(LIST, INT)
        nil = Term(Kind.CONSTRUCTOR, "nil", sort)
        script = Script((Command("declare-sort", sort=sort), CHECK, Command("get-value", (nil,))))
        for length, kinds, skipped in [(MAX_VALUE_DEPTH - 2, ["wrong value"], 0), (2000, [], 1)]:
            value = "((as cons (L Int)) 1 " * length + "(as nil (L Int))" + ")" * length
            self.assertEqual(self.judged(script, "sat", f"((nil {value}))"), kinds)
            self.assertEqual(self.rig.tally["values too deep to judge"], skipped)

    def test_division_by_zero_is_any_function(self):
        quotient = apply("div", INT, X, integer(0))
        script = Script((*SATISFIABLE.commands, Command("get-value", (quotient, quotient))))
        self.assertEqual(self.judged(script, "sat", "((q 7) (q 7))"), [])
        self.assertEqual(self.judged(script, "sat", "((q 7) (q 8))"), ["wrong value"])

    def test_optima(self):
        def judged(head, optimum):
            script = Script((DECLARE_X, POSITIVE, Command(head, (X,)), CHECK, Command("get-objectives")))
            return self.judged(script, "sat", f"(objectives (x {optimum}))")

        self.assertEqual(judged("minimize", "1"), [])
        self.assertEqual(judged("maximize", "oo"), [])
        self.assertEqual(judged("minimize", "2"), ["wrong optimum"])
        self.assertEqual(judged("minimize", "0"), ["wrong optimum"])
        self.assertEqual(judged("minimize", "(* (- 1) oo)"), ["wrong optimum"])

    def test_cores(self):
        option = Command("set-option", text=":produce-unsat-cores true")
        named = Command("assert", POSITIVE.terms, (Symbol("n", (), BOOL),))
        assuming = Command("check-sat-assuming", NEGATIVE.terms)
        script = Script((option, DECLARE_X, named, assuming, Command("get-unsat-core")))
        self.assertEqual(self.judged(script, "unsat", "(n (< x 0))"), [])
        self.assertEqual(self.judged(script, "unsat", "(n)"), ["wrong core"])
        self.assertEqual(self.judged(script, "unsat", "((< x 0))"), ["wrong core"])
        self.assertEqual(self.judged(script, "unsat", "(n m (< x 0))"), ["malformed reply"])

    def test_a_fresh_solver(self):
        scope = (Command("push", text="1"), NEGATIVE, Command("pop", text="1"))
        script = Script((DECLARE_X, *scope, POSITIVE, CHECK))
        oracle = partial(judge_fresh, flags=())
        for verdict, kinds in [("sat", []), ("unsat", ["fresh solver disagrees"])]:
            solver = f'if grep -q pop "$2"; then {says(script, verdict)}; else {says(SATISFIABLE, "sat")} success; fi'
            self.assertEqual(self.kinds(oracle, script, solver), kinds)

    def test_slips(self):
        script = Script((DECLARE_X, POSITIVE, replace(NEGATIVE, slip=Slip.UNKNOWN_NAME), CHECK))
        for slipped, kinds in [
            (says(script, "unknown"), []),
            (says(script, "unsat"), []),
            (says(script, "sat"), ["verdict misleads"]),
            (says(SATISFIABLE, "unknown"), ["malformed reply"]),
        ]:
            solver = f'if grep -q unknown-name "$2"; then {slipped}; else {says(script, "unsat")}; fi'
            self.assertEqual(self.kinds(judge_slips, script, solver), kinds)

    def test_every_slip_is_refused(self):
        commands = (Command("push", text="1"), DECLARE_X, POSITIVE, Command("pop", text="1"), Command("reset"))
        for position, command in enumerate(commands):
            for slip in Slip:
                text = write_commands([*commands[:position], replace(command, slip=slip)])
                replies = subprocess.run([BEZOUT, "-in"], input=text, capture_output=True, text=True, check=False)
                self.assertRegex(replies.stdout, r"^(\(error|unsupported)", text)

    def test_proofs(self):
        judged = partial(self.kinds, judge_proofs, UNSATISFIABLE, says(UNSATISFIABLE, "unsat"))
        self.assertEqual(judged("echo check 1 is unsat"), [])
        self.assertEqual(judged("echo step 3 is wrong >&2; exit 1"), ["proof rejected"])
        self.assertEqual(judged("exit 101"), ["checker crashes"])
        self.assertEqual(judged("echo the proof has holes >&2; exit 1"), [])
        self.assertEqual(self.rig.tally["proofs with holes"], 1)

    def test_a_hole_does_not_hide_a_wrong_unsat(self):
        solver = f'if [ "$2" = --proof ]; then {says(SATISFIABLE, "unsat")}; else {says(SATISFIABLE, "sat")}; fi'
        checker = "echo the proof has holes >&2; exit 1"
        self.assertEqual(self.kinds(judge_proofs, SATISFIABLE, solver, checker), ["wrong unsat"])

    def test_forgeries(self):
        text = DamagedScript(tuple(write_commands(SATISFIABLE.commands).splitlines()), TRIVIAL_PROOF)
        self.assertEqual(self.kinds(judge_readers, text, "echo sat", "exit 1"), [])
        for verdict in ("sat", "unsat", "unknown"):
            self.assertEqual(self.kinds(judge_readers, text, f"echo {verdict}", "true"), ["checker accepts a forgery"])

    def test_a_fault_of_z3_is_dismissed(self):
        self.judged(SATISFIABLE, "sat")
        self.assertEqual(list(self.rig.accuse(Problem([DECLARE_X], POSITIVE.terms), "unsat", "wrong sat", "")), [])
        self.assertEqual(self.rig.tally["Z3 dismissed"], 1)


class Meaning(unittest.TestCase):
    def test_a_macro_captures_no_variable(self):
        y = Variable("y", INT)
        body = Term(Kind.QUANTIFIER, "exists", BOOL, (formula(">", use(y), X),), (y,))
        macro = Command("define-fun", (body,), (Symbol("below", (Variable("x", INT),), BOOL),))
        everywhere = Term(Kind.QUANTIFIER, "forall", BOOL, (Term(Kind.NAME, "below", BOOL, (use(y),)),), (y,))
        (check,) = checks_of(Script((macro, Command("assert", (everywhere,)), CHECK)))
        self.assertEqual(terms.write(check.formulas()[0]), "(forall ((v1 Int)) (exists ((v2 Int)) (> v2 v1)))")

    def test_a_seed_gives_one_script(self):
        command = [sys.executable, ROOT / "scripts" / "whole_scripts.py", "--show", "--seed", "3"]
        first, second = (subprocess.check_output(command, text=True) for _ in range(2))
        self.assertIn("(check-sat", first)
        self.assertEqual(first, second)


class Runs(unittest.TestCase):
    def run_with(self, edit, cases):
        """A run against the debug build, whose replies pass through sed."""
        self.out = Path(self.enterContext(tempfile.TemporaryDirectory()))
        mock = self.out / "mock"
        mock.write_text(f"#!/bin/sh\n'{BEZOUT}' \"$@\" | sed -E '{edit}'\n")
        mock.chmod(0o755)
        arguments = ["--solver", mock, "--checker", f"{BEZOUT}-check", "--cases", str(cases), "--out", self.out]
        command = [sys.executable, ROOT / "scripts" / "whole_scripts.py", *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    def test_all_unknown_fails(self):
        done = self.run_with("s/^(un)?sat$/unknown/; s/^.:reason-unknown.*/(:reason-unknown timeout)/", 3)
        self.assertEqual(done.returncode, 1)
        self.assertIn("too few: no verdict was confirmed", done.stdout)

    def test_never_unsat_fails(self):
        done = self.run_with("s/^unsat$/unknown/; s/^.:reason-unknown.*/(:reason-unknown timeout)/", 30)
        self.assertEqual(done.returncode, 1)
        self.assertIn("too few: unsat confirmed: 0", done.stdout)

    def test_a_wrong_verdict_is_shrunk_and_saved(self):
        done = self.run_with("s/^sat$/unsat/; s/^.error.*/()/", 10)
        self.assertEqual(done.returncode, 1)
        (path,) = self.out.glob("wrong-unsat-*.smt2")
        self.assertRegex(done.stdout, rf"\d+ s, seed \d+: wrong unsat \[\]; see {path}")
        self.assertEqual([line for line in path.read_text().splitlines() if line[0] != ";"], ["(check-sat)"])
