"""What z3py cannot be asked about: our own operators, names that it cannot write, and pickles."""

import copy
import pickle
import random

import pytest

import bezout as z
from bezout import BezoutError, Int, Solver, gcd, sat, unsat

x, y = z.Ints("x y")
p, q = z.Bools("p q")


def solver(*formulas):
    s = Solver()
    s.add(*formulas)
    return s


def test_every_name_survives_a_round_trip_beside_the_operators():
    names = ["gcd", "div", "and", "true", "a|b", "a_b", "a\\b", "@t1", "\n", "%0A", "\ud800", "", "assert", "Int"]
    constants = [Int(name) for name in names]
    script = solver(
        [constant == place for place, constant in enumerate(constants)], gcd(x / 2, 6) == 3, z.Bool("x")
    ).to_smt2()
    for earlier in ([], [constant >= 0 for constant in reversed(constants)] + [z.Or(z.Bool("x"), p)]):
        t = solver(earlier)
        t.from_string(script)
        assert t.check() == sat and t.check(z.Not(z.Bool("x"))) == unsat and t.check(x == 0) == unsat
        assert t.check() == sat and [t.model()[constant].as_long() for constant in constants] == list(range(len(names)))


def test_a_script_may_hide_an_operator_that_python_uses():
    s = solver(gcd(x, 12) == 4)
    s.from_string("(declare-const x Int) (define-fun gcd ((a Int) (b Int)) Int (+ a b)) (assert (> (gcd x 1) 5))")
    s.from_string("(assert (< (gcd x 0) 10))")
    assert s.check(abs(x) > 0) == sat and s.model()[x].as_long() == 8


def test_an_operator_is_hidden_only_after_its_declaration():
    s = Solver()
    s.from_string("(declare-const x Int) (assert (= (abs x) 3)) (declare-const abs Int) (assert (< x abs 0))")
    assert s.check() == sat and s.model()[x].as_long() == -3 and -3 < s.model()[Int("abs")].as_long() < 0


def test_a_script_brings_the_earlier_declarations_that_it_uses():
    s = solver(y == 2)
    s.from_string("(declare-datatype Box ((box (item Int)))) (declare-const b Box) (declare-const x Int)")
    s.from_string("(assert (= b (box (+ x y)))) (assert (= (item b) 7))")
    t = Solver()
    t.from_string(s.to_smt2())
    for other in (s, t, copy.copy(s), pickle.loads(pickle.dumps(s))):
        assert other.check() == sat and other.model()[x].as_long() == 5


def test_what_only_a_script_can_say_is_not_silently_passed_over():
    [formula] = z.parse_smt2_string("(declare-const x Int) (declare-const r Real) (assert (< x r))")
    assert not z.is_const(formula) and z.substitute(formula, (y, 1)) is formula
    for misuse in (formula.decl, lambda: z.substitute(formula, (x, 1)), lambda: solver(z.ForAll(x, formula))):
        with pytest.raises(BezoutError, match="only a script"):
            misuse()


def test_one_script_cannot_change_the_operators_of_another():
    s = solver(z.parse_smt2_string("(declare-fun abs (Real) Real) (assert (< (abs 1.0) 0.0))"))
    with pytest.raises(BezoutError, match="hides"):
        s.add(z.parse_smt2_string("(assert (< (abs 2.0) 0.0))"))


def test_a_deep_script_is_looked_into_without_recursion():
    depth = 5000
    [formula] = z.parse_smt2_string(f"(declare-const x Int) (assert (= {'(+ 1 ' * depth}x{')' * depth} 0))")
    assert z.is_true(z.simplify(z.substitute(formula, (x, -depth))))
    assert pickle.loads(pickle.dumps(formula)).arg(1).as_long() == 0


def test_our_operators_and_quantifiers_can_be_applied_again():
    for term in [gcd(x, y), z.lcm(x, y, 4), z.divides(x, y), z.ForAll([x, y], x * y > 0, patterns=[x * y])]:
        assert term.decl()(*term.children()).eq(term) and pickle.loads(pickle.dumps(term.decl())) == term.decl()
    with pytest.raises(BezoutError, match="binds"):
        z.Exists(x, x > 0).decl()(x + 1, x > 0)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda o: pickle.loads(pickle.dumps(o))])
def test_a_copy_of_an_optimiser_has_its_own_objectives(duplicate):
    o = z.Optimize()
    o.add(x >= 0, x <= 9)
    o.add_soft(x < 5, 2)
    greatest = o.maximize(x)
    twin = duplicate(o)
    twin.add_soft(x > 6, 3)
    assert twin.check() == sat and twin.model()[x].as_long() == 9 and len(twin.objectives()) == 2
    assert o.check() == sat and greatest.value().as_long() == 4


def random_number(rng, depth):
    if depth == 0:
        return rng.choice([x, y, z.IntVal(rng.randint(-2, 2))])
    a, b = (random_number(rng, rng.randrange(depth)) for _ in range(2))
    k, cells = rng.choice([-2, -1, 1, 2, 3]), z.Store(z.Store(z.K(z.IntSort(), y), a, b), a + 1, x)
    condition = random_formula(rng, depth - 1)
    return rng.choice([a + b, a - b, a - a, a * b, -a, k * a + b, a / k, a % k, a**1, cells[b], z.If(condition, a, b)])


def random_formula(rng, depth):
    if depth == 0:
        return rng.choice([p, q, z.BoolVal(rng.random() < 0.5)])
    a, b = (random_number(rng, rng.randrange(depth)) for _ in range(2))
    f, g = (random_formula(rng, rng.randrange(depth)) for _ in range(2))
    on_numbers = [a < b, a <= b, a > b, a >= b, a == b, a != b, z.Distinct(a, b, x)]
    return rng.choice([*on_numbers, f & g, f | ~g, f ^ g, f == g, f != ~g, ~f, z.Implies(f, g), z.If(f, g, ~f)])


def test_the_solver_agrees_that_simplifying_and_reading_keep_a_meaning():
    rng, changed = random.Random(1), 0
    for _ in range(1500):
        formula = random_formula(rng, 4)
        simpler = z.simplify(formula)
        [read] = z.parse_smt2_string(solver(formula).to_smt2())
        point = [x == rng.randint(-3, 3), y == rng.randint(-3, 3)]
        assert solver(point, z.Or(simpler != formula, z.simplify(read) != formula)).check() == unsat, formula
        changed += not simpler.eq(formula)
    assert changed > 500


ENDLESS = "(define-fun-rec h ((n Int)) Int (+ 1 (h n))) (assert (> (h 0) 0))"


def test_a_recursive_equation_ends_with_its_scope_and_other_names_stay():
    s = solver(x > 0)
    s.from_string("(define-fun twice ((n Int)) Int (* 2 n))")
    s.push()
    s.add(y > 0)
    s.from_string(ENDLESS)
    assert s.check() == unsat
    s.pop()
    assert s.check() == sat
    s.from_string("(assert (= y (twice x) 6))")
    assert s.check() == sat
    assert s.model()[x].as_long() == 3


def test_a_recursive_equation_ends_with_the_check_that_assumed_it():
    s = solver(x > 0)
    assert s.check(z.parse_smt2_string(ENDLESS)) == unsat
    assert s.check() == sat


def test_an_ended_equation_does_not_come_back_with_a_name_of_its_script():
    s = solver()
    with s:
        s.from_string(f"(declare-const w Int) (assert (> w 0)) {ENDLESS}")
    s.from_string("(assert (> w 5))")
    assert s.check() == sat


def test_ending_an_equation_keeps_outer_equations_names_and_the_last_model():
    s = solver()
    s.from_string("(declare-datatype Box ((box (v Int)))) (declare-const b Box)")
    s.add(Int("v") == 4)
    s.from_string("(assert (= (v b) 1))")
    down = "(define-fun-rec down ((n Int)) Int (ite (<= n 0) 0 (down (- n 1))))"
    with s:
        s.from_string(down)
        assert s.check() == sat
    assert s.model()[Int("v")].as_long() == 4
    assert s.check() == sat
    s.from_string("(define-fun-rec c () Int (+ c 1))")
    with s:
        s.from_string(down)
    assert s.check() == unsat


def test_a_refused_script_leaves_no_equation():
    s = solver()
    with pytest.raises(BezoutError, match="need Optimize"):
        s.from_string(f"{ENDLESS} (minimize 1)")
    assert s.check() == sat


def test_a_sort_that_is_defined_with_parameters_is_what_it_stands_for():
    s = solver(z.Array("a", z.IntSort(), z.BoolSort())[0])
    s.from_string("""(define-sort Map (K V) (Array K V)) (define-sort Flags (K) (Map K Bool))
        (declare-const a (Flags Int)) (assert (not (select a 0)))""")
    assert s.check() == unsat


def test_no_function_captures_a_built_in_of_a_script():
    implies = z.Function("implies", z.BoolSort(), z.BoolSort(), z.BoolSort())
    assert solver(~implies(False, False), z.parse_smt2_string("(assert (implies false false))")).check() == sat
    with pytest.raises(BezoutError, match="its own rem"):
        Solver().from_string("(declare-const x Int) (assert (< (rem x 2) (- 5))) (declare-fun rem (Int Int) Int)")


def test_no_bound_variable_captures_a_constant_of_a_script():
    [first] = z.parse_smt2_string("(assert (forall ((v Int)) (> v 0)))")
    number = int(str(z.simplify(first).children()[0]).removeprefix("v!bound!"))
    name = f"v!bound!{number + 1}"
    [second] = z.parse_smt2_string(f"(declare-const {name} Int) (assert (forall ((v Int)) (= v {name})))")
    assert solver(z.simplify(second)).check() == unsat


@pytest.mark.parametrize("option", [":opt.priority box", ":rewriter.hi_div0 false", ":zero-divides-zero; why\n true"])
def test_an_option_that_matters_is_not_passed_over(option):
    z.Optimize().from_string("(set-option :opt.priority lex)")
    with pytest.raises(BezoutError, match="can be read"):
        z.Optimize().from_string(f"(set-option {option})")


def test_no_soft_constraints_take_no_priority():
    optimiser = z.Optimize()
    optimiser.add(x <= 10)
    optimiser.add_soft([])
    optimiser.maximize(x)
    optimiser.add_soft(x < 3)
    assert optimiser.check() == sat
    assert optimiser.model()[x].as_long() == 10
