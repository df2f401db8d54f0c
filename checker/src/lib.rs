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
mod encoding;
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

/// DOS editors end a file with this.
const END_OF_FILE_MARK: char = '\x1a';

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

    /// Follows the commands of `script`, and checks each refutation of `proof` at its check. A further call may bring
    /// further commands, if its proof is for those. It goes on from the end of `script`, even after an error.
    pub fn check(&mut self, script: &str, proof: &str) -> Result<Report, Error> {
        self.script.store.budget.grant(script.len().saturating_add(proof.len()));
        // To the solver, such a start shows UTF-16 or UTF-32, even within what looks like a comment here.
        if self.failure.is_none() && script.bytes().take(2).any(|byte| byte == 0) {
            self.failure = Some(Error("line 1 of the script: its encoding is not supported".into()));
        }
        let mut commands = Reader::new(script.trim_end_matches(END_OF_FILE_MARK));
        let outcome = self.check_proof(&mut commands, proof);
        self.follow(&mut commands, usize::MAX);
        outcome
    }

    /// Whether every assertion and declaration so far was accepted. If not, a refusal may be the script's fault and
    /// not the proof's.
    pub fn has_read_all(&self) -> bool {
        self.failure.is_none() && self.script.omission.is_none()
    }

    fn check_proof(&mut self, commands: &mut Reader, proof: &str) -> Result<Report, Error> {
        let locate =
            |lines: &Reader, why: String| Error(format!("line {} of the proof: {why}", lines.line()));
        let mut lines = Reader::new(proof);
        if opening(&mut lines, "bezout-proof").map_err(|why| locate(&lines, why))? != 1 {
            return Err(Error("the proof has a version that this checker does not know".into()));
        }
        let mut report = Report::default();
        while !lines.take(b')') {
            let number = opening(&mut lines, "refutation").map_err(|why| locate(&lines, why))?;
            self.go_to_check(commands, number)?;
            let refutation = self.check_refutation(&mut lines).map_err(|why| locate(&lines, why))?;
            report.refuted.push(number);
            for (kind, count) in refutation.holes {
                *report.holes.entry(kind).or_default() += count;
            }
        }
        if lines.peek().is_some() {
            return Err(locate(&lines, "there is text after its end".into()));
        }
        Ok(report)
    }

    /// Checks the lines of one refutation, against the check that the script has just made.
    fn check_refutation(&mut self, lines: &mut Reader) -> Outcome<Refutation> {
        let mut refutation = Refutation::default();
        let mut tokens = Vec::new();
        while !lines.take(b')') {
            let line = lines.read(&mut tokens)?;
            if let Err(why) = refutation.take(line, &mut self.script) {
                let name = line.items().next().unwrap_or(line);
                return Err(format!("step {} is wrong: {why}", name.excerpt()));
            }
        }
        if !refutation.is_complete() {
            return Err("the refutation ends without the empty clause".into());
        }
        Ok(refutation)
    }

    /// Runs commands so that the last one is the check with this number.
    fn go_to_check(&mut self, commands: &mut Reader, number: usize) -> Result<(), Error> {
        let earlier = self.script.checks;
        self.follow(commands, number);
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        if number <= earlier || self.script.checks != number {
            return Err(Error(format!(
                "check {number} does not come next, so the proof is for another script"
            )));
        }
        Ok(())
    }

    /// Runs commands until there have been so many `checks`, or until the script ends or cannot be followed.
    fn follow(&mut self, commands: &mut Reader, checks: usize) {
        let mut tokens = Vec::new();
        while self.failure.is_none()
            && self.script.checks < checks
            && !self.script.has_exited
            && commands.peek().is_some()
        {
            if let Err(why) = commands.read(&mut tokens).and_then(|command| self.script.run(command)) {
                self.failure = Some(Error(format!("line {} of the script: {why}", commands.line())));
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
