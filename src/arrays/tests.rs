use crate::base::Choices;
use crate::tests::Symbols;

/// The symbols of the tests of single axioms.
const SYMBOLS: Symbols = Symbols(
    "(define-sort A () (Array Int Int)) (declare-const a A) (declare-const b A)
    (declare-const i Int) (declare-const j Int) (declare-fun f (A) Int)",
);
/// The symbols of the random formulas. An array has two entries, and its value is the number with those bits.
const SMALL_SYMBOLS: Symbols = Symbols(
    "(declare-const a (Array Bool Bool)) (declare-const b (Array Bool Bool))
    (declare-const p Bool) (declare-const q Bool)",
);
/// The number of an interpretation has, from its lowest bit on, two bits for each array and one for each Boolean.
const INTERPRETATIONS: usize = 64;

type Drawn = crate::tests::Drawn<INTERPRETATIONS>;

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
    SMALL_SYMBOLS.assert_verdicts_agree(|random| random_formula(3, random));
}

#[test]
fn a_read_sees_the_write_at_its_index_and_no_other() {
    SYMBOLS.assert_separates("(= b (store a i 1))", "(= (select b i) 2)", "(= (select b j) 2)");
    // A read of the store is passed down to `a`.
    SYMBOLS.assert_separates("(distinct (select (store a i 1) j) (select a j))", "(< i j)", "(<= i j)");
    // Nothing reads the stores, so the reads of `a` and `b` must be passed up.
    let differ_at_j = "(and (= (store a i 1) (store b i 1)) (distinct (select a j) (select b j)))";
    SYMBOLS.assert_separates(differ_at_j, "(< i j)", "(<= i j)");
}

#[test]
fn a_constant_array_has_its_value_wherever_no_store_covers_it() {
    SYMBOLS.assert_separates("(= a ((as const A) 7))", "(< (select a i) 7)", "(<= (select a i) 7)");
    // Stores cannot cover all the integers, but they can cover both truth values.
    SYMBOLS.assert_separates("(= (store ((as const A) 0) 5 j) ((as const A) i))", "(> i 0)", "(>= i 0)");
    let covered = "(= (store (store ((as const (Array Bool Int)) 0) true 1) (> i 0) 1)
        ((as const (Array Bool Int)) 1))";
    SYMBOLS.assert_separates(covered, "(> i 0)", "(<= i 0)");
}

#[test]
fn arrays_with_the_same_entries_are_equal() {
    let copied = "(= b (store a i (select a j)))";
    for differ in ["(distinct a b)", "(< (f a) (f b))"] {
        SYMBOLS.assert_separates(&format!("(and {copied} {differ})"), "(= i j)", "(< i j)");
    }
}
