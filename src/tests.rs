//! What the tests of several theories share.

use crate::base::{Choices, property};
use crate::{Script, Settings};

/// The reply to a check after `commands`.
pub fn verdict(commands: &str) -> String {
    let mut output = Vec::new();
    Script::new(Settings::default()).run(format!("{commands} (check-sat)").as_bytes(), &mut output).unwrap();
    String::from_utf8(output).unwrap().trim().to_owned()
}

/// The commands that declare the symbols of some tests.
pub struct Symbols(pub &'static str);

impl Symbols {
    /// Checks that `facts` contradict the formula `refuted`, and are consistent with `twin`. The twin is nearly the
    /// same formula, so a theory that refutes too much fails too.
    #[track_caller]
    pub fn assert_separates(&self, facts: &str, refuted: &str, twin: &str) {
        let Self(declarations) = self;
        assert_eq!(verdict(&format!("{declarations} (assert {facts}) (assert {refuted})")), "unsat");
        assert_eq!(verdict(&format!("{declarations} (assert {facts}) (assert {twin})")), "sat");
    }

    /// Checks the verdicts on random sets of three formulas against trying all `N` interpretations of the symbols.
    /// Each verdict must be the right one for more than a fifth of the sets, or the test would show little.
    pub fn assert_verdicts_agree<const N: usize>(&self, random_formula: impl Fn(&mut Choices) -> Drawn<N>) {
        let Self(declarations) = *self;
        let mut satisfiable = 0;
        let cases = property(250, |random| {
            let mut script = declarations.to_owned();
            let mut models: Vec<usize> = (0..N).collect();
            for _ in 0..3 {
                let formula = random_formula(random);
                let holds = random.below(2) == 0;
                script += &format!("(assert (= {holds} {}))", formula.text);
                models.retain(|&n| formula.values[n] == usize::from(holds));
            }
            assert_eq!(verdict(&script), if models.is_empty() { "unsat" } else { "sat" }, "{script}");
            satisfiable += usize::from(!models.is_empty());
        });
        assert!(satisfiable > cases / 5 && cases - satisfiable > cases / 5, "{satisfiable} of {cases}");
    }
}

/// A term that was drawn at random, with its value in each of the `N` interpretations of the symbols. Truth values
/// are 0 and 1.
pub struct Drawn<const N: usize> {
    pub text: String,
    pub values: Vec<usize>,
}

impl<const N: usize> Drawn<N> {
    /// A term whose value in the interpretation with the number `n` is `value(n)`.
    pub fn new(text: impl Into<String>, value: impl Fn(usize) -> usize) -> Self {
        Self { text: text.into(), values: (0..N).map(value).collect() }
    }
}
