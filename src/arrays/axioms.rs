//! The axioms of arrays. Each public function sends an *instance*, which is an axiom for the given terms, as a lemma,
//! unless the point satisfies it already. The final check in `theory.rs` chooses the terms.
//!
//! We write `a[i]` for `select(a, i)`, `store(a, i, v)` for `a` with `v` written at `i`, and `K(v)` for the array that
//! has `v` everywhere. The value of an array at the point is a number for its class of equal arrays.
//!
//! An instance may speak of a term that does not exist yet, and so has no value. It then counts as not satisfied, and
//! sending it makes the term. That is how a read of `store(a, i, v)` at `j` leads to a read of `a` at `j`.

use super::operations::Operand;
use crate::graph::Form;
use crate::num::Int;
use crate::term::{Member, Sort, SortId, Uninterpreted};
use crate::theory::{Call, Calls, LemmaKind, LemmaQueue, Literal, Role, Template};

pub const ARRAY_AXIOM: LemmaKind = LemmaKind { name: "array axiom", role: Role::Constraint };

/// The axioms of one array sort, at one point.
pub struct Axioms<'a> {
    pub sort: SortId,
    pub calls: &'a Calls,
    pub lemmas: &'a mut LemmaQueue,
}

impl<'a> Axioms<'a> {
    /// The value at the point of a function of this sort, if some call has these argument values.
    fn value_of(&self, member: Member, arguments: &[&Int]) -> Option<&'a Int> {
        let arguments = arguments.iter().copied().cloned().collect();
        self.calls.find(Uninterpreted::Member(member, self.sort), arguments).map(|call| &call.value)
    }

    /// The value of `array[index]` at the point, if some call reads an array of this class at this index.
    fn read(&self, array: &Int, index: &Int) -> Option<&'a Int> {
        self.value_of(Member::Select, &[array, index])
    }

    /// The term `array[index]`.
    fn select(&self, array: impl Into<Template>, index: impl Into<Template>) -> Template {
        Template::Call(Uninterpreted::Member(Member::Select, self.sort), vec![array.into(), index.into()])
    }

    /// The term `default(array)`, which is what an array over `Int` has at all but finitely many indices.
    fn default(&self, array: impl Into<Template>) -> Template {
        Template::Call(Uninterpreted::Member(Member::Default, self.sort), vec![array.into()])
    }

    fn send<const N: usize>(&mut self, options: [Literal; N]) {
        self.lemmas.clause(ARRAY_AXIOM, options);
    }

    /// Read over write, at the same index: `store(a, i, v)[i] = v`.
    pub fn read_over_write_1(&mut self, store: &Call, i: Operand, v: Operand) {
        if self.read(&store.value, i.value) != Some(v.value) {
            self.send([Literal::Equal(self.select(store.term, i.form), v.form.into())]);
        }
    }

    /// Read over write, at another index: `j = i  or  store(a, i, v)[j] = a[j]`. At least one of the two reads must
    /// exist already, since two that are both missing count as equal.
    pub fn read_over_write_2(&mut self, store: &Call, a: Operand, i: Operand, j: Operand) {
        if j.value != i.value && self.read(&store.value, j.value) != self.read(a.value, j.value) {
            self.send([
                Literal::Equal(j.form.into(), i.form.into()),
                Literal::Equal(self.select(store.term, j.form), self.select(a.form, j.form)),
            ]);
        }
    }

    /// Reading a constant array: `K(v)[j] = v`.
    pub fn read_of_constant(&mut self, constant: &Call, v: Operand, j: Operand) {
        if self.read(&constant.value, j.value) != Some(v.value) {
            self.send([Literal::Equal(self.select(constant.term, j.form), v.form.into())]);
        }
    }

    /// `K(v)[j] = v` for each of the `count` values `j` of the index sort, which is `Bool` or an enumeration. A few
    /// stores can cover all those indices, and so turn one constant array into another. These reads show whether they
    /// do.
    pub fn read_constant_everywhere(&mut self, constant: &Call, v: Operand, index_sort: Sort, count: usize) {
        let is_right_read = |call: &&Call| {
            call.head == Uninterpreted::Member(Member::Select, self.sort)
                && call.argument_values.first() == Some(&constant.value)
                && call.value == *v.value
        };
        if self.calls.representatives().filter(is_right_read).count() >= count {
            return;
        }
        for position in 0..count {
            let j = match index_sort {
                Sort::Other(enumeration) => Template::Call(
                    Uninterpreted::Member(Member::Construct(position as u16), enumeration),
                    Vec::new(),
                ),
                // The sort is `Bool`, whose values are 0 and 1.
                _ => Template::Known(Form::number(position)),
            };
            self.send([Literal::Equal(self.select(constant.term, j), v.form.into())]);
        }
    }

    /// The default of a constant array over `Int`: `default(K(v)) = v`.
    pub fn default_of_constant(&mut self, constant: &Call, v: Operand) {
        if self.value_of(Member::Default, &[&constant.value]) != Some(v.value) {
            self.send([Literal::Equal(self.default(constant.term), v.form.into())]);
        }
    }

    /// The default of a store over `Int`: `default(store(a, i, v)) = default(a)`. With the axiom before, this says that
    /// finitely many stores cannot turn `K(0)` into `K(1)`.
    pub fn default_of_store(&mut self, store: &Call, a: Operand) {
        let before = self.value_of(Member::Default, &[a.value]);
        if before.is_none() || before != self.value_of(Member::Default, &[&store.value]) {
            self.send([Literal::Equal(self.default(store.term), self.default(a.form))]);
        }
    }

    /// Extensionality: `a = b  or  a[k] != b[k]`. The index `k` is the term `difference(a, b)`, which names some index
    /// at which the arrays differ, if they do.
    pub fn extensionality(&mut self, a: Operand, b: Operand) {
        if self.are_seen_to_differ(a.value, b.value) || self.are_seen_to_differ(b.value, a.value) {
            return;
        }
        // Ordering the pair makes `k` the same term whichever way round the pair is met.
        let (a, b) = if a.form <= b.form { (a.form, b.form) } else { (b.form, a.form) };
        let k =
            Template::Call(Uninterpreted::Member(Member::Difference, self.sort), vec![a.into(), b.into()]);
        self.send([
            Literal::Equal(a.into(), b.into()),
            Literal::Unequal(self.select(a, k.clone()), self.select(b, k)),
        ]);
    }

    /// Whether the point has `difference(a, b)`, and reads of both arrays there that differ.
    fn are_seen_to_differ(&self, a: &Int, b: &Int) -> bool {
        let Some(k) = self.value_of(Member::Difference, &[a, b]) else { return false };
        matches!((self.read(a, k), self.read(b, k)), (Some(of_a), Some(of_b)) if of_a != of_b)
    }
}
