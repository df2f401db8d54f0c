//! The final check of arrays. It chooses the terms for which the axioms of `axioms.rs` are checked against the point.
//!
//! A *read* is a call `select(a, j)`, and a *write* is `store(a, i, v)` or a constant array. The arrays that are equal
//! at the point make a *class*, and a read of one member counts as a read of all. There are three stages, and each runs
//! only if those before it have sent nothing.
//!
//! 1. *Downwards*: a read of `store(a, i, v)` at `j` gives `v` if `j = i`, and otherwise agrees with a read of `a` at
//!    `j`. That is enough for most refutations.
//! 2. *Upwards*: a read of `a` at `j` calls for a read at `j` of each `store(a, i, v)`. That makes far more terms.
//! 3. *Extensionality*: arrays that must differ get an index at which they do.

use super::axioms::Axioms;
use super::model::describe_arrays;
use super::operations::{ArrayCall, Operand, Operation};
use crate::base::{Context, Map, Set, Stop};
use crate::graph::{Form, View};
use crate::num::Int;
use crate::term::{Sort, SortId};
use crate::theory::{
    Assignment, Calls, Conjunction, FinalCheck, LemmaQueue, ModelDraft, Point, Scheduler, Theory,
};
use std::collections::BTreeMap;

/// The theory of arrays. It has no state, since each final check works from the calls of its assignment.
#[derive(Debug, Default)]
pub struct Arrays;

impl Theory for Arrays {
    /// Sends the lemmas of the first stage that has any.
    fn final_check(
        &mut self,
        assignment: &Assignment,
        lemmas: &mut LemmaQueue,
        _: &mut Scheduler,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        // A fractional point will be replaced. An unbuilt one has no values to check, and the e-graph's final check
        // sees to it that such a point is not confirmed.
        if !assignment.graph.seen().objects || assignment.point != Point::Integral {
            return Ok(FinalCheck::Accepted);
        }
        let check = ArrayCheck::new(assignment, cx)?;
        check.read_downwards(lemmas)?;
        if lemmas.is_empty() {
            check.read_upwards(lemmas)?;
        }
        if lemmas.is_empty() {
            check.separate_unequal_arrays(lemmas);
            check.separate_arguments(lemmas)?;
        }
        Ok(FinalCheck::accepted_unless(lemmas))
    }

    fn describe_model(&self, draft: &mut ModelDraft) {
        describe_arrays(draft);
    }
}

/// The reads and the writes of one assignment.
struct ArrayCheck<'a> {
    assignment: &'a Assignment<'a>,
    conjunction: &'a Conjunction,
    calls: &'a Calls,
    /// For each class of arrays, the indices at which it is read.
    reads: Map<&'a Int, Vec<Operand<'a>>>,
    /// The stores and the constant arrays.
    writes: Vec<ArrayCall<'a>>,
    /// The sorts that have a constant array. Only in these does it matter what an array has at the indices that nothing
    /// reads, which is its *default*.
    sorts_with_constants: Set<SortId>,
    cx: &'a Context,
}

impl<'a> ArrayCheck<'a> {
    /// Sorts the calls on arrays into reads and writes. Of calls with equal argument values, one is enough.
    fn new(assignment: &'a Assignment<'a>, cx: &'a Context) -> Result<Self, Stop> {
        let mut check = Self {
            assignment,
            conjunction: assignment.conjunction(cx)?,
            calls: assignment.calls(cx)?,
            reads: Map::default(),
            writes: Vec::new(),
            sorts_with_constants: Set::default(),
            cx,
        };
        for call in check.calls.representatives().filter_map(ArrayCall::of) {
            match call.operation {
                Operation::Select { array, index } => check.reads.entry(array.value).or_default().push(index),
                Operation::Store { .. } => check.writes.push(call),
                Operation::Constant { .. } => {
                    check.writes.push(call);
                    check.sorts_with_constants.insert(call.sort);
                }
                Operation::Auxiliary => {}
            }
        }
        Ok(check)
    }

    fn reads_of(&self, array: &Int) -> &[Operand<'a>] {
        self.reads.get(array).map_or(&[], Vec::as_slice)
    }

    fn index_sort(&self, sort: SortId) -> Sort {
        self.assignment.graph.sorts().as_array(Sort::Other(sort)).expect("the sort is of arrays").index
    }

    /// The sort of `form`, if it is an array.
    fn array_sort_of(&self, form: &Form) -> Option<SortId> {
        let graph = self.assignment.graph;
        let sort @ Sort::Other(id) = graph.sort_of_form(form) else { return None };
        graph.sorts().as_array(sort).is_some().then_some(id)
    }

    /// Stage 1: checks what each write says of itself, and of each index at which its class is read.
    fn read_downwards(&self, lemmas: &mut LemmaQueue) -> Result<(), Stop> {
        for &ArrayCall { call, sort, operation } in &self.writes {
            let mut axioms = Axioms { sort, calls: self.calls, lemmas };
            if let Operation::Store { array, index, element } = operation {
                axioms.read_over_write_1(call, index, element);
                for &other_index in self.reads_of(&call.value) {
                    self.cx.tick(32)?;
                    axioms.read_over_write_2(call, array, index, other_index);
                }
            } else if let Operation::Constant { element } = operation {
                let index_sort = self.index_sort(sort);
                if let Some(count) = self.assignment.graph.sorts().enumerated(index_sort) {
                    self.cx.tick(self.calls.all().len() + 16 * count)?;
                    axioms.read_constant_everywhere(call, element, index_sort, count);
                } else if index_sort == Sort::Int {
                    axioms.default_of_constant(call, element);
                }
                for &index in self.reads_of(&call.value) {
                    self.cx.tick(32)?;
                    axioms.read_of_constant(call, element, index);
                }
            }
        }
        Ok(())
    }

    /// Stage 2: checks each store against the reads of the array that it writes to, and against the default of that
    /// array.
    fn read_upwards(&self, lemmas: &mut LemmaQueue) -> Result<(), Stop> {
        for &ArrayCall { call, sort, operation } in &self.writes {
            let Operation::Store { array, index, .. } = operation else { continue };
            let mut axioms = Axioms { sort, calls: self.calls, lemmas };
            if self.index_sort(sort) == Sort::Int && self.sorts_with_constants.contains(&sort) {
                axioms.default_of_store(call, array);
            }
            for &other_index in self.reads_of(array.value) {
                self.cx.tick(32)?;
                axioms.read_over_write_2(call, array, index, other_index);
            }
        }
        Ok(())
    }

    /// Applies extensionality to the pairs of arrays that are said to be unequal.
    fn separate_unequal_arrays(&self, lemmas: &mut LemmaQueue) {
        for [a, b] in &self.conjunction.apart {
            if let Some(sort) = self.array_sort_of(a) {
                let a = Operand { form: a, value: &self.assignment.value(a) };
                let b = Operand { form: b, value: &self.assignment.value(b) };
                Axioms { sort, calls: self.calls, lemmas }.extensionality(a, b);
            }
        }
    }

    /// Applies extensionality to each pair of classes among the arrays of [`Self::compared_forms`]. If `a` and `b` are
    /// in different classes, then `f(a)` and `f(b)` may differ, so a model must not give `a` and `b` the same entries.
    fn separate_arguments(&self, lemmas: &mut LemmaQueue) -> Result<(), Stop> {
        // One array of each class, by sort.
        let mut classes: BTreeMap<SortId, BTreeMap<Int, &Form>> = BTreeMap::new();
        for form in self.compared_forms() {
            if let Some(sort) = self.array_sort_of(form) {
                classes.entry(sort).or_default().entry(self.assignment.value(form)).or_insert(form);
            }
        }
        for (sort, arrays) in classes {
            let arrays: Vec<Operand> = arrays.iter().map(|(value, form)| Operand { form, value }).collect();
            for (position, &array) in arrays.iter().enumerate() {
                self.cx.tick(64 * position)?;
                for &earlier in &arrays[..position] {
                    Axioms { sort, calls: self.calls, lemmas }.extensionality(array, earlier);
                }
            }
        }
        Ok(())
    }

    /// The forms of which it matters whether they are equal: indices, arguments of other functions, and the operands
    /// of a long `distinct`.
    fn compared_forms(&self) -> Vec<&'a Form> {
        let mut forms = Vec::new();
        // The arguments take a quadratic number of lemmas, which only a model is worth. While a universal quantifier
        // must hold, the point is no model anyway.
        if !self.conjunction.is_open_ended {
            for call in self.calls.all() {
                match ArrayCall::of(call).map(|call| call.operation) {
                    Some(Operation::Select { index, .. } | Operation::Store { index, .. }) => {
                        forms.push(index.form)
                    }
                    Some(Operation::Constant { .. } | Operation::Auxiliary) => {}
                    None => forms.extend(&call.arguments),
                }
            }
        }
        for atom in &self.conjunction.other_atoms {
            if let View::Distinct(operands) = self.assignment.graph.view(atom.formula.node()) {
                forms.extend(operands);
            }
        }
        forms
    }
}
