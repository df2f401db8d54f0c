//! Quantifiers, macros, scopes and values over small sorts, against all interpretations of the symbols.

use crate::choices::{Choices, property};
use bezout::Script;

/// The names `x0` and `x1` are bound again and again. `x2` is the parameter of the macro.
const PARAMETER: usize = 2;

#[derive(Debug)]
enum Term {
    Variable(usize),
    Constant,
    Call(Box<Term>),
    Ite(Box<Formula>, Box<Term>, Box<Term>),
}

#[derive(Debug)]
enum Formula {
    Holds(Term),
    Equal(Term, Term),
    Macro(Term),
    Not(Box<Formula>),
    And(Box<Formula>, Box<Formula>),
    Exists(usize, Box<Formula>),
}

struct Drawing<'a> {
    random: &'a mut Choices,
    bound: Vec<usize>,
    has_macro: bool,
}

impl Drawing<'_> {
    fn term(&mut self, depth: usize) -> Term {
        match self.random.below(if depth == 0 { 5 } else { 8 }) {
            1..=4 if !self.bound.is_empty() => Term::Variable(self.random.pick(&self.bound)),
            5 | 6 => Term::Call(self.term(depth - 1).into()),
            7 => Term::Ite(self.formula(0).into(), self.term(0).into(), self.term(0).into()),
            _ => Term::Constant,
        }
    }

    fn formula(&mut self, depth: usize) -> Formula {
        let formula = match self.random.below(if depth == 0 { 4 } else { 10 }) {
            0 => Formula::Holds(self.term(1)),
            2 | 3 if self.has_macro => Formula::Macro(self.term(1)),
            4..=6 => Formula::And(self.formula(depth - 1).into(), self.formula(depth - 1).into()),
            7..=9 => self.exists(depth - 1),
            _ => Formula::Equal(self.term(1), self.term(0)),
        };
        if self.random.below(3) == 2 { Formula::Not(formula.into()) } else { formula }
    }

    fn exists(&mut self, depth: usize) -> Formula {
        let variable = self.random.below(2);
        self.bound.push(variable);
        let body = self.formula(depth);
        self.bound.pop();
        Formula::Exists(variable, body.into())
    }
}

impl std::fmt::Display for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Variable(variable) => write!(f, "x{variable}"),
            Self::Constant => write!(f, "c"),
            Self::Call(argument) => write!(f, "(f {argument})"),
            Self::Ite(condition, then, otherwise) => write!(f, "(ite {condition} {then} {otherwise})"),
        }
    }
}

impl std::fmt::Display for Formula {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Holds(argument) => write!(f, "(p {argument})"),
            Self::Equal(left, right) => write!(f, "(= {left} {right})"),
            Self::Macro(argument) => write!(f, "(m {argument})"),
            Self::Not(operand) => write!(f, "(not {operand})"),
            Self::And(left, right) => write!(f, "(and {left} {right})"),
            Self::Exists(variable, body) => write!(f, "(exists ((x{variable} S)) {body})"),
        }
    }
}

/// A meaning for `c`, `f` and `p` on the values below `size`. The digits of `function` and `predicate` are tables.
struct Interpretation<'a> {
    size: usize,
    constant: usize,
    function: usize,
    predicate: usize,
    macro_body: &'a Formula,
}

impl Interpretation<'_> {
    fn value(&self, term: &Term, variables: [usize; 3]) -> usize {
        match term {
            Term::Variable(variable) => variables[*variable],
            Term::Constant => self.constant,
            Term::Call(argument) => {
                self.function / self.size.pow(self.value(argument, variables) as u32) % self.size
            }
            Term::Ite(condition, then, otherwise) => {
                self.value(if self.holds(condition, variables) { then } else { otherwise }, variables)
            }
        }
    }

    fn holds(&self, formula: &Formula, mut variables: [usize; 3]) -> bool {
        match formula {
            Formula::Holds(argument) => self.predicate >> self.value(argument, variables) & 1 == 1,
            Formula::Equal(left, right) => self.value(left, variables) == self.value(right, variables),
            Formula::Macro(argument) => self.holds(self.macro_body, [0, 0, self.value(argument, variables)]),
            Formula::Not(operand) => !self.holds(operand, variables),
            Formula::And(left, right) => self.holds(left, variables) && self.holds(right, variables),
            Formula::Exists(variable, body) => (0..self.size).any(|value| {
                variables[*variable] = value;
                self.holds(body, variables)
            }),
        }
    }
}

fn has_model(size: usize, macro_body: &Formula, assertions: &[&Formula]) -> bool {
    let functions = size.pow(size as u32);
    (0..(size * functions) << size).any(|number| {
        let interpretation = Interpretation {
            size,
            constant: number % size,
            function: number / size % functions,
            predicate: number / size / functions,
            macro_body,
        };
        assertions.iter().all(|assertion| interpretation.holds(assertion, [0; 3]))
    })
}

fn replies(text: &str) -> Vec<String> {
    let mut output = Vec::new();
    Script::new(Default::default()).run(text.as_bytes(), &mut output).unwrap();
    String::from_utf8(output).unwrap().lines().map(String::from).collect()
}

#[derive(Debug, Default)]
struct Verdicts {
    sat: usize,
    unsat: usize,
    unknown: usize,
}

/// Checks random scripts over the sort `S` that `declaration` makes. `sizes` are numbers of values that it may have.
/// If it `may_be_larger`, a `sat` cannot be refuted by trying those.
fn check_scripts(declaration: &str, sizes: &[usize], may_be_larger: bool) -> Verdicts {
    let mut verdicts = Verdicts::default();
    property(300, |random| {
        let mut drawing = Drawing { random, bound: vec![PARAMETER], has_macro: false };
        let macro_body = drawing.exists(1);
        drawing.bound.clear();
        drawing.has_macro = true;
        let [outer, inner, last] = [(); 3].map(|()| drawing.formula(3));
        let script = format!(
            "(set-option :rlimit 300000) {declaration} (declare-const c S) (declare-fun f (S) S) (declare-fun p (S) Bool)
            (define-fun m ((x2 S)) Bool {macro_body}) (assert {outer})
            (push) (assert {inner}) (check-sat) (pop) (check-sat) (assert {last}) (check-sat)"
        );
        let checks: [&[&Formula]; 3] = [&[&outer, &inner], &[&outer], &[&outer, &last]];
        let said = replies(&script);
        assert_eq!(said.len(), checks.len(), "{said:?}\n{script}");
        for (assertions, verdict) in checks.into_iter().zip(said) {
            let is_satisfiable = sizes.iter().any(|&size| has_model(size, &macro_body, assertions));
            match verdict.as_str() {
                "sat" if is_satisfiable || may_be_larger => verdicts.sat += 1,
                "unsat" if !is_satisfiable => verdicts.unsat += 1,
                "unknown" => verdicts.unknown += 1,
                _ => panic!("{verdict} is wrong for\n{script}"),
            }
        }
    });
    println!("{verdicts:?}");
    verdicts
}

#[test]
fn quantifiers_over_an_enumeration_are_decided() {
    let verdicts = check_scripts("(declare-datatype S ((one) (two) (three)))", &[3], false);
    assert!(verdicts.unknown == 0 && verdicts.unsat * 10 > verdicts.sat && verdicts.sat > verdicts.unsat);
}

#[test]
fn quantifiers_over_a_declared_sort_refute_no_small_model() {
    let verdicts = check_scripts("(declare-sort S 0)", &[1, 2, 3], true);
    assert!(verdicts.sat > verdicts.unknown && verdicts.unsat * 10 > verdicts.sat);
}

#[test]
fn quantifiers_over_bit_vectors_refute_no_model() {
    let verdicts = check_scripts("(define-sort S () (_ BitVec 1))", &[2], false);
    assert!(verdicts.unsat * 10 > verdicts.sat + verdicts.unknown);
}

#[test]
fn arrays_over_bit_vectors_are_equal_exactly_if_their_elements_are() {
    let mut equal = 0;
    let total = property(400, |random| {
        let width = 1 + random.below(2);
        let [(left, left_elements), (right, right_elements)] = [(); 2].map(|()| {
            let default = random.below(2);
            let mut elements = vec![default; 1 << width];
            let mut text = format!("((as const (Array (_ BitVec {width}) Int)) {default})");
            for _ in 0..random.below(7) {
                let index = random.below(elements.len());
                elements[index] = random.below(2);
                text = format!("(store {text} (_ bv{index} {width}) {})", elements[index]);
            }
            (text, elements)
        });
        let is_equal = left_elements == right_elements;
        assert_eq!(
            replies(&format!("(check-sat) (eval (= {left} {right}))")),
            ["sat", &is_equal.to_string()]
        );
        equal += usize::from(is_equal);
    });
    assert!(equal > total / 10);
}

#[test]
fn a_real_value_is_exact_or_refused() {
    let mut given = 0;
    let total = property(400, |random| {
        let [a, b, c] = [(); 3].map(|()| random.range(1, 40));
        let said = replies(&format!("(check-sat) (eval (to_int (* (/ {a} {b}) (/ {b} {c}) {c})))"));
        if said[1] == a.to_string() {
            given += 1;
        } else {
            assert!(said[1].contains("has no exact value"), "{said:?}");
        }
    });
    assert!(given > total / 10);
}
