"""Small programs whose results must be z3py's. Each runs under both imports, and z3 is tried if it is installed."""

import copy
import itertools

import pytest

_serial = itertools.count()


@pytest.fixture(params=["bezout", "z3"])
def z(request):
    return __import__("bezout") if request.param == "bezout" else pytest.importorskip("z3")


def solver(z, *formulas):
    s = z.Solver()
    s.add(*formulas)
    return s


def model(z, *formulas):
    s = solver(z, *formulas)
    assert s.check() == z.sat
    return s.model()


def names(m):
    """Z3 lists some constants of its own too, which have a `!` in their names."""
    return sorted(declaration.name() for declaration in m if "!" not in declaration.name())


def test_any_term_is_its_operator_applied_to_its_children(z):
    (x, y), (p, q), a = z.Ints("x y"), z.Bools("p q"), z.Array("a", z.IntSort(), z.IntSort())
    formulas = [z.And(p, q), z.Or(p, q), z.Not(p), z.Xor(p, q), z.Implies(p, q), z.BoolVal(False), p == q, x != y]
    numbers = [x + y, x - y, -x, x * y, x / y, x % y, x**2, z.Abs(x), z.If(p, x, y), z.IntVal(-7), a[x]]
    for term in [*formulas, *numbers, x < y, z.Distinct(x, y, 3), z.Store(a, x, y), z.K(z.IntSort(), x)]:
        again = term.decl()(*term.children())
        assert again.eq(term) and solver(z, again != term).check() == z.unsat


def test_an_operator_takes_other_arguments_and_is_no_declared_function(z):
    x, y = z.Ints("x y")
    plus = (x + y).decl()
    assert z.simplify(plus(z.IntVal(1), z.IntVal(2), z.IntVal(4))).as_long() == 7
    assert z.simplify(plus(x)).eq(x)
    assert plus == z.Sum(x, y, x).decl() and plus != (x - y).decl() and (-x).decl() != (x - y).decl()
    assert plus != z.Function("+", z.IntSort(), z.IntSort(), z.IntSort())
    assert z.IntVal(1).decl() != z.IntVal(2).decl()


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_of_a_solver_is_its_own(z, duplicate):
    n = z.Int("n")
    s = solver(z, n > 3)
    s.assert_and_track(n < 9, "small")
    twin = duplicate(s)
    twin.add(n > 20)
    s.add(n == 5)
    assert (s.check(), twin.check()) == (z.sat, z.unsat) and str(twin.unsat_core()) == "[small]"
    assert s.model()[n].as_long() == 5 and len(twin.assertions()) == 3


def test_a_model_has_only_what_the_last_check_mentions(z):
    (a, b, c, d), f = z.Ints("a b c d"), z.Function("f", z.IntSort(), z.IntSort())
    s = solver(z, a == 1)
    with s:
        s.add(f(b) == a, d == 2)
        assert s.check(c == 4) == z.sat and names(s.model()) == ["a", "b", "c", "d", "f"]
    assert s.check() == z.sat and names(s.model()) == ["a"]
    assert s.model()[b] is None and s.model().eval(c + a).sort() == z.IntSort() and " b " not in s.model().sexpr()
    s.add(z.Exists(d, d > a), b == 6)
    assert s.check() == z.sat and names(s.model()) == ["a", "b"] and s.model()[d] is None


def test_a_model_leaves_out_what_a_script_only_declares(z):
    s = z.Solver()
    s.from_string("(declare-const u Int) (declare-const v Int) (define-fun w () Int (+ v 1)) (assert (= w 3))")
    assert s.check() == z.sat and s.model()[z.Int("v")].as_long() == 2 and s.model()[z.Int("u")] is None


def test_completion_adds_to_the_model(z):
    (n, k), f = z.Ints("n k"), z.Function("f", z.IntSort(), z.BoolSort())
    m = model(z, n == 2)
    untouched = copy.copy(m)
    assert m[k] is None and z.is_false(m.eval(f(k), model_completion=True))
    assert names(m) == ["f", "k", "n"] and m.eval(k + n).as_long() == 2 and z.is_false(m[f].else_value())
    assert "define-fun k () Int" in m.sexpr() and names(untouched) == ["n"]


@pytest.mark.parametrize("name", ["lcm", "divides", "a b", "push", "x%41", "k!renamed!1", ".def_0"])
@pytest.mark.parametrize("is_read_first", [False, True])
def test_a_name_survives_a_round_trip(z, name, is_read_first):
    n, t = z.Int(name), z.Solver()
    script = solver(z, n == 1).to_smt2()
    if is_read_first:
        t.from_string(script)
    t.add(n > 0)
    t.add(z.parse_smt2_string(script))
    assert t.check() == z.sat and t.model()[n].as_long() == 1 and t.check(n == 2) == z.unsat


def test_a_name_is_written_as_it_is(z):
    assert (z.Int("gcd") + z.Int("lcm")).sexpr() == "(+ gcd lcm)"
    assert "define-fun gcd () Int" in model(z, z.Int("gcd") == 4).sexpr()
    assert solver(z, z.Int(3) != z.Int("3")).check() == z.sat


def test_the_sorts_of_a_script_are_those_of_python(z):
    name = f"Suit{next(_serial)}"
    suit, (hearts, spades) = z.EnumSort(name, [f"{name}hearts", f"{name}spades"])
    card, t = z.Const("card", suit), z.Solver()
    t.from_string(solver(z, card != hearts).to_smt2())
    assert t.check(card != spades) == z.unsat
    t.from_string("(define-sort Count () Int) (declare-const count Count) (assert (> count 0))")
    assert t.check(z.Int("count") == 0) == z.unsat


def test_a_parsed_term_can_be_looked_into(z):
    x, y = z.Ints("x y")
    plain, bound = z.parse_smt2_string(
        """(declare-const x Int) (declare-const y Int) (define-fun twice ((x Int)) Int (* 2 x))
        (assert (< (twice y) x)) (assert (let ((k x)) (exists ((x Int)) (= k (twice x)))))"""
    )
    assert not z.is_const(plain) and plain.decl().name() == "<" and plain.arg(1).eq(x) and plain.num_args() == 2
    assert z.is_true(model(z, x == 9, y == 4).eval(plain)) and z.is_false(model(z, x == 8, y == 4).eval(plain))
    assert z.is_true(z.simplify(z.substitute(plain, (x, z.IntVal(1)), (y, z.IntVal(0)))))
    verdicts = [solver(z, z.substitute(bound, (x, z.IntVal(value)))).check() for value in (6, 7)]
    assert verdicts == [z.sat, z.unsat] and solver(z, z.ForAll(x, plain)).check() == z.unsat


def test_the_first_pair_of_a_substitution_counts(z):
    x = z.Int("x")
    assert z.substitute(x, (x, z.IntVal(1)), (x, z.IntVal(2))).as_long() == 1


def test_simplify_applies_identities(z):
    (x, y), (p, q), a = z.Ints("x y"), z.Bools("p q"), z.Array("a", z.IntSort(), z.IntSort())
    cases = {
        "True": [p == p, x <= x, x + 1 > x, x + y == y + x, z.Or(q, p, z.Not(p)), z.Implies(p, p), z.ForAll(x, x == x)],
        "False": [x < x, a != a, z.And(p, z.Not(p)), z.Xor(p, p), 2 * x == 1, z.Distinct(x, y, x), z.If(p, 1, 2) == 3],
        "0": [x - x, x * 0, x % 1, (2 * x) % 2, x * y - y * x],
        "x": [x + 0, 1 * x, x / 1, z.If(p, x, x), z.Store(a, y, x)[y], z.Store(z.Store(a, y, x), y + 1, 0)[y]],
        "p": [z.Not(z.Not(p)), z.And(p, p), p == z.BoolVal(True), z.If(p, True, False), z.Exists(x, p)],
        "3 + 3*x + y": [x + y + 2 * x + 3],
    }
    for expected, terms in cases.items():
        assert [str(z.simplify(term)) for term in terms] == [expected] * len(terms)


def test_eval_goes_below_a_quantifier_and_leaves_its_variables(z):
    x, y = z.Ints("x y")
    m = model(z, x == 1, y == 5)
    assert z.is_true(m.eval(z.ForAll(y, y + x > y))) and z.is_false(m.eval(z.Exists(y, z.And(x == 2, y == 5))))
    assert solver(z, m.eval(z.Exists(y, y + x == 0)), x == 7).check() == z.sat


def test_soft_constraints_without_a_name_are_one_group(z):
    n, o = z.Int("n"), z.Optimize()
    o.add_soft(n == 1, 2, id="")
    cost = o.add_soft(n == 2, 3)
    o.add_soft(n == 3, 9, id="later")
    assert o.check() == z.sat and o.model()[n].as_long() == 2 and cost.value().as_long() == 2
