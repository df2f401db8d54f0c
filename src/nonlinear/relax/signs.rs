//! Deciding a conjunction from which `relaxation.rs` has removed the products, by cases on some signs.
//!
//! A *witness* is a variable `k` that occurred only in the product `m = p*k`, and in bounds of its own. That product
//! has become the divisibility `p | m`, and `p` is the *cofactor* of `k`. Each case goes to the *oracle*, the complete
//! procedure for divisibility.
//!
//! A bound `a*k + c >= 0` on a witness `k` must become a linear constraint on `m = p*k`. Multiplying it by `|p|` gives
//!
//! ```text
//!   a*m + c*p  >= 0    if p > 0,
//! -(a*m + c*p) >= 0    if p < 0,
//! ```
//!
//! and the same goes for a disequation. If `p = 0`, then `m = 0` whatever `k` is, so `k` need only have some value.

use crate::base::{Context, OrConflict, Reasons, SearchTree, Stop, Visit, backjump};
use crate::divisibility::{Resolution, Shrinking, System, consult};
use crate::num::{Int, Linear, Poly, Var};
use crate::theory::Predicate;

/// A witness `k` whose variable has been given to the product `cofactor * k`.
pub struct Witness {
    pub var: Var,
    /// The cofactor is linear if there are any bounds.
    pub cofactor: Poly,
    pub bounds: Vec<Bound>,
}

/// An inequality or a disequation whose only variable is a witness.
pub struct Bound {
    pub predicate: Predicate,
    pub reasons: Reasons,
}

/// `poly`, which must have no product, as a linear form.
pub fn linear(poly: &Poly) -> Linear {
    poly.as_linear().expect("no product is left")
}

impl Witness {
    /// A value of `k` that meets all its bounds, if there is one.
    pub fn any_value(&self) -> Option<Int> {
        // Whether a bound `a*k + c` holds changes only at `k = -c/a`. So if any value meets all bounds, then 0 or an
        // integer at or beside such a place does.
        let mut candidates = vec![Int::ZERO];
        for form in self.bounds.iter().flat_map(|bound| bound.predicate.forms()) {
            if let Some(coefficient) = form.coefficient(self.var) {
                let crossing = (-&form.constant).div_floor(coefficient);
                candidates.extend([&crossing - 1, &crossing + 1, crossing]);
            }
        }
        let holds_at =
            |bound: &Bound, value: &Int| bound.predicate.map(|form| form.eval_with(|_| value)).holds();
        candidates.into_iter().find(|value| self.bounds.iter().all(|bound| holds_at(bound, value)))
    }

    /// Adds to `system` that the cofactor has this `sign`, for the reasons `case`, and what the bounds then say. If the
    /// sign is zero and no value meets all bounds, it fails with their reasons.
    fn add_case(&self, sign: Sign, case: Reasons, system: &mut System) -> OrConflict<()> {
        let cofactor = linear(&self.cofactor);
        let unit = match sign {
            Sign::Positive => Int::ONE,
            Sign::Negative => Int::from(-1),
            Sign::Zero => {
                if self.any_value().is_none() {
                    return Err(Reasons::union(self.bounds.iter().map(|bound| &bound.reasons)));
                }
                system.add(Predicate::Zero(cofactor), case);
                return Ok(());
            }
        };
        // `(a*k + c) * |p|` is `unit * (a*m + c*p)`, and `m` has the variable of `k`.
        let times_abs_cofactor =
            |form: &Linear| &form.homogeneous().combine(&Int::ONE, &form.constant, &cofactor) * &unit;
        for bound in &self.bounds {
            system.add(bound.predicate.map(times_abs_cofactor), bound.reasons.with(&case));
        }
        system.add(Predicate::NonNegative(&cofactor * &unit - 1), case);
        Ok(())
    }
}

/// The sign of a cofactor.
#[derive(Clone, Copy)]
enum Sign {
    Positive,
    Negative,
    Zero,
}

/// Decides `system` together with the bounds of the `witnesses`. The cases get the tags from `free_tag` on, so no
/// constraint may have one of those. Each of the oracle's tactics gets about `effort` steps.
pub fn decide_by_signs(
    system: System,
    witnesses: Vec<&Witness>,
    free_tag: usize,
    effort: u64,
    cx: &Context,
) -> Result<Resolution, Stop> {
    let mut search =
        SignSearch { system, witnesses, signs: Vec::new(), free_tag, effort, solution: None, cx };
    Ok(match backjump(&mut search)? {
        Ok(_) => search.solution.expect("a case was solved"),
        Err(conflict) => Resolution::Conflict(conflict),
    })
}

/// The search tree, which has one level for each witness. The oracle is asked at its leaves.
struct SignSearch<'a> {
    system: System,
    witnesses: Vec<&'a Witness>,
    /// The signs that have been chosen, for the cofactors of the first witnesses.
    signs: Vec<Sign>,
    /// The choice at the depth `d`, counted from 1, has the tag `free_tag + d`.
    free_tag: usize,
    effort: u64,
    /// What the oracle said of the case that it could not refute.
    solution: Option<Resolution>,
    cx: &'a Context,
}

impl SearchTree for SignSearch<'_> {
    /// The signs that are still to be tried, the next one last.
    type Choice = Vec<Sign>;
    type Error = Stop;

    /// Branches on the next sign. Once all are chosen, it has the oracle decide that case.
    fn visit(&mut self) -> Result<Visit<Vec<Sign>>, Stop> {
        if self.signs.len() < self.witnesses.len() {
            return Ok(Visit::Branch(vec![Sign::Zero, Sign::Negative, Sign::Positive], Reasons::none()));
        }
        let mut system = self.system.clone();
        for (place, witness) in self.witnesses.iter().enumerate() {
            let case = Reasons::single(self.free_tag + place + 1);
            if let Err(conflict) = witness.add_case(self.signs[place], case, &mut system) {
                return Ok(Visit::Refuted(conflict));
            }
        }
        match consult(&system, self.effort, Shrinking::Wanted, self.cx)? {
            Resolution::Conflict(conflict) => Ok(Visit::Refuted(conflict)),
            solution => {
                self.solution = Some(solution);
                Ok(Visit::Solved)
            }
        }
    }

    fn advance(&mut self, untried: &mut Vec<Sign>, _depth: usize) -> Result<bool, Stop> {
        let Some(sign) = untried.pop() else { return Ok(false) };
        self.signs.push(sign);
        Ok(true)
    }

    fn retract(&mut self, _untried: &Vec<Sign>, depth: usize, conflict: &mut Reasons) -> bool {
        self.signs.pop();
        conflict.remove(self.free_tag + depth)
    }
}
