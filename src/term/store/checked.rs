//! Building applications, with a check of the number and the sorts of their arguments.
//!
//! The Rust API and the reader of scripts build terms through these functions, so a mistake of the user's becomes a
//! [`TermError`]. For `(+ x true)`, that is "argument 2 of '+' must be Int, not Bool". The check of the arguments also
//! fails once the store is full.

use super::{Declaration, Function, Kind, Quantifier, Term, TermError, Terms};
use crate::term::FunctionSorts;
use crate::term::builtin::Member;
use crate::term::op::Op;
use crate::term::sorts::{Sort, SortsMut};
use std::ops::RangeInclusive;

impl Terms {
    /// An application of `op`, if the arguments fit its signature.
    pub fn apply(&mut self, op: Op, arguments: &[Term]) -> Result<Term, TermError> {
        let signature = op.signature();
        // Where any sort will do, the first operand sets it. The condition of an `ite` stands before its operands.
        let first_operand = if op == Op::Ite { 1 } else { 0 };
        let common = arguments.get(first_operand).map_or(Sort::Bool, |&first| self.sort(first));
        let expected =
            |place| if place < first_operand { Sort::Bool } else { signature.argument.unwrap_or(common) };
        self.check_arguments(op.name(), signature.arity, expected, arguments)?;
        // SMT-LIB has no negative numerals, so `(- 5)` is how a script writes that number.
        if let (Op::Sub, [only]) = (op, arguments)
            && let Some(number) = self.as_number(*only)
        {
            return Ok(self.number(-number));
        }
        Ok(self.intern(Kind::Op(op), arguments, signature.result.unwrap_or(common)))
    }

    /// An application of a declared function, if the arguments fit its declaration.
    pub fn call(&mut self, function: Function, arguments: &[Term]) -> Result<Term, TermError> {
        let Declaration { name, parameters, result, .. } = self.declaration(function);
        self.check_call(name, parameters, arguments)?;
        Ok(self.intern(Kind::Call(function), arguments, *result))
    }

    /// An application of a function that comes with the array sort or the datatype `owner`, such as `select` or a
    /// constructor.
    pub fn member(&mut self, member: Member, owner: Sort, arguments: &[Term]) -> Result<Term, TermError> {
        let (Sort::Other(id), Some(FunctionSorts { parameters, result })) =
            (owner, member.signature(owner, &self.sorts))
        else {
            return Err(TermError::Arity(format!("{} is not a sort of arrays", self.sorts.name(owner))));
        };
        self.check_call(&member.name(owner, &self.sorts), &parameters, arguments)?;
        Ok(self.intern(Kind::Member(member, id), arguments, result))
    }

    /// The formula that `subject`, a value of a datatype, was made by the constructor at this position. Each
    /// constructor has a number, its *tag*, and the formula is `number = tag(subject)`. It is `true` if there is no
    /// other constructor.
    pub fn test(&mut self, constructor: u16, subject: Term) -> Term {
        let owner = self.sort(subject);
        let Sort::Other(id) = owner else { return self.boolean(true) };
        let number = match self.sorts.as_datatype(owner) {
            Some(datatype) if datatype.fields.len() > 1 => datatype.tag(constructor.into()),
            _ => return self.boolean(true),
        };
        let wanted = self.number(number.into());
        let tag = self.intern(Kind::Member(Member::Tag, id), &[subject], Sort::Int);
        self.intern(Kind::Op(Op::Eq), &[wanted, tag], Sort::Bool)
    }

    /// The formula that binds `variables` in `body`, which must be a formula. The variables come from
    /// [`Self::declare_variable`].
    pub fn quantify(
        &mut self,
        quantifier: Quantifier,
        variables: &[Term],
        body: Term,
    ) -> Result<Term, TermError> {
        self.check_call(quantifier.name(), &[Sort::Bool], &[body])?;
        Ok(self.intern(Kind::Quantified(quantifier), &[variables, &[body]].concat(), Sort::Bool))
    }

    /// The sort that `work` finds in the table or adds to it. This is [`Self::make_sorts`] for a caller who is building
    /// a term, and so any failure is reported as [`TermError::TooLarge`].
    pub fn make_sort(
        &mut self,
        work: impl FnOnce(&mut SortsMut) -> Result<Sort, String>,
    ) -> Result<Sort, TermError> {
        self.make_sorts(work, |message| message).map_err(TermError::TooLarge)
    }

    /// Checks that the arguments have the sorts `parameters`, and that the store is not full. An error message refers
    /// to the function as `name`.
    pub fn check_call(&self, name: &str, parameters: &[Sort], arguments: &[Term]) -> Result<(), TermError> {
        self.check_arguments(name, parameters.len()..=parameters.len(), |place| parameters[place], arguments)
    }

    /// Checks that the store is not full, that the number of arguments is within `arity`, and that each has the sort
    /// that is `expected` at its place.
    fn check_arguments(
        &self,
        name: &str,
        arity: RangeInclusive<usize>,
        expected: impl Fn(usize) -> Sort,
        arguments: &[Term],
    ) -> Result<(), TermError> {
        self.check_room()?;
        let count = arguments.len();
        if !arity.contains(&count) {
            let (least, most) = arity.into_inner();
            let bound = if least == most { "" } else { "at least " };
            let plural = if least == 1 { "" } else { "s" };
            return Err(TermError::Arity(format!(
                "'{name}' takes {bound}{least} argument{plural}, not {count}"
            )));
        }
        for (place, &argument) in arguments.iter().enumerate() {
            if self.sort(argument) != expected(place) {
                let wanted = self.sorts.name(expected(place));
                let found = self.sorts.name(self.sort(argument));
                let message = format!("argument {} of '{name}' must be {wanted}, not {found}", place + 1);
                return Err(TermError::Sort(place, message));
            }
        }
        Ok(())
    }
}
