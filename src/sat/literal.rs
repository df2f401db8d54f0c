//! Boolean variables and literals.
//!
//! A *literal* is a variable or its negation. Variable `v` has the literals `2v` and `2v + 1`. So negation flips one
//! bit, a literal can index a table, and sorting puts a literal next to its negation.

use crate::base::handle;

handle! {
    /// A Boolean variable of the search.
    BoolVar
}

handle! {
    /// A variable or its negation. The low bit is set for the negation.
    Lit
}

impl BoolVar {
    /// The literal that is true when this variable has the value `positive`.
    #[inline]
    pub fn lit(self, positive: bool) -> Lit {
        Lit::new(2 * self.index() + usize::from(!positive))
    }
}

impl Lit {
    /// The positive literal of variable 0, which is true in every search.
    pub const TRUE: Self = Self(0);

    #[inline]
    pub fn var(self) -> BoolVar {
        BoolVar(self.0 >> 1)
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// This literal if `keep`, and otherwise its negation.
    #[inline]
    pub fn signed(self, keep: bool) -> Self {
        Self(self.0 ^ u32::from(!keep))
    }
}

impl std::ops::Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}
