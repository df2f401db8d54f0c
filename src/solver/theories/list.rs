//! The list of theories. The search holds one [`Theories`], and shows each new node and each full assignment to all of
//! them in the order of the list. A new theory joins the search by one line in it.

use crate::arrays::Arrays;
use crate::datatypes::Datatypes;
use crate::divisibility::Divisibility;
use crate::equality::{Distinct, EGraph, FixedFunctions, Functions};
use crate::lia::Arithmetic;
use crate::nonlinear::Products;
use crate::quantifiers::Quantifiers;
use crate::sat::Propagator;
use crate::theory::Theory;

/// Declares each theory once, and from that the struct that holds them, their ids, and the ways to reach them.
macro_rules! theories {
    ($($visibility:vis $field:ident: $theory:ident,)*) => {
        /// One value of each theory. The encoder and the DPLL(T) loop see them only as [`Theory`] and [`Propagator`].
        #[derive(Debug, Default)]
        pub struct Theories {
            $($visibility $field: $theory,)*
        }

        /// Names one theory of the list, such as the sender of a lemma.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum TheoryId {
            $($theory,)*
        }

        impl TheoryId {
            /// The ids, in the order of the list.
            pub const ALL: &[Self] = &[$(Self::$theory,)*];
        }

        impl Theories {
            /// The theories, in the order of the list.
            pub fn all(&self) -> [&dyn Theory; TheoryId::ALL.len()] {
                [$(&self.$field,)*]
            }

            pub fn all_mut(&mut self) -> [&mut (dyn Theory + 'static); TheoryId::ALL.len()] {
                [$(&mut self.$field,)*]
            }

            pub fn get_mut(&mut self, id: TheoryId) -> &mut dyn Theory {
                match id {
                    $(TheoryId::$theory => &mut self.$field,)*
                }
            }
        }
    };
}

// This is the order of the final checks. The first theory must always find a point. The cheap ones come next, so that
// the costly ones see only the assignments that are otherwise fine. A theory is public if some query configures it or
// asks it for a report.
theories! {
    pub arithmetic: Arithmetic,
    distinct: Distinct,
    pub fixed_functions: FixedFunctions,
    pub functions: Functions,
    datatypes: Datatypes,
    arrays: Arrays,
    pub quantifiers: Quantifiers,
    pub divisibility: Divisibility,
    pub products: Products,
    egraph: EGraph,
}

impl TheoryId {
    /// Its position in the list.
    pub fn index(self) -> usize {
        self as usize
    }
}

impl Theories {
    /// The theories that follow the trail, imply literals and report conflicts before the assignment is full. The
    /// cheaper comes first.
    pub fn propagators(&mut self) -> [&mut dyn Propagator; 2] {
        [&mut self.egraph, self.arithmetic.propagator()]
    }
}
