use crate::base::{Choices, property};
use crate::tests::verdict;

/// The symbols of the tests of single axioms.
const DECLARATIONS: &str = "(define-sort A () (Array Int Int)) (declare-const a A) (declare-const b A)
    (declare-const i Int) (declare-const j Int) (declare-fun f (A) Int)";
/// The symbols of the random formulas. An array has two entries, and its value is the number with those bits.
const SMALL_DECLARATIONS: &str = "(declare-const a (Array Bool Bool)) (declare-const b (Array Bool Bool))
    (declare-const p Bool) (declare-const q Bool)";
/// The number of an interpretation has, from its lowest bit on, two bits for each array and one for each Boolean.
const INTERPRETATIONS: usize = 64;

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

fn random_array(depth: usize, random: &mut Choices) -> Drawn {
    match random.below(if depth == 0 { 2 } else { 6 }) {
        0 => Drawn::new("a", |n| n & 3),
        1 => Drawn::new("b", |n| (n >> 2) & 3),
        2 => {
            let v = random_formula(0, random);
            Drawn::new(format!("((as const (Array Bool Bool)) {})", v.text), |n| 3 * v.values[n])
        }
        _ => {
            let a = random_array(depth - 1, random);
            let i = random_formula(depth - 1, random);
            let v = random_formula(depth - 1, random);
            let stored = |n: usize| (a.values[n] & !(1 << i.values[n])) | (v.values[n] << i.values[n]);
            Drawn::new(format!("(store {} {} {})", a.text, i.text, v.text), stored)
        }
    }
}

fn random_formula(depth: usize, random: &mut Choices) -> Drawn {
    if depth == 0 {
        return match random.below(4) {
            0 => Drawn::new("p", |n| (n >> 4) & 1),
            1 => Drawn::new("q", |n| n >> 5),
            2 => Drawn::new("false", |_| 0),
            _ => Drawn::new("true", |_| 1),
        };
    }
    let a = random_array(depth - 1, random);
    if random.below(2) == 0 {
        let i = random_formula(depth - 1, random);
        Drawn::new(format!("(select {} {})", a.text, i.text), |n| (a.values[n] >> i.values[n]) & 1)
    } else {
        let b = random_array(depth - 1, random);
        Drawn::new(format!("(= {} {})", a.text, b.text), |n| usize::from(a.values[n] == b.values[n]))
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
fn a_read_sees_the_write_at_its_index_and_no_other() {
    assert_separates("(= b (store a i 1))", "(= (select b i) 2)", "(= (select b j) 2)");
    // A read of the store is passed down to `a`.
    assert_separates("(distinct (select (store a i 1) j) (select a j))", "(< i j)", "(<= i j)");
    // Nothing reads the stores, so the reads of `a` and `b` must be passed up.
    let differ_at_j = "(and (= (store a i 1) (store b i 1)) (distinct (select a j) (select b j)))";
    assert_separates(differ_at_j, "(< i j)", "(<= i j)");
}

#[test]
fn a_constant_array_has_its_value_wherever_no_store_covers_it() {
    assert_separates("(= a ((as const A) 7))", "(< (select a i) 7)", "(<= (select a i) 7)");
    // Stores cannot cover all the integers, but they can cover both truth values.
    assert_separates("(= (store ((as const A) 0) 5 j) ((as const A) i))", "(> i 0)", "(>= i 0)");
    let covered = "(= (store (store ((as const (Array Bool Int)) 0) true 1) (> i 0) 1)
        ((as const (Array Bool Int)) 1))";
    assert_separates(covered, "(> i 0)", "(<= i 0)");
}

#[test]
fn arrays_with_the_same_entries_are_equal() {
    let copied = "(= b (store a i (select a j)))";
    for differ in ["(distinct a b)", "(< (f a) (f b))"] {
        assert_separates(&format!("(and {copied} {differ})"), "(= i j)", "(< i j)");
    }
}
