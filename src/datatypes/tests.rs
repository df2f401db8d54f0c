use crate::base::Choices;
use crate::tests::{Symbols, verdict};

/// The symbols of the tests of single axioms.
const SYMBOLS: Symbols = Symbols(
    "(declare-datatype Colour ((red) (green) (blue)))
    (declare-datatype Pair ((pair (first Int) (second Int))))
    (declare-datatypes ((Tree 0) (Forest 0))
        (((node (label Int) (children Forest))) ((empty) (grow (tree Tree) (others Forest)))))
    (declare-const c Colour) (declare-const d Colour) (declare-const p Pair) (declare-const q Pair)
    (declare-const t Tree) (declare-const u Forest) (declare-const v Forest)
    (declare-const i Int) (declare-const j Int)",
);
/// The symbols of the random formulas. The values `(some false)`, `(some true)` and `none` are 0, 1 and 2.
const SMALL_SYMBOLS: Symbols = Symbols(
    "(declare-datatype Maybe ((none) (some (content Bool))))
    (declare-const x Maybe) (declare-const y Maybe) (declare-const p Bool)",
);
const NONE: usize = 2;
/// The number of an interpretation is `x + 3*y + 9*p + 18*content(none)`, since a model chooses that last value too.
const INTERPRETATIONS: usize = 36;

type Drawn = crate::tests::Drawn<INTERPRETATIONS>;

fn random_maybe(depth: usize, random: &mut Choices) -> Drawn {
    match random.below(if depth == 0 { 3 } else { 5 }) {
        0 => Drawn::new("x", |n| n % 3),
        1 => Drawn::new("y", |n| n / 3 % 3),
        2 => Drawn::new("none", |_| NONE),
        _ => {
            let content = random_formula(depth - 1, random);
            Drawn::new(format!("(some {})", content.text), |n| content.values[n])
        }
    }
}

fn random_formula(depth: usize, random: &mut Choices) -> Drawn {
    if depth == 0 {
        return Drawn::new("p", |n| n / 9 % 2);
    }
    let a = random_maybe(depth - 1, random);
    match random.below(4) {
        0 => Drawn::new(format!("((_ is some) {})", a.text), |n| usize::from(a.values[n] != NONE)),
        1 => {
            let content = |n: usize| if a.values[n] == NONE { n / 18 } else { a.values[n] };
            Drawn::new(format!("(content {})", a.text), content)
        }
        _ => {
            let b = random_maybe(depth - 1, random);
            Drawn::new(format!("(= {} {})", a.text, b.text), |n| usize::from(a.values[n] == b.values[n]))
        }
    }
}

#[test]
fn verdicts_agree_with_all_interpretations_over_a_small_sort() {
    SMALL_SYMBOLS.assert_verdicts_agree(|random| random_formula(3, random));
}

#[test]
fn a_value_tells_its_constructor_and_its_fields() {
    SYMBOLS.assert_separates("(= (pair i 0) (pair j 0))", "(< i j)", "(<= i j)");
    SYMBOLS.assert_separates("(= p (pair 1 2))", "(= (first p) 2)", "(= (second p) 2)");
    SYMBOLS.assert_separates("(= c red)", "(= c green)", "(= d green)");
    // A selector says nothing of a value that another constructor has made.
    SYMBOLS.assert_separates("(= (label (tree u)) 1)", "(= u (grow (node 2 v) v))", "(= u empty)");
}

#[test]
fn some_constructor_makes_each_value() {
    SYMBOLS.assert_separates("(distinct c red green)", "(distinct c blue)", "(distinct d blue)");
    let same_first = "(and (distinct p q) (= (first p) (first q)))";
    SYMBOLS.assert_separates(same_first, "(= (second p) (second q))", "(<= (second p) (second q))");
}

#[test]
fn no_value_holds_itself() {
    SYMBOLS.assert_separates("(= u (grow t v))", "(= v (grow t u))", "(= v (grow t empty))");
    // This circle leads through both datatypes.
    SYMBOLS.assert_separates("(= u (grow t v))", "(= t (node 0 u))", "(= t (node 0 v))");
}

#[test]
fn a_list_whose_end_is_free_is_not_unfolded_for_ever() {
    let script = "(set-option :rlimit 1000000)
        (declare-datatypes ((List 0) (Key 0)) (((nil) (cons (head Int) (tail List))) ((r) (g) (b))))
        (declare-const l List) (declare-const m List) (declare-const i Key) (declare-const a (Array Key List))
        (assert (= (store (store a i l) i (cons 1 m)) (store ((as const (Array Key List)) l) b (cons 1 m))))";
    assert_eq!(verdict(script), "sat");
}
