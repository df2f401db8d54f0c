//! The calls on arrays, with a name for each argument.
//!
//! The table of calls holds `store(a, i, v)` as a function and a list of three arguments. [`ArrayCall::of`] turns that
//! into an [`Operation`], so that the final check and the model need not read arguments by position.

use crate::graph::Form;
use crate::num::Int;
use crate::term::{Member, SortId, Uninterpreted};
use crate::theory::Call;

/// An argument of a call, with its value at the point. The value of an array is a number for its class of equal arrays.
#[derive(Clone, Copy)]
pub struct Operand<'a> {
    pub form: &'a Form,
    pub value: &'a Int,
}

/// Which function of arrays is called, and on what.
#[derive(Clone, Copy)]
pub enum Operation<'a> {
    /// `array[index]`.
    Select { array: Operand<'a>, index: Operand<'a> },
    /// `store(array, index, element)`, which is `array` with `element` written at `index`.
    Store { array: Operand<'a>, index: Operand<'a>, element: Operand<'a> },
    /// The array that has `element` everywhere.
    Constant { element: Operand<'a> },
    /// `default(a)` or `difference(a, b)`. The user cannot write these, and only the lemmas of `axioms.rs` make them.
    Auxiliary,
}

/// A call of a function of the array sort `sort`.
#[derive(Clone, Copy)]
pub struct ArrayCall<'a> {
    pub call: &'a Call,
    pub sort: SortId,
    pub operation: Operation<'a>,
}

impl<'a> ArrayCall<'a> {
    /// What `call` does, if it is a function of arrays.
    pub fn of(call: &'a Call) -> Option<Self> {
        let Uninterpreted::Member(member, sort) = call.head else { return None };
        let operand = |position: usize| Operand {
            form: &call.arguments[position],
            value: &call.argument_values[position],
        };
        let operation = match member {
            Member::Select => Operation::Select { array: operand(0), index: operand(1) },
            Member::Store => Operation::Store { array: operand(0), index: operand(1), element: operand(2) },
            Member::Constant => Operation::Constant { element: operand(0) },
            Member::Default | Member::Difference => Operation::Auxiliary,
            Member::Construct(_) | Member::Field { .. } | Member::Tag | Member::Rank => return None,
        };
        Some(Self { call, sort, operation })
    }
}
