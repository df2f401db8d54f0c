//! The Boolean search with its theories.

use crate::divisibility::Divisibility;
use crate::equality::{Distinct, Functions};
use crate::lia::Arithmetic;
use crate::nonlinear::Products;
use crate::quantifiers::Quantifiers;
use crate::sat::{Sat, Theory};

#[derive(Debug, Default)]
pub struct Kernel {
    pub sat: Sat,
    pub arithmetic: Arithmetic,
    pub divisibility: Divisibility,
    pub functions: Functions,
    pub distinct: Distinct,
    pub products: Products,
    pub quantifiers: Quantifiers,
}

impl Kernel {
    /// The search, and the theories in the order of their final checks. The first always has a point.
    pub fn split(&mut self) -> (&mut Sat, [&mut dyn Theory; 6]) {
        (
            &mut self.sat,
            [
                &mut self.arithmetic,
                &mut self.distinct,
                &mut self.functions,
                &mut self.divisibility,
                &mut self.products,
                &mut self.quantifiers,
            ],
        )
    }
}
