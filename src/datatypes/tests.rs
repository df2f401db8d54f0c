use crate::base::{Choices, property};
use crate::tests::verdict;

/// The symbols of the tests of single axioms.
const DECLARATIONS: &str = "(declare-datatype Colour ((red) (green) (blue)))
    (declare-datatype Pair ((pair (first Int) (second Int))))
    (declare-datatypes ((Tree 0) (Forest 0))
        (((node (label Int) (children Forest))) ((empty) (grow (tree Tree) (others Forest)))))
    (declare-const c Colour) (declare-const d Colour) (declare-const p Pair) (declare-const q Pair)
    (declare-const t Tree) (declare-const u Forest) (declare-const v Forest)
    (declare-const i Int) (declare-const j Int)";
/// The symbols of the random formulas. The values `(some false)`, `(some true)` and `none` are 0, 1 and 2.
const SMALL_DECLARATIONS: &str = "(declare-datatype Maybe ((none) (some (content Bool))))
    (declare-const x Maybe) (declare-const y Maybe) (declare-const p Bool)";
const NONE: usize = 2;
/// The number of an interpretation is `x + 3*y + 9*p + 18*content(none)`, since a model chooses that last value too.
const INTERPRETATIONS: usize = 36;

/// Checks that `facts` refute one formula, and are consistent with its twin.
#[track_caller]
fn assert_separates(facts: &str, refuted: &str, twin: &str) {
    assert_eq!(verdict(&format!("{DECLARATIONS} (assert {facts}) (assert {refuted})")), "unsat");
    assert_eq!(verdict(&format!("{DECLARATIONS} (assert {facts}) (assert {twin})")), "sat");
}

/// A term, with its value in each interpretation of the symbols. Truth values are 0 and 1.
struct Drawn {
    text: String,
    values: Vec<usize>,
}

impl Drawn {
    /// A term whose value in the interpretation with the number `n` is `value(n)`.
    fn new(text: impl Into<String>, value: impl Fn(usize) -> usize) -> Self {
        Self { text: text.into(), values: (0..INTERPRETATIONS).map(value).collect() }
    }
}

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
    let mut satisfiable = 0;
    let cases = property(250, |random| {
        let mut script = SMALL_DECLARATIONS.to_owned();
        let mut models: Vec<usize> = (0..INTERPRETATIONS).collect();
        for _ in 0..3 {
            let formula = random_formula(3, random);
            let holds = random.below(2) == 0;
            script += &format!("(assert (= {holds} {}))", formula.text);
            models.retain(|&n| formula.values[n] == usize::from(holds));
        }
        assert_eq!(verdict(&script), if models.is_empty() { "unsat" } else { "sat" }, "{script}");
        satisfiable += usize::from(!models.is_empty());
    });
    assert!(satisfiable > cases / 5 && cases - satisfiable > cases / 5, "{satisfiable} of {cases}");
}

#[test]
fn a_value_tells_its_constructor_and_its_fields() {
    assert_separates("(= (pair i 0) (pair j 0))", "(< i j)", "(<= i j)");
    assert_separates("(= p (pair 1 2))", "(= (first p) 2)", "(= (second p) 2)");
    assert_separates("(= c red)", "(= c green)", "(= d green)");
    // A selector says nothing of a value that another constructor has made.
    assert_separates("(= (label (tree u)) 1)", "(= u (grow (node 2 v) v))", "(= u empty)");
}

#[test]
fn some_constructor_makes_each_value() {
    assert_separates("(distinct c red green)", "(distinct c blue)", "(distinct d blue)");
    let same_first = "(and (distinct p q) (= (first p) (first q)))";
    assert_separates(same_first, "(= (second p) (second q))", "(<= (second p) (second q))");
}

#[test]
fn no_value_holds_itself() {
    assert_separates("(= u (grow t v))", "(= v (grow t u))", "(= v (grow t empty))");
    // This circle leads through both datatypes.
    assert_separates("(= u (grow t v))", "(= t (node 0 u))", "(= t (node 0 v))");
}
