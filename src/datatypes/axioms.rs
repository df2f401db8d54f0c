//! The axioms of datatypes. The final check in `theory.rs` chooses terms, and the methods here send the axioms for
//! those terms as lemmas, where the point does not satisfy them.
//!
//! `C` is a constructor, such as `cons`, and `field_i` is its selector for the field at position `i`, such as `head`.
//! The solver adds two functions to the integers: `tag(v)` numbers the constructor that has made `v`, and `rank(v)` is
//! any number above the ranks of its fields. The parameter `made` is always a call `C(x1, ..., xn)`.
//!
//! An axiom may speak of a term that does not exist yet, and so has no value. It then counts as not satisfied, and
//! sending it makes the term.

use crate::base::{Context, Stop};
use crate::graph::{Form, NodeId};
use crate::num::Int;
use crate::term::{Datatype, Member, Sort, SortId, Sorts, Uninterpreted};
use crate::theory::{Call, Calls, LemmaKind, LemmaQueue, Literal, Role, Template};

pub const DATATYPE_AXIOM: LemmaKind = LemmaKind { name: "datatype axiom", role: Role::Constraint };

/// A case to try first: a value is made by its datatype's base constructor.
const BASE_CASE: LemmaKind = LemmaKind { name: "base case", role: Role::Suggestion };

/// The term `member(value)`, for a value of the datatype `sort`.
fn apply(member: Member, sort: SortId, value: impl Into<Template>) -> Template {
    Template::Call(Uninterpreted::Member(member, sort), vec![value.into()])
}

fn number(value: impl Into<Int>) -> Template {
    Template::Known(Form::number(value))
}

/// The value at the point of the function `member`, if it is called on some term whose value is `class`. The value of
/// such a term is a number for its class of equal terms.
pub fn value_of<'a>(calls: &'a Calls, member: Member, sort: SortId, class: &Int) -> Option<&'a Int> {
    calls.find(Uninterpreted::Member(member, sort), vec![class.clone()]).map(|call| &call.value)
}

/// The axioms of one datatype, at one point.
pub struct Axioms<'a> {
    pub sort: SortId,
    pub datatype: &'a Datatype,
    pub calls: &'a Calls,
    pub lemmas: &'a mut LemmaQueue,
}

impl Axioms<'_> {
    /// Selectors: `field_i(C(x1, ..., xn)) = xi`. With congruence, this makes each constructor injective.
    pub fn selectors(&mut self, made: &Call, constructor: u16, cx: &Context) -> Result<(), Stop> {
        for (position, (field, value)) in made.arguments.iter().zip(&made.argument_values).enumerate() {
            cx.tick(16)?;
            let selector = Member::Field { constructor, field: position as u16 };
            if value_of(self.calls, selector, self.sort, &made.value) != Some(value) {
                self.lemmas.clause(
                    DATATYPE_AXIOM,
                    [Literal::Equal(apply(selector, self.sort, made.term), field.into())],
                );
            }
        }
        Ok(())
    }

    /// Tags: `tag(C(x1, ..., xn)) = the number of C`. With congruence, this keeps different constructors apart.
    pub fn tag(&mut self, made: &Call, constructor: u16, cx: &Context) -> Result<(), Stop> {
        // `fields` has a list for each constructor. With only one constructor there is nothing to keep apart.
        if self.datatype.fields.len() == 1 {
            return Ok(());
        }
        cx.tick(16)?;
        let tag = Int::from(self.datatype.tag(constructor.into()));
        if value_of(self.calls, Member::Tag, self.sort, &made.value) != Some(&tag) {
            self.lemmas.clause(
                DATATYPE_AXIOM,
                [Literal::Equal(apply(Member::Tag, self.sort, made.term), number(tag))],
            );
        }
        Ok(())
    }

    /// Acyclicity: `rank(xi) < rank(C(x1, ..., xn))`, for each field `xi` of a recursive datatype. So `l = cons(x, l)`
    /// would need `rank(l) < rank(l)`, which arithmetic refutes.
    pub fn acyclicity(&mut self, made: &Call, constructor: u16, sorts: &Sorts) {
        if !self.datatype.is_recursive {
            return;
        }
        let own_rank = value_of(self.calls, Member::Rank, self.sort, &made.value);
        for (position, &field_sort) in self.datatype.fields[usize::from(constructor)].iter().enumerate() {
            let Sort::Other(inner) = field_sort else { continue };
            if !sorts.as_datatype(field_sort).is_some_and(|datatype| datatype.is_recursive) {
                continue;
            }
            let field_rank = value_of(self.calls, Member::Rank, inner, &made.argument_values[position]);
            if !matches!((field_rank, own_rank), (Some(field), Some(own)) if field < own) {
                let of_field = apply(Member::Rank, inner, &made.arguments[position]);
                self.lemmas.clause(
                    DATATYPE_AXIOM,
                    [Literal::Less(of_field, apply(Member::Rank, self.sort, made.term))],
                );
            }
        }
    }

    /// Exhaustiveness: some constructor makes `term`. If the point gives it the tag of `C`, the instance is
    ///
    /// ```text
    /// tag(term) != the number of C   or   term = C(field_1(term), ..., field_n(term))
    /// ```
    ///
    /// With only one constructor, the equation alone is sent. Otherwise, if the point gives the term no valid tag, the
    /// instance is `0 <= tag(term) < the number of constructors`. This always sends a lemma, so call it only for a term
    /// that equals no call of a constructor.
    pub fn exhaustiveness(&mut self, term: NodeId, tag: Option<&Int>) {
        let count = self.datatype.fields.len();
        let tag_term = apply(Member::Tag, self.sort, term);
        if count == 1 {
            self.lemmas.clause(DATATYPE_AXIOM, [self.is_made_by(term, 0)]);
        } else if let Some(tag) = tag.and_then(Int::to_i64)
            && (0..count as i64).contains(&tag)
        {
            // This undoes `Datatype::tag`, which counts from the constructor `base` and wraps around.
            let constructor = (tag as usize + self.datatype.base) % count;
            let options = [Literal::Unequal(tag_term, number(tag)), self.is_made_by(term, constructor)];
            self.lemmas.clause(DATATYPE_AXIOM, options);
            // The search could also meet that clause by changing the tag. For a list, that makes a new tail, with the
            // same choice again, and so on for ever.
            if tag == 0 && self.datatype.is_recursive {
                self.lemmas.clause(BASE_CASE, [self.is_made_by(term, constructor)]);
            }
        } else {
            self.lemmas.clause(DATATYPE_AXIOM, [Literal::Less(number(-1), tag_term.clone())]);
            self.lemmas.clause(DATATYPE_AXIOM, [Literal::Less(tag_term, number(count))]);
        }
    }

    /// The literal `term = C(field_1(term), ..., field_n(term))`.
    fn is_made_by(&self, term: NodeId, constructor: usize) -> Literal {
        let positions = 0..self.datatype.fields[constructor].len();
        let fields = positions.map(|position| {
            apply(Member::Field { constructor: constructor as u16, field: position as u16 }, self.sort, term)
        });
        let head = Uninterpreted::Member(Member::Construct(constructor as u16), self.sort);
        Literal::Equal(term.into(), Template::Call(head, fields.collect()))
    }
}
