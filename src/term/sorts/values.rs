//! What is known of the values of a sort: how many there are, and whether a model can hold them.
//!
//! A model stores each value as an integer (see `objects.rs`). That works for some sorts better than for others, and
//! two tests say how well:
//! - A sort is *opaque* if the search knows only part of its meaning, as for reals, bit-vectors and strings. Assertions
//!   with such a sort can be refuted, but the values that the search finds for them do not give `sat`.
//! - A sort has *exact values* if the evaluator can compute with them without error. Reals and bit-vectors do, though
//!   they are opaque, and strings do not.

use super::{Sort, Sorts, Structure};
use crate::num::Int;

impl Sorts {
    /// The greatest integer that stands for a value of `Bool` or of a sort of bit-vectors. The least is 0. It is `None`
    /// for any other sort.
    pub fn greatest(&self, sort: Sort) -> Option<Int> {
        if sort == Sort::Bool {
            Some(Int::ONE)
        } else {
            self.width(sort).map(|width| Int::from(2).pow(width.into()) - 1)
        }
    }

    /// Whether the values of `sort` are *objects*, which have no arithmetic and are only equal or not. The search
    /// treats the values of all other sorts as numbers.
    pub fn is_object(&self, sort: Sort) -> bool {
        matches!(
            self.structure(sort),
            Some(Structure::Array { .. } | Structure::Instance(..) | Structure::Named(..))
        )
    }

    /// How many values `sort` has, if it is `Bool` or an *enumeration*, which is a datatype whose constructors have no
    /// fields.
    pub fn enumerated(&self, sort: Sort) -> Option<usize> {
        if sort == Sort::Bool {
            return Some(2);
        }
        let constructors = &self.as_datatype(sort)?.fields;
        let is_enumeration = constructors.iter().all(Vec::is_empty);
        is_enumeration.then_some(constructors.len())
    }

    /// Whether `sort` may have only finitely many values. To be safe, a sort of arrays counts as finite if the sort of
    /// its elements does, whatever its indices are. A sort from `declare-sort` counts as infinite.
    pub(super) fn is_finite(&self, sort: Sort) -> bool {
        match self.structure(sort) {
            Some(Structure::Array { element, .. }) => self.is_finite(*element),
            Some(Structure::BitVector(_)) => true,
            Some(_) => self.as_datatype(sort).is_some_and(|datatype| datatype.is_finite),
            None => sort == Sort::Bool,
        }
    }

    /// Whether the sort is finite, but its values are not listed as those of an enumeration are.
    fn is_finite_but_unlisted(&self, sort: Sort) -> bool {
        self.is_finite(sort) && self.enumerated(sort).is_none()
    }

    /// Whether the search knows only part of the meaning of `sort`, so that no `sat` may rest on a term of it.
    pub fn is_opaque(&self, sort: Sort) -> bool {
        match self.structure(sort) {
            None => false,
            Some(Structure::Real | Structure::BitVector(_) | Structure::Named(..)) => true,
            // Stores might overwrite every index of such an array, and the search would not notice.
            Some(Structure::Array { index, .. }) if self.is_finite_but_unlisted(*index) => true,
            Some(structure) => {
                self.as_datatype(sort).is_some_and(|datatype| datatype.is_opaque)
                    || structure.parts().any(|part| self.is_opaque(part))
            }
        }
    }

    /// Whether each number of a model stands for one value of the sort, and different numbers for different values.
    /// That fails for strings and floats, and for an array whose stores might cover all its indices unnoticed.
    pub fn has_exact_values(&self, sort: Sort) -> bool {
        match self.structure(sort) {
            None => true,
            Some(Structure::Named(..)) => false,
            // Over bit-vectors, `Objects::number` does notice when the stores cover all indices.
            Some(Structure::Array { index, .. })
                if self.is_finite_but_unlisted(*index) && self.width(*index).is_none() =>
            {
                false
            }
            Some(structure) => {
                structure.parts().all(|part| self.has_exact_values(part))
                    && self.as_datatype(sort).is_none_or(|datatype| !datatype.has_inexact_field)
            }
        }
    }
}
