//! The Boolean search with its theories.

use crate::arrays::Arrays;
use crate::datatypes::Datatypes;
use crate::divisibility::Divisibility;
use crate::equality::{Distinct, EGraph, Functions};
use crate::lia::Arithmetic;
use crate::nonlinear::Products;
use crate::quantifiers::{Quantifiers, Unchecked};
use crate::sat::Sat;
use crate::theory::Theory;

#[derive(Debug, Default)]
pub struct Kernel {
    pub sat: Sat,
    pub arithmetic: Arithmetic,
    pub divisibility: Divisibility,
    pub functions: Functions,
    pub distinct: Distinct,
    pub products: Products,
    pub quantifiers: Quantifiers,
    pub egraph: EGraph,
    arrays: Arrays,
    datatypes: Datatypes,
    unchecked: Unchecked,
}

impl Kernel {
    pub fn propagating(&mut self) -> (&mut Sat, [&mut dyn crate::sat::Propagator; 2]) {
        (&mut self.sat, [&mut self.egraph, &mut self.arithmetic])
    }

    /// The search and all theories.
    pub fn split(&mut self) -> (&mut Sat, [&mut dyn Theory; 10]) {
        let (sat, egraph, [a, b, c, d, e, f, g, h, i]) = self.stages();
        (sat, [egraph, a, b, c, d, e, f, g, h, i])
    }

    /// The search, the e-graph, and the theories in the order of their final checks. The first always has a point.
    pub fn stages(&mut self) -> (&mut Sat, &mut EGraph, [&mut dyn Theory; 9]) {
        (
            &mut self.sat,
            &mut self.egraph,
            [
                &mut self.arithmetic,
                &mut self.distinct,
                &mut self.functions,
                &mut self.datatypes,
                &mut self.arrays,
                &mut self.quantifiers,
                &mut self.divisibility,
                &mut self.products,
                &mut self.unchecked,
            ],
        )
    }
}
