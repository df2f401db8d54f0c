//! The proofs of a script's checks: keeping them, and having the checker look at each before its verdict is printed.
//!
//! Under `--proof`, the proof of each `unsat` is kept, to be written at the end. Under `--check-proofs`, it goes to the
//! *checker*, which is the separate crate `bezout-check`. That reads the script for itself, so it is given the text of
//! the commands too. If it rejects a proof, or the proof has a *hole* (a proof step that is taken on trust), the
//! verdict is `unknown`.

use super::options::Settings;
use crate::smtlib::read::syntax::Sexp;
use crate::solver::{Proof, Reason, Solver, Verdict};
use bezout_check::Checker;
use std::fmt::Write;

/// The proofs of a script. They outlive a `reset`, since the checker reads the script as a whole.
#[derive(Debug, Default)]
pub struct Proofs {
    /// How many checks the script has had. A proof names the check that it is for by this number.
    pub checks: usize,
    /// The refutations so far, under `Settings::keep_proofs`.
    pub kept: Proof,
    /// This is present under `Settings::check_proofs`.
    checking: Option<Checking>,
}

/// A checker that follows the script, and catches up with it at each `unsat`.
#[derive(Debug)]
struct Checking {
    checker: Checker,
    /// The text of the commands since the checker last ran.
    unread_commands: String,
}

impl Checking {
    fn new(settings: &Settings) -> Self {
        let checker =
            if settings.zero_divides_zero { Checker::with_zero_divides_zero() } else { Checker::default() };
        Self { checker, unread_commands: String::new() }
    }

    /// Why `proof` does not establish the `unsat` of the last check, if it does not.
    fn objection(&mut self, proof: &Proof) -> Option<Reason> {
        let commands = std::mem::take(&mut self.unread_commands);
        match self.checker.check(&commands, &proof.to_string()) {
            Ok(_) => proof.describe_holes().map(Reason::Incomplete),
            Err(error) => {
                // The checker reads scripts more strictly than the solver does. So its refusal shows a bug only if it
                // could read every command.
                let message = format!("the checker refuses the proof: {error}");
                if self.checker.has_read_all() {
                    Some(Reason::Internal(message))
                } else {
                    Some(Reason::Incomplete(message))
                }
            }
        }
    }
}

impl Proofs {
    pub fn new(settings: &Settings) -> Self {
        Self { checking: settings.check_proofs.then(|| Checking::new(settings)), ..Self::default() }
    }

    /// Takes note of a command before it is run: counts it if it is a check, and saves its text for the checker.
    pub fn note(&mut self, command: Sexp) {
        if matches!(command.head(), Some("check-sat" | "check-sat-assuming")) {
            self.checks += 1;
        }
        if let Some(checking) = &mut self.checking {
            writeln!(checking.unread_commands, "{command}").expect("a string takes any text");
        }
    }

    /// The verdict to print for a check that the solver has refuted. It is `unsat`, unless a proof is wanted and cannot
    /// be made, or the checker objects to it. The proof is kept if the settings ask for that.
    pub fn certify(&mut self, solver: &mut Solver, settings: &Settings) -> Verdict {
        if !settings.keep_proofs && !settings.check_proofs {
            return Verdict::Unsat;
        }
        let proof = match solver.proof_of_check(self.checks) {
            Ok(proof) => proof,
            Err(error) => return Verdict::Unknown(Reason::Internal(error.to_string())),
        };
        let objection = self.checking.as_mut().and_then(|checking| checking.objection(&proof));
        if settings.keep_proofs {
            self.kept.append(proof);
        }
        objection.map_or(Verdict::Unsat, Verdict::Unknown)
    }
}
