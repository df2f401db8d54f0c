//! The built-in functions of the sorts other than `Bool` and `Int`.
//!
//! A *member* is a function that comes with a sort of arrays or with a datatype, which is its *owner*. Each owner has
//! its own: `select` on `(Array Int Int)` and `select` on `(Array Int Bool)` are different functions. Four members are
//! not SMT-LIB's: `Difference`, `Default`, `Tag` and `Rank` exist so that the axioms in `arrays/` and `datatypes/` can
//! be stated.
//!
//! Most operators on reals and bit-vectors are spelled out in integer operators as a script is read. The few that
//! cannot be are *foreign*.

use super::sorts::{ArrayParts, Sort, Sorts};
use super::symbols::quote_symbol;

/// A function of an array sort or of a datatype. Constructors and their fields go by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Member {
    /// `(select a i)` is the element of the array `a` at the index `i`.
    Select,
    /// `(store a i v)` is the array that has `v` at `i`, and is like `a` elsewhere.
    Store,
    /// The array that has its argument everywhere.
    Constant,
    /// An index at which two arrays differ, if they do.
    Difference,
    /// What an array over `Int` has at all but finitely many indices.
    Default,
    /// The constructor at this position.
    Construct(u16),
    /// The selector of one field of one constructor. Both are given by their positions.
    Field { constructor: u16, field: u16 },
    /// The number of the constructor that made a value, as `Datatype::tag` gives it.
    Tag,
    /// An integer that is greater for a value than for the values nested in it. This rules out cycles like
    /// `x = cons(1, x)`.
    Rank,
}

/// An operation on reals or bit-vectors that no integer operator can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Foreign {
    /// The bit-vector that spells an integer in binary, or the integer that a bit-vector spells. The term's sort says
    /// which.
    Cast,
    ToReal,
    /// The greatest integer that is not above a real.
    ToInt,
    RealMul,
    RealDiv,
    BitAnd,
    /// `2^min(b, w)` for a bit-vector `b` of width `w`, as a bit-vector of width `w + 1`. Shifts are built from it.
    PowerOfTwo,
}

/// The sorts of a function's arguments, and of its result.
pub struct FunctionSorts {
    pub parameters: Vec<Sort>,
    pub result: Sort,
}

impl Member {
    /// The sorts of the arguments and of the result, if `owner` has this function.
    pub fn signature(self, owner: Sort, sorts: &Sorts) -> Option<FunctionSorts> {
        let fields = |constructor: u16| sorts.as_datatype(owner)?.fields.get(usize::from(constructor));
        let (parameters, result) = match (self, sorts.as_array(owner)) {
            (Self::Select, Some(ArrayParts { index, element })) => (vec![owner, index], element),
            (Self::Store, Some(ArrayParts { index, element })) => (vec![owner, index, element], owner),
            (Self::Constant, Some(ArrayParts { element, .. })) => (vec![element], owner),
            (Self::Difference, Some(ArrayParts { index, .. })) => (vec![owner, owner], index),
            (Self::Default, Some(ArrayParts { element, .. })) => (vec![owner], element),
            (Self::Construct(constructor), _) => (fields(constructor)?.clone(), owner),
            (Self::Field { constructor, field }, _) => {
                (vec![owner], *fields(constructor)?.get(usize::from(field))?)
            }
            (Self::Tag | Self::Rank, None) => (vec![owner], Sort::Int),
            _ => return None,
        };
        Some(FunctionSorts { parameters, result })
    }

    /// The function's identifier in SMT-LIB. It is `(as name sort)` where the arguments may not show which sort is
    /// meant.
    pub fn name(self, owner: Sort, sorts: &Sorts) -> String {
        let constructor = |position: u16| {
            let family = sorts.family(owner).expect("a constructor is a datatype's");
            &sorts.constructors(family)[usize::from(position)]
        };
        match self {
            Self::Constant => format!("(as const {})", sorts.name(owner)),
            Self::Construct(position)
                if sorts.structure(owner).is_some_and(|structure| structure.parts().next().is_some()) =>
            {
                format!("(as {} {})", quote_symbol(&constructor(position).name), sorts.name(owner))
            }
            Self::Construct(position) => quote_symbol(&constructor(position).name).into_owned(),
            Self::Field { constructor: position, field } => {
                let selector = &constructor(position).fields[usize::from(field)].selector;
                quote_symbol(selector).into_owned()
            }
            other => format!("{other:?}").to_lowercase(),
        }
    }
}
