"""Several scripts in one solver: each keeps its meaning, whatever names the others take."""

import copy
import pickle
import random
from collections import Counter

import pytest

import bezout as z
from bezout import BezoutError, Solver, sat, unknown, unsat
from bezout.binders import free_among

x = z.Int("x")
X = "(declare-const x Int)"
HARMLESS = "(define-fun-rec zero ((n Int)) Int 0)"
VALUES = set(range(4))


def solver(*scripts):
    s = Solver()
    for script in scripts:
        s.from_string(script)
    return s


def test_a_refused_call_leaves_no_equation():
    s = Solver()
    script = "(define-fun-rec c () Int (+ c 1)) (assert (< (rem 1 2) 5)) (declare-fun rem (Int Int) Int)"
    for call in (lambda: s.from_string(script), lambda: s.add(z.parse_smt2_string(script))):
        with pytest.raises(BezoutError, match="its own rem"):
            call()
        assert s.check() == sat


@pytest.mark.parametrize("name", ["c", "gcd"])
def test_an_equation_without_assertions_is_in_copies_text_and_proofs(name):
    s = solver(f"{X} (assert (> x 0))", f"(define-fun-rec {name} () Int (+ {name} x))")
    assert len(s.assertions()) == 1
    for other in (s, copy.copy(s), pickle.loads(pickle.dumps(s)), solver(s.to_smt2())):
        assert other.check() == unsat
    assert "define-fun-rec" in s.proof().script


def test_an_earlier_definition_keeps_the_built_in_that_a_later_script_hides():
    s = solver("(define-fun k () Int (abs 4))", "(define-fun abs ((n Int)) Int 0)", "(assert (= k (+ 4 (abs 1))))")
    assert s.check() == sat
    with pytest.raises(BezoutError, match="already declared"):
        s.from_string("(define-fun k () Int (abs 4))")


def test_a_script_cannot_define_a_name_that_is_declared():
    for s in (solver(X), solver()):
        s.add(x > 0)
        with pytest.raises(BezoutError, match="already declared"):
            s.from_string("(define-fun x () Int 2)")


def test_a_parsed_definition_does_not_take_a_name_from_later_scripts():
    s = solver(X)
    s.add(z.parse_smt2_string("(define-fun x () Int 2) (assert (> x 0))"))
    s.from_string("(assert (= x 1))")
    assert s.check() == sat


def test_labels_may_be_given_again_and_used_without_their_assertion():
    s = solver(f"{X} (assert (! (> x 0) :named p))", "(assert (! (< x 0) :named p))")
    assert s.check() == unsat and s.to_smt2().count(":named p") == 1 and s.proof().text
    _, denial = z.parse_smt2_string(f"{X} (assert (! (> x 0) :named p)) (assert (not p))")
    s = Solver()
    assert s.check(denial, x > 0) == unsat and s.check(denial, z.Bool("p")) == sat


def test_a_label_keeps_no_meaning_that_a_later_script_has_changed():
    s = solver(f"{X} (assert (! (> x 0) :named p)) (get-value (p))")
    assert "(assert (! (> x 0) :named p))" in s.to_smt2()
    with pytest.raises(BezoutError):
        s.from_string("(assert p)")
    using = f"{X} (assert (! (> x 0) :named q)) (assert q)"
    s = solver(using, using)
    with pytest.raises(BezoutError, match="already declared"):
        s.from_string(f"{X} (assert (! (< x 0) :named q))")


def test_a_function_that_was_renamed_gets_its_name_back_for_a_script_that_needs_it():
    s = solver("(declare-const rem Int) (declare-fun gcd (Int Int) Int) (assert (= rem (gcd 1 2) 5))")
    for _ in range(2):
        s.from_string("(declare-datatype Box ((box (item Int)))) (declare-const b Box) (assert (= (item b) rem))")
    assert s.check() == sat and s.model()[z.Int("rem")].as_long() == 5
    s.from_string("(assert (distinct (item b) (gcd 1 2)))")
    assert s.check() == unsat and copy.copy(s).check() == unsat


def test_using_an_outer_recursive_function_ends_no_macro():
    s = solver(HARMLESS)
    with s:
        s.from_string("(define-fun abs ((n Int)) Int (zero n))")
    s.from_string("(assert (= (abs 1) 0))")
    assert s.check() == sat


def test_a_new_session_gives_each_name_its_old_symbol():
    s = solver("(declare-datatype Box ((box (item Int)))) (declare-const b Box) (define-fun abs () Int 2)")
    s.from_string("(assert (= (item b) abs))")
    s.add(z.Bool("b"), z.Int("item") == 3)
    with s:
        s.from_string(HARMLESS)
    assert s.check() == sat and s.model()[z.Int("item")].as_long() == 3


OWN_GCD = "(define-fun-rec gcd ((a Int) (b Int)) Int 1)"


def test_a_script_hides_no_built_in_from_the_formulas_before_it():
    [hiding] = z.parse_smt2_string(f"{OWN_GCD} (assert (= (gcd 2 2) 1))")
    [parsed] = z.parse_smt2_string(f"{X} (assert (= (gcd x 6) 3))")
    for using in (z.gcd(x, 6) == 3, parsed):
        s = Solver()
        s.add(using, hiding)
        assert s.check() == sat and copy.copy(s).check() == sat
        # Within one command, no order of declarations would give both their meanings.
        with pytest.raises(BezoutError, match="its own gcd"):
            Solver().add(z.And(using, hiding))
        with pytest.raises(BezoutError, match="its own gcd"):
            Solver().check(using, hiding)
    o = z.Optimize()
    o.maximize(z.gcd(x, 6))
    o.add_soft(hiding)
    with pytest.raises(BezoutError, match="its own gcd"):
        o.check()


def test_no_formula_stays_if_a_later_one_of_the_call_is_refused():
    s = solver(f"{OWN_GCD} (assert (= (gcd 2 2) 1))")
    with pytest.raises(BezoutError, match="its own gcd"):
        s.add(x < 0, z.gcd(x, 6) == 3)
    s.add(x > 0)
    assert s.check() == sat


def test_a_parsed_script_changes_no_definition_by_repeating_its_text():
    template = "(define-fun N () Int {}) (define-fun limit () Int (* 2 N))"
    s = solver(template.format(1))
    s.add(z.parse_smt2_string(template.format(5) + "(assert (= limit 10))"))
    s.from_string("(assert (= limit 2))")
    assert s.check() == sat


def test_a_shared_term_is_not_reused_once_its_operator_is_hidden():
    padding = [x != value for value in range(10)]
    [true], [false] = (z.parse_smt2_string(f"{start} (assert (= (gcd 4 6) 2))") for start in ("", OWN_GCD))
    s = Solver()
    s.add(z.Or(z.And(true, *padding), False))
    s.add(z.Not(z.And(false, *padding)))
    assert s.check() == sat


LIST = "(declare-datatype L ((empty) (cons (first Int) (rest L))))"


@pytest.mark.parametrize(
    "hiding, using",
    [
        ("(define-sort String () Bool)", "(assert (exists ((a String) (b String) (c String)) (distinct a b c)))"),
        ("(declare-datatype String ((only)))", "(declare-const a String) (declare-const b String) (assert (= a b))"),
        ("(define-sort String () Bool)", "(declare-datatype P ((p (text String)))) (assert (exists ((q P)) true))"),
        ("(declare-fun bv2nat ((_ BitVec 4)) Int)", "(assert (= (bv2nat #x1) 7))"),
        (f"{LIST} (define-fun is-empty ((l L)) Bool true)", f"{LIST} (assert (is-empty (cons 1 empty)))"),
    ],
)
def test_no_built_in_of_another_theory_is_captured(hiding, using):
    with pytest.raises(BezoutError, match="its own"):
        solver(hiding).add(z.parse_smt2_string(using))


def test_a_python_name_captures_no_built_in_and_blocks_no_bound_variable():
    sort, values = z.EnumSort("String", ["u", "v"])
    own = z.Const("c", sort) == values[0]
    [using] = z.parse_smt2_string("(assert (exists ((a String) (b String) (c String)) (distinct a b c)))")
    for formula in (z.And(own, using), z.And(using, own)):
        with pytest.raises(BezoutError, match="its own String"):
            Solver().add(formula)
    s = Solver()
    s.add(own, z.Int("head") == 1)
    s.from_string("(declare-const d String) (assert (distinct c d))")
    s.add(z.parse_smt2_string("(define-fun f ((head Int)) Int head) (assert (let ((head 2)) (= (f head) 2)))"))
    assert s.check() == sat and s.check(z.Const("d", sort) == values[0]) == unsat


POWER = "(define-fun-rec power ((b Int) (exp Int)) Int (ite (<= exp 0) 1 (* b (power b (- exp 1)))))"


@pytest.mark.parametrize(
    "script",
    [
        f"{POWER} (assert (let ((exp 3)) (= (power 2 exp) 8)))",
        f"{HARMLESS} (assert (exists ((exp Int)) (! (> exp 0) :qid exp)))",
        "(define-funs-rec ((same ((exp Int)) Int)) (exp)) (assert (= (same 1) 1))",
        f"{LIST} (assert (match (cons 1 empty) ((empty false) ((cons exp tail) (> exp 0))))) (declare-const tail Int)",
        f"{HARMLESS} {X} (assert (! (> x 0) :named is-positive)) (assert (=> is-positive (> x 1)))",
    ],
)
def test_a_bound_name_is_not_taken_for_a_built_in(script):
    exp = z.Int("exp")
    s = Solver()
    assert s.check(*z.parse_smt2_string(script), exp == 3) == sat
    s = solver(script)
    s.add(exp == 3)
    s.from_string(script)
    with s:
        s.from_string("(define-fun-rec one () Int 1)")
    assert s.check() == sat and s.check(exp == 4) == unsat


@pytest.mark.parametrize(
    "text, free",
    [
        ("(let ((a b)) (+ a c))", "bc"),
        ("(let ((a a)) 1)", "a"),
        ("(and (forall ((a b)) a) |a|)", "ab"),
        ("(let ((a 1)) (a 2))", "a"),
        ("(match s (((a b) b) (c 1)))", "ac"),
        ('(! (f "a") :qid b :pattern (c))', "c"),
        ("(define-fun a ((b c)) Int b)", "c"),
        ("(define-funs-rec ((f ((a Int)) Int) (g () b)) (a c))", "bc"),
    ],
)
def test_free_names(text, free):
    assert free_among(set("abc"), text) == set(free)


def test_an_alias_that_cannot_be_made_is_refused_at_once():
    s = solver("(declare-const rem Int) (assert (= rem 1))")
    s.add(z.parse_smt2_string("(declare-datatype D ((d (rem Int)))) (assert (= (rem (d 1)) 1))"))
    with pytest.raises(BezoutError, match="taken"):
        s.add(z.parse_smt2_string(f"(declare-const rem Int) {LIST} (assert (= rem (first empty)))"))
    assert s.check() == sat


def random_script(rng):
    """A script that stands by itself, and the values of x that satisfy it."""
    name = rng.choice(["k", "p", "abs", "rem"])
    value = rng.choice(sorted(VALUES))
    others = VALUES - {value}
    text, values = rng.choice(
        [
            (f"(define-fun {name} () Int {value}) (assert (distinct x {name}))", others),
            (f"(define-fun abs ((n Int)) Int {value}) (define-fun k () Int (abs 1)) (assert (distinct x k))", others),
            ("(define-fun k () Int (abs 1)) (assert (distinct x k))", VALUES - {1}),
            (f"(assert (distinct x (abs (- {value}))))", others),
            (f"(assert (or true (! (= x {value}) :named {name}))) (assert (not {name}))", others),
            (f"(assert (and (or true (! (= x {value}) :named {name})) (not {name})))", others),
            (f"(assert (! (distinct x {value}) :named {name}))", others),
            (f"(declare-const rem Int) (assert (= rem 7)) (assert (distinct (+ x 7) (+ rem {value})))", others),
            (
                f"(declare-const rem Int) {HARMLESS} (assert (= rem 7)) (assert (distinct x (- rem {7 - value})))",
                others,
            ),
            (f"(define-fun-rec {name} () Int (+ {name} 1)) (assert (>= x 0))", set()),
            (f"(define-fun-rec {name} ((n Int)) Int {value}) (assert (distinct x ({name} 0)))", others),
        ]
    )
    return f"{X} {text}", values


def add_at_random(rng, s):
    """Adds a formula in one of three ways, and gives the values of x that it allows."""
    text, values = random_script(rng)
    if rng.random() < 0.25:
        s.add(z.Bool("p"), z.Int("k") == 9, abs(x - 4) > 1)
        return VALUES - {3}
    if rng.random() < 0.2:
        other, other_values = random_script(rng)
        both = z.parse_smt2_string(text) + z.parse_smt2_string(other)
        s.add(rng.choice([both, z.And(both)]))
        return values & other_values
    # In a script that the solver reads, a built-in name means what earlier ones have made of it.
    if rng.random() < 0.5 or "abs" in text or "rem" in text:
        s.add(z.parse_smt2_string(text))
    else:
        s.from_string(text)
    return values


def test_random_scripts_keep_their_meanings_or_are_refused():
    counts = Counter()
    for seed in range(400):
        rng = random.Random(seed)
        s = Solver()
        s.add(x >= 0, x < len(VALUES))
        allowed = [VALUES]
        for _ in range(10):
            step = rng.choice(["add", "add", "add", "push", "pop"])
            if step == "push":
                s.push()
                allowed.append(allowed[-1])
            elif step == "pop" and s.num_scopes():
                s.pop()
                allowed.pop()
            checked = s
            try:
                if step == "add":
                    allowed[-1] = allowed[-1] & add_at_random(rng, s)
                if rng.random() < 0.3:
                    checked = copy.copy(s)
            except BezoutError:
                counts["refused"] += 1
            value = rng.choice(sorted(VALUES))
            verdict = checked.check(x == value)
            assert verdict in (unknown, sat if value in allowed[-1] else unsat), seed
            counts[verdict] += 1
    assert counts[sat] > 1500 and counts[unsat] > 1500 and counts["refused"] < 700, counts
