//! The checker's rules about products and exact division. Each method adds a proof step with the clause in its comment.
//!
//! The rule for linear sums takes each monomial for a variable of its own, so it cannot tell that `x y >= 0` follows
//! from `x >= 0` and `y >= 0`. A prover that needs such a clause states it here, and then uses it in a sum.

use super::number::ProofPoly;
use super::steps::{Argument, StepId, Steps};

impl Steps<'_> {
    /// `a >= 0 and b >= 0 => a b >= 0`.
    pub fn product(&mut self, [a, b]: [&ProofPoly; 2]) -> StepId {
        let terms = &mut self.terms;
        let clause = [!terms.non_negative(a), !terms.non_negative(b), terms.non_negative(&(a * b))];
        self.build(clause, "product", [a, b].map(Argument::poly))
    }

    /// `a b = 0 => a = 0 or b = 0`.
    pub fn factor(&mut self, [a, b]: [&ProofPoly; 2]) -> StepId {
        let terms = &mut self.terms;
        let clause = [!terms.zero(&(a * b)), terms.zero(a), terms.zero(b)];
        self.build(clause, "factor", [a, b].map(Argument::poly))
    }

    /// `multiple = divisor * cofactor => multiple = divisor * quot(multiple, divisor)`. This is how a proof concludes
    /// that one term divides another.
    pub fn exact(&mut self, divisor: &ProofPoly, multiple: &ProofPoly, cofactor: &ProofPoly) -> StepId {
        let is_product = self.terms.zero(&(multiple - &(divisor * cofactor)));
        let divides = self.terms.divides(divisor, multiple);
        self.build([!is_product, divides], "exact", [divisor, multiple, cofactor].map(Argument::poly))
    }
}
