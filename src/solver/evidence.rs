//! The part of the solver's API that gives evidence for `unsat`: a proof, and the script that it is checked against.

use super::api::Solver;
use super::outcome::Error;
use crate::proof::{Holes, VERSION};
use crate::term::{ScriptWriter, Structure, quote_symbol};
use std::fmt;

/// Refutations, which print as a file for `bezout-check`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proof {
    /// Each with the number of its check.
    refutations: Vec<(usize, String)>,
    holes: Holes,
}

impl Proof {
    /// The kinds of step that it takes on trust, each with how many there are.
    pub fn holes(&self) -> impl Iterator<Item = (&str, usize)> {
        self.holes.iter().map(|(&kind, &count)| (kind, count))
    }

    /// Those as a phrase, if there are any.
    pub fn describe_holes(&self) -> Option<String> {
        let kinds: Vec<String> = self.holes().map(|(kind, count)| format!("{count} {kind}")).collect();
        (!kinds.is_empty())
            .then(|| format!("the proof has holes, which are steps taken on trust: {}", kinds.join(", ")))
    }

    pub(crate) fn append(&mut self, mut other: Self) {
        self.refutations.append(&mut other.refutations);
        other.holes.into_iter().for_each(|(kind, count)| *self.holes.entry(kind).or_default() += count);
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "(bezout-proof {VERSION}")?;
        self.describe_holes().iter().try_for_each(|holes| writeln!(f, "; {holes}"))?;
        self.refutations
            .iter()
            .try_for_each(|(check, lines)| write!(f, "(refutation {check}\n{lines})\n"))?;
        f.write_str(")")
    }
}

impl Solver {
    /// After unsat, with [`Options::proofs`](crate::Options::proofs): a proof for the script of [`Self::to_smt2`]. It is
    /// worked out now, within the limits of a check, and has holes for what those do not allow.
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
        let names = ScriptWriter::names(self.terms());
        let (lines, holes) = self.refutation(&|function, _| names[function.index()].clone())?;
        Ok(Proof { refutations: vec![(1, lines)], holes })
    }

    /// Likewise for a check of the script that the terms have come from.
    pub(crate) fn proof_of_check(&mut self, check: usize) -> Result<Proof, Error> {
        // The checker leaves out an assertion that it cannot read, and would refuse a step that assumes it.
        if self.terms().sorts.find(&Structure::extension()).is_some() && self.unsat_core().is_ok() {
            let lines = "(0 hole extension ())\n".to_string();
            return Ok(Proof { refutations: vec![(check, lines)], holes: Holes::from([("extension", 1)]) });
        }
        let (lines, holes) =
            self.refutation(&|function, terms| quote_symbol(&terms.declaration(function).name).into_owned())?;
        Ok(Proof { refutations: vec![(check, lines)], holes })
    }

    /// The assertions and objectives as an SMT-LIB script, which ends in a check with the last one's assumptions. Symbols
    /// that share a name get a suffix. Terms that only a [`Script`](crate::Script) can make are refused.
    pub fn to_smt2(&self) -> Result<String, Error> {
        let (assertions, objectives, assumptions) = self.problem();
        let mut writer = ScriptWriter::new(self.terms());
        let commands = assertions.iter().map(|&term| ("assert", term)).chain(
            objectives
                .iter()
                .map(|objective| (if objective.maximise { "maximize" } else { "minimize" }, objective.term)),
        );
        writer
            .script(&commands.collect::<Vec<_>>(), assumptions)
            .map_err(|what| Error::Unavailable(format!("a script is not available: {what}")))
    }
}
