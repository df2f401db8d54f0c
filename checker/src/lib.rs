//! A checker for the proofs of the bezout SMT solver. It shares no code with the solver, and reads the script itself.
//!
//! ```
//! let script = "(declare-const x Int) (assert (> x 2)) (assert (< x 1)) (check-sat)";
//! let proof = "(bezout-proof 1 (refutation 1
//!     (f0 x () Int) (t0 f0) (t1 >= (+ -3 1 t0)) (t2 >= (+ -1 t0))
//!     (0 assume t1) (1 assume t2) (2 sum 1 t1 1 t2) (3 propagate () 0 1 2)))";
//! let report = bezout_check::Checker::default().check(script, proof)?;
//! assert!(report.is_complete() && report.refuted == [1]);
//! # Ok::<(), bezout_check::Error>(())
//! ```
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod command_line;
mod limits;
mod proof;
mod script;
mod syntax;
mod term;

pub use command_line::run;
use proof::Refutation;
use script::Script;
use std::collections::BTreeMap;
use syntax::Reader;

/// A failure says what is wrong, and its caller says where.
type Outcome<T> = Result<T, String>;

/// Why a proof is not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// What a proof shows, if no step of it is wrong.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The checks of the script that it refutes, counted from 1.
    pub refuted: Vec<usize>,
    /// How many steps of each kind it takes on trust.
    pub holes: BTreeMap<String, usize>,
}

impl Report {
    /// Whether something is refuted, and nothing is taken on trust.
    pub fn is_complete(&self) -> bool {
        !self.refuted.is_empty() && self.holes.is_empty()
    }
}

/// The state of a script, against which proofs are checked.
#[derive(Debug, Default)]
pub struct Checker {
    script: Script,
    /// Why the script cannot be followed any further.
    failure: Option<Error>,
}

impl Checker {
    /// A checker for a script that was run with `--zero-divides-zero`.
    pub fn with_zero_divides_zero() -> Self {
        Self { script: Script::new(true), failure: None }
    }

    /// Follows the commands of `script` for as long as `proof` needs, and checks that. A further call may bring
    /// further commands, if its proof is for those.
    pub fn check(&mut self, script: &str, proof: &str) -> Result<Report, Error> {
        let (mut commands, mut lines, mut report) =
            (Reader::new(script), Reader::new(proof), Report::default());
        let (mut tokens, locate) = (Vec::new(), |lines: &Reader, why: String| {
            Error(format!("line {} of the proof: {why}", lines.line()))
        });
        if opening(&mut lines, "bezout-proof").map_err(|why| locate(&lines, why))? != 1 {
            return Err(Error("the proof has a version that this checker does not know".into()));
        }
        while !lines.take(b')') {
            let number = opening(&mut lines, "refutation").map_err(|why| locate(&lines, why))?;
            self.follow(&mut commands, number)?;
            let mut refutation = Refutation::default();
            while !lines.take(b')') {
                let taken = lines.read(&mut tokens).and_then(|line| {
                    let name = || line.items().next().unwrap_or(line).excerpt();
                    refutation
                        .take(line, &mut self.script)
                        .map_err(|why| format!("step {} is wrong: {why}", name()))
                });
                taken.map_err(|why| locate(&lines, why))?;
            }
            if !refutation.is_complete() {
                return Err(locate(&lines, "the refutation ends without the empty clause".into()));
            }
            report.refuted.push(number);
            refutation
                .holes
                .into_iter()
                .for_each(|(kind, count)| *report.holes.entry(kind).or_default() += count);
        }
        lines.peek().map_or(Ok(report), |_| Err(locate(&lines, "there is text after its end".into())))
    }

    /// Runs commands up to the check with this number.
    fn follow(&mut self, commands: &mut Reader, number: usize) -> Result<(), Error> {
        let (mut tokens, earlier) = (Vec::new(), self.script.checks);
        while self.failure.is_none()
            && self.script.checks < number
            && !self.script.has_exited
            && commands.peek().is_some()
        {
            let outcome = commands.read(&mut tokens).and_then(|command| self.script.run(command));
            self.failure =
                outcome.err().map(|why| Error(format!("line {} of the script: {why}", commands.line())));
        }
        match &self.failure {
            Some(failure) => Err(failure.clone()),
            None if earlier < number && self.script.checks == number => Ok(()),
            None => {
                Err(Error(format!("check {number} does not come next, so the proof is for another script")))
            }
        }
    }
}

/// Reads the start of a list that has this word and a number, and gives the number.
fn opening(lines: &mut Reader, word: &str) -> Outcome<usize> {
    let mut tokens = Vec::new();
    let is_list = lines.take(b'(');
    if lines.read(&mut tokens)?.word() != word || !is_list {
        return Err(format!("expected '({word}'"));
    }
    lines.read(&mut tokens)?.index()
}
