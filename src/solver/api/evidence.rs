//! Evidence for a verdict: an unsat core, an explanation for people, or a proof for the separate checker. The script
//! that a proof is checked against is written here too.
//!
//! An *unsat core* is a set of assumptions that cannot all hold with the assertions. A proof has one *refutation* for
//! each unsat check, and a *hole* is a proof step that is taken on trust.

use super::state::{LastCheck, Solver};
use crate::proof::{Holes, VERSION, Written, certify};
use crate::solver::outcome::{Error, Reason};
use crate::solver::queries::explain::{Explanation, explanation};
use crate::solver::queries::problem::Direction;
use crate::term::{Function, ScriptWriter, Structure, Term, TermCommand, Terms, quote_symbol};
use std::fmt;
use std::time::Duration;

/// Refutations, which print as a file for `bezout-check`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proof {
    refutations: Vec<Refutation>,
    /// The proof steps that the refutations take on trust, counted by kind.
    holes: Holes,
}

/// The proof that one check of a script is unsat.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Refutation {
    /// The number of the check in its script, from 1.
    check: usize,
    lines: String,
}

impl Proof {
    fn of_one_check(check: usize, lines: String, holes: Holes) -> Self {
        Self { refutations: vec![Refutation { check, lines }], holes }
    }

    /// The kinds of proof step that it takes on trust, each with how many there are.
    pub fn holes(&self) -> impl Iterator<Item = (&str, usize)> {
        self.holes.iter().map(|(&kind, &count)| (kind, count))
    }

    /// The holes as a phrase, if there are any.
    pub fn describe_holes(&self) -> Option<String> {
        let kinds: Vec<String> = self.holes().map(|(kind, count)| format!("{count} {kind}")).collect();
        if kinds.is_empty() {
            return None;
        }
        Some(format!("the proof has holes, which are steps taken on trust: {}", kinds.join(", ")))
    }

    /// Adds the refutations of later checks of the same script.
    pub(crate) fn append(&mut self, other: Self) {
        self.refutations.extend(other.refutations);
        for (kind, count) in other.holes {
            *self.holes.entry(kind).or_default() += count;
        }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "(bezout-proof {VERSION}")?;
        if let Some(holes) = self.describe_holes() {
            writeln!(f, "; {holes}")?;
        }
        for Refutation { check, lines } in &self.refutations {
            writeln!(f, "(refutation {check}\n{lines})")?;
        }
        f.write_str(")")
    }
}

impl Solver {
    /// After unsat: tracked assertions and assumptions that cannot hold with the other assertions.
    pub fn unsat_core(&self) -> Result<&[Term], Error> {
        Ok(&self.last_check_for("unsat core", LastCheck::is_unsat)?.unsat_core)
    }

    /// Why the last check was sat or unsat. This solves the problem again, within the same limits.
    pub fn explain(&mut self) -> Result<Explanation, Error> {
        self.start_check();
        let assumptions =
            self.last_check_for("explanation", |check| !check.is_unknown())?.assumptions.clone();
        let explained = self.explain_assuming(&assumptions);
        self.options.clear_interrupt();
        explained.map_err(Error::Stopped)
    }

    fn explain_assuming(&mut self, assumptions: &[Term]) -> Result<Explanation, Reason> {
        let formulas = self.unfold_problem(assumptions)?;
        explanation(formulas.as_problem(&self.terms, self.options.engine), &self.cx)
    }

    /// After unsat, with [`Options::proofs`](crate::Options::proofs): a proof for the script of [`Self::to_smt2`]. It
    /// is worked out now, within the limits of a check, and has holes for what those do not allow.
    ///
    /// ```
    /// use bezout::{Op, Solver, Sort, Verdict};
    ///
    /// let mut solver = Solver::new();
    /// solver.options_mut().proofs = true;
    /// let (x, one) = (solver.declare("x", Sort::Int), solver.int(1));
    /// let next = solver.apply(Op::Add, &[x, one])?;
    /// let gcd = solver.apply(Op::Gcd, &[x, next])?;
    /// let claim = solver.apply(Op::Gt, &[gcd, one])?;
    /// solver.assert(claim)?;
    /// assert_eq!(solver.check(), Verdict::Unsat);
    /// let (script, proof) = (solver.to_smt2()?, solver.proof()?.to_string());
    /// assert!(bezout_check::Checker::default().check(&script, &proof).unwrap().is_complete());
    /// # Ok::<(), bezout::Error>(())
    /// ```
    pub fn proof(&mut self) -> Result<Proof, Error> {
        let names = ScriptWriter::names(&self.terms);
        self.prove_last_check(1, &|function, _| names[function.index()].clone())
    }

    /// Like [`Self::proof`], but for the script that the terms have come from, in which the last check has this number.
    pub(crate) fn proof_of_check(&mut self, check: usize) -> Result<Proof, Error> {
        // An extension is an operator or a sort that the solver reads and the checker does not. The checker leaves out
        // an assertion with one, and would refuse a proof step that assumes it. So if the script has used an extension,
        // the whole refutation is one hole.
        let has_extension = self.terms.sorts.find(&Structure::extension()).is_some();
        if has_extension && self.last_check.as_ref().is_some_and(LastCheck::is_unsat) {
            let lines = "(0 hole extension ())\n".to_string();
            return Ok(Proof::of_one_check(check, lines, Holes::from([("extension", 1)])));
        }
        self.prove_last_check(check, &|function, terms| {
            quote_symbol(&terms.declaration(function).name).into_owned()
        })
    }

    /// A proof of the last check, for a script in which it has the number `check` and the functions have these names.
    fn prove_last_check(
        &mut self,
        check: usize,
        name: &dyn Fn(Function, &Terms) -> String,
    ) -> Result<Proof, Error> {
        let search_steps = self.last_check_for("proof", LastCheck::is_unsat)?.steps;
        self.cx.set_limits(self.options.limits(Duration::ZERO));
        let proof = match self.assertions.search.evidence(&self.terms) {
            Some(evidence) => {
                let Written { lines, holes } =
                    certify(evidence, search_steps, &|function| name(function, &self.terms), &self.cx);
                Ok(Proof::of_one_check(check, lines, holes))
            }
            None => Err(Error::Unavailable(
                "proof is not available: proofs were not asked for before the check".into(),
            )),
        };
        self.options.clear_interrupt();
        proof
    }

    /// The assertions and objectives as an SMT-LIB script, which ends in a check with the last one's assumptions.
    /// Symbols that share a name get a suffix. Terms that only a [`Script`](crate::Script) can make are refused.
    pub fn to_smt2(&self) -> Result<String, Error> {
        let mut commands = Vec::new();
        for &formula in &self.assertions.formulas {
            commands.push(TermCommand { name: "assert", term: formula });
        }
        for objective in &self.assertions.objectives {
            let command = match objective.direction {
                Direction::Minimise => "minimize",
                Direction::Maximise => "maximize",
            };
            commands.push(TermCommand { name: command, term: objective.term });
        }
        // The tracked assertions are written as assumptions. Those of a check include them.
        let assumptions = match &self.last_check {
            Some(check) => &check.assumptions,
            None => &self.assertions.tracked,
        };
        let script = ScriptWriter::new(&self.terms).script(&commands, assumptions);
        script.map_err(|what| Error::Unavailable(format!("a script is not available: {what}")))
    }
}
