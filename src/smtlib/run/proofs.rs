//! The proofs of a script's checks: keeping them, and having the checker look at each before its verdict is printed.

use super::options::Settings;
use crate::smtlib::read::syntax::Sexp;
use crate::solver::{Proof, Reason, Solver, Verdict};
use bezout_check::Checker;
use std::fmt::Write;

/// What outlives a `reset`.
#[derive(Debug, Default)]
pub struct Proofs {
    /// How many checks the script has had, as the checker counts them.
    pub checks: usize,
    pub kept: Proof,
    /// With the commands that it has not yet seen.
    checker: Option<(Checker, String)>,
}

impl Proofs {
    pub fn new(settings: &Settings) -> Self {
        let checker = || {
            if settings.zero_divides_zero { Checker::with_zero_divides_zero() } else { Checker::default() }
        };
        Self { checker: settings.check_proofs.then(|| (checker(), String::new())), ..Self::default() }
    }

    /// Takes note of a command before it is run.
    pub fn note(&mut self, command: Sexp) {
        self.checks += usize::from(matches!(command.head(), Some("check-sat" | "check-sat-assuming")));
        self.checker.iter_mut().for_each(|(_, commands)| _ = writeln!(commands, "{command}"));
    }

    /// The verdict to print for a check that the solver has refuted.
    pub fn certify(&mut self, solver: &mut Solver, settings: &Settings) -> Verdict {
        if !settings.keep_proofs && !settings.check_proofs {
            return Verdict::Unsat;
        }
        let proof = match solver.proof_of_check(self.checks) {
            Ok(proof) => proof,
            Err(error) => return Verdict::Unknown(Reason::Internal(error.to_string())),
        };
        let objection = self.checker.as_mut().and_then(|(checker, commands)| {
            match checker.check(&std::mem::take(commands), &proof.to_string()) {
                Ok(_) => proof.describe_holes().map(Reason::Incomplete),
                Err(error) => {
                    // The checker reads scripts more strictly than the solver does, and that is no bug.
                    let reason = if checker.has_read_all() { Reason::Internal } else { Reason::Incomplete };
                    Some(reason(format!("the checker refuses the proof: {error}")))
                }
            }
        });
        if settings.keep_proofs {
            self.kept.append(proof);
        }
        objection.map_or(Verdict::Unsat, Verdict::Unknown)
    }
}
