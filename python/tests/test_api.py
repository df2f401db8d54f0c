import math
import os
import pickle
import random
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import bezout as z
from bezout import And, BezoutError, If, Int, Ints, Not, Solver, divides, gcd, sat, unknown, unsat

x, y = Ints("x y")
ENDLESS = And(x > 1, x < 2**600, divides(x, (2**521 - 1) * (2**607 - 1)))


def solver(*formulas):
    s = Solver()
    s.add(*formulas)
    return s


def model(*formulas):
    s = solver(*formulas)
    assert s.check() == sat
    return s.model()


def test_integers_of_any_size_go_in_and_out():
    m = model(x > 10**30, y > x, gcd(x, y) == 12)
    assert math.gcd(m[x].as_long(), m[y].as_long()) == 12 and m[x].as_long() > 10**30
    huge = -(7**20000)
    m = model(x + 1 == huge)
    assert m[x].as_long() == huge - 1 and len(repr(m)) > 16000 and m.eval(x * x).as_long() == (huge - 1) ** 2


def random_term(rng, depth):
    if depth == 0:
        return rng.choice([x, y, z.IntVal(rng.randint(-4, 4))])
    a, b, c = (random_term(rng, depth - 1) for _ in range(3))
    test = rng.choice([a < b, a >= b, a == b, z.Distinct(a, b, c), divides(a, b), z.Xor(a > 0, b > 0)])
    return rng.choice([a + b, a - b, a * b, a / b, a % b, -a, abs(a), a**2, gcd(a, b), z.lcm(a, b), If(test, a, c)])


def test_evaluation_and_printing_agree_with_the_solver():
    rng, result = random.Random(0), Int("result")
    for _ in range(300):
        term = random_term(rng, 3)
        m = model(x == rng.randint(-5, 5), y == rng.randint(-5, 5), result == term)
        assert m.eval(term).as_long() == m[result].as_long(), term


def test_terms_print_as_python():
    a, f = z.Array("a", z.IntSort(), z.BoolSort()), z.Function("f", z.IntSort(), z.IntSort())
    for text in [
        "x - (y + 1) <= -2*x",
        "Implies(a[x], Not(gcd(x, y) != f(x)%3))",
        "ForAll([x, y], (x*y)**2 >= -(x + y))",
    ]:
        assert repr(eval(text, vars(z) | {"x": x, "y": y, "a": a, "f": f})) == text
    assert repr(model(x == 1, f(x) == 2)) == "[x = 1, f = [1 -> 2, else -> 0]]"
    assert (x + 1 > y).sexpr() == "(> (+ x 1) y)" and repr(solver(x > 0)) == "[x > 0]"


def test_deep_and_shared_terms_need_no_stack_and_stay_small():
    deep = shared = x
    for _ in range(20_000):
        deep = deep + 1
    for _ in range(200):
        shared = shared + shared
    nested = x > 0
    for _ in range(1200):
        nested = z.Exists(y, And(y == x, nested))
    m = model(deep == 20_003, shared == y, nested)
    assert m[y].as_long() == 3 * 2**200 and m.eval(deep).as_long() == 20_003 and "..." in repr(deep)
    assert solver(x == 1, z.ForAll(x, shared == 2**200)).check() == unsat


def test_any_name_stays_a_name():
    names = [
        "and",
        "gcd",
        "a b",
        "a|b",
        "a_b",
        "",
        "@t1",
        "7",
        "-3",
        "é",
        'x") (assert false',
        "true",
        "div0",
        ";",
        "\n",
    ]
    m = model([Int(name) == number for number, name in enumerate(names)], z.Bool("and"), gcd(x, 4) == 2)
    assert [m[Int(name)].as_long() for name in names] == list(range(len(names)))


def test_a_model_outlives_its_solver_and_covers_every_sort():
    thing, (colour, (red, green)) = z.DeclareSort("Thing"), z.EnumSort("Colour", ["red", "green"])
    (u, v), paint, a = z.Consts("u v", thing), z.Function("paint", thing, colour), z.Array("a", z.BoolSort(), thing)
    s = solver(paint(u) != red, paint(v) == red, a[True] == u, a[False] == v)
    assert s.check() == sat
    m = s.model()
    s.reset()
    assert m.eval(paint(u)).eq(green) and m.eval(And(u != v, a == z.Store(z.K(z.BoolSort(), u), False, v)))
    assert m[x] is None and m.eval(x + 1).eq(x + 1) and m.eval(x + 1, model_completion=True).as_long() == 1


def test_the_scripts_of_several_solvers_fit_together():
    s = solver(sum([x] * 99) > 0)
    for other in (solver(sum([y] * 99) < 0), solver(sum([x] * 99) < 100)):
        s.from_string(other.to_smt2())
    assert s.check() == sat and s.model()[x].as_long() == 1 and s.check(y > 0) == unsat


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_files_are_read_as_editors_save_them(encoding, tmp_path):
    (path := tmp_path / "a.smt2").write_text("(declare-const |é| Int)\r\n(assert (= |é| 2))", encoding)
    assert model(z.parse_smt2_file(path))[Int("é")].as_long() == 2


def test_terms_are_values():
    assert len({x + 1, Int("x") + 1, y}) == 2 and x in [y, x] and pickle.loads(pickle.dumps(x + 1)).eq(x + 1)
    assert z.simplify(z.substitute(x * y + 1, (x, 2), (y, 3))).as_long() == 7


@pytest.mark.parametrize(
    "misuse, words",
    [
        (lambda: x + 0.5, "float"),
        (lambda: And(x, True), "sort Bool"),
        (lambda: 0 < x < 5, "no truth value"),
        (lambda: x**y, "exponent"),
        (lambda: x + 2**400_000, "limit"),
        (lambda: z.Function("f", z.IntSort(), z.IntSort())(1, 2), "takes 1"),
        (lambda: z.Const("c", int), "expected a sort"),
        (lambda: z.ForAll(x + 1, x > 0), "binds"),
        (lambda: z.Select(x, 0), "array"),
        (lambda: z.substitute(z.Exists(x, x > y), (y, x)), "binds"),
        (lambda: Solver().add("x > 0"), "str"),
        (lambda: Solver().pop(), "0 open"),
        (lambda: Solver().model(), "no check"),
        (lambda: Solver().set(timeot=1), "unknown option"),
        (lambda: Solver().set(timeout=-1), "natural"),
        (lambda: Solver().from_string("(assert\n  (> q 0))"), "line 2 column 6"),
        (lambda: Solver().from_string("(assert true"), "never closed"),
        (lambda: Solver().from_string("(push 1)"), "only declarations"),
        (lambda: solver(x > 0).from_string("(declare-const x Real) (assert (> x 0.5))"), "taken"),
        (lambda: solver(z.parse_smt2_string("(declare-const abs Real) (assert (> abs 0.5))"), abs(x) > 0), "hides"),
    ],
)
def test_misuse_is_an_exception(misuse, words):
    with pytest.raises(BezoutError, match=words):
        misuse()


def test_a_refused_call_changes_nothing_and_a_lost_assertion_gives_no_sat():
    s = solver(x > 0)
    for call in (lambda: s.add(x < 0, 1.5), lambda: s.from_string("(assert (< x 0)) (assert nonsense)")):
        with pytest.raises(BezoutError):
            call()
    assert s.check() == sat
    with s:
        s.add(x == z.IntVal(10) ** 10**9)
        for _ in range(2):
            with pytest.raises(BezoutError, match="limit"):
                s.check()
    assert s.check() == sat and s.check(x < 0) == unsat


def test_cores_explanations_and_proofs():
    s = solver(y > 0)
    with s:
        s.add(gcd(x, y) != gcd(y, x % y))
        assert s.check(x > 5) == unsat
    proof = s.proof()
    assert proof.check() and s.explain() and s.check() == sat
    with pytest.raises(BezoutError, match="another script"):
        z.Proof(s.to_smt2(), proof.text).check()
    assert s.check(x > 0, y < 0) == unsat and repr(s.unsat_core()) == "[y < 0]"


def test_optima():
    o = z.Optimize()
    o.from_string("(declare-const x Int) (assert (divides x 12))")
    with o:
        least, endless = o.minimize(x), o.maximize(y)
        assert o.check() == sat and (str(least.value()), str(endless.value())) == ("-12", "oo")
    o.maximize(x)
    assert o.check() == sat and o.model()[x].as_long() == 12


def test_solve_and_prove_print(capsys):
    z.solve(x > 1, x < 3)
    z.solve(x > 1, x < 2)
    z.prove(gcd(x, x + 1) == 1)
    z.prove(Not(x == 4))
    assert capsys.readouterr().out == "[x = 2]\nno solution\nproved\ncounterexample\n[x = 4]\n"


def test_a_limit_gives_unknown_with_its_reason():
    s = solver(ENDLESS)
    s.set(timeout=50)
    assert s.check() == unknown and s.reason_unknown() == "timeout" and s.statistics()["steps"] > 0


def test_other_threads_run_during_a_check():
    s, found = solver(ENDLESS), []
    thread = threading.Thread(target=lambda: found.append(s.check()))
    thread.start()
    while thread.is_alive():
        s.interrupt()
        time.sleep(0.05)
    assert found == [unknown] and s.reason_unknown() == "interrupted"


def test_ctrl_c_stops_a_check_and_the_solver_goes_on():
    s = solver(y == 1)
    # A process that a shell starts in the background ignores the signal, and the check would never end.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        s.check(ENDLESS)
    assert s.check(y == 2) == unsat


def test_pysmt():
    shortcuts = pytest.importorskip("pysmt.shortcuts")
    z.register_pysmt()
    n = shortcuts.Symbol("n", shortcuts.INT)
    with shortcuts.Solver(name="bezout", logic="QF_LIA") as s:
        s.add_assertion((n * 3).Equals(-12))
        assert s.solve() and s.get_py_value(n) == -4


def test_the_commands(tmp_path):
    def run(command, *arguments):
        done = subprocess.run([Path(sys.executable).with_name(command), *arguments], capture_output=True, text=True)
        return done.returncode, done.stdout

    script, proof = tmp_path / "a.smt2", tmp_path / "a.proof"
    script.write_text(solver(gcd(x, x + 1) > 1).to_smt2())
    assert run("bezout", "--proof", proof, script) == (0, "unsat\n")
    assert run("bezout-check", script, proof) == (0, "check 1 is unsat\n")
    assert run("bezout-check", proof, script) == (1, "") and run("bezout", "--no-such-flag") == (2, "")
