//! The final check of datatypes, and their part of a model. The axioms are in `axioms.rs`.
//!
//! First each call of a constructor, such as `cons(x, l)`, gets the axioms about its fields, its *tag* (the number of
//! its constructor) and its *rank* (an integer above those of its fields, which rules out cycles).
//!
//! The terms that are equal at the point make a *class*. A class that has no call of a constructor, such as that of a
//! lone constant `l`, is then *unfolded*: lemmas say that `l` is `nil` or `cons(head(l), tail(l))`, as its tag has it.
//! So a model can read all values off the constructors.

use super::axioms::{Axioms, value_of};
use crate::base::{Context, Set, Stop};
use crate::num::Int;
use crate::term::{Member, Object, Sort, Uninterpreted};
use crate::theory::{Assignment, FinalCheck, LemmaQueue, ModelDraft, Point, Scheduler, Theory};

/// The theory of datatypes. It has no state, since each final check works from the calls of its assignment.
#[derive(Debug, Default)]
pub struct Datatypes;

impl Theory for Datatypes {
    /// Checks the calls of constructors, and then unfolds one term of each class that has none.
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
        let sorts = assignment.graph.sorts();
        let conjunction = assignment.conjunction(cx)?;
        let calls = assignment.calls(cx)?;
        // The classes that hold a constructor, or that have been sent the lemma that gives them one.
        let mut constructed: Set<Int> = Set::default();
        for call in calls.representatives() {
            let Uninterpreted::Member(Member::Construct(constructor), sort) = call.head else { continue };
            let datatype = sorts.as_datatype(Sort::Other(sort)).expect("a constructor is a datatype's");
            let mut axioms = Axioms { sort, datatype, calls, lemmas };
            axioms.selectors(call, constructor, cx)?;
            axioms.tag(call, constructor, cx)?;
            axioms.acyclicity(call, constructor, sorts);
            constructed.insert(call.value.clone());
        }
        for &term in conjunction.terms.iter() {
            cx.tick(4)?;
            let Sort::Other(sort) = assignment.graph.sort_of(term) else { continue };
            let Some(datatype) = sorts.as_datatype(Sort::Other(sort)) else { continue };
            let class = assignment.value_of_term(term);
            let tag = value_of(calls, Member::Tag, sort, &class);
            // A recursive datatype has values enough for any term whose tag nothing asks for. Unfolding such a term
            // refutes nothing, and is worth its cost only if the point can become a model. It cannot while a universal
            // quantifier must hold, which is what `is_open_ended` says.
            let can_be_spared = conjunction.is_open_ended && tag.is_none() && datatype.is_recursive;
            if !can_be_spared && constructed.insert(class) {
                Axioms { sort, datatype, calls, lemmas }.exhaustiveness(term, tag);
            }
        }
        Ok(FinalCheck::accepted_unless(lemmas))
    }

    fn describe_model(&self, draft: &mut ModelDraft) {
        // Each class starts as the value with the number 0 in its sort. The second loop replaces that for each class
        // that holds a constructor.
        let sorts = draft.graph.sorts();
        for class in draft.classes(|sort| sorts.as_datatype(sort).is_some()) {
            draft.sketch(class.value, Vec::new(), |_| None);
        }
        for call in draft.calls {
            if let Uninterpreted::Member(Member::Construct(constructor), _) = call.head {
                let assemble =
                    move |fields| Some(Object::Constructed { constructor: constructor.into(), fields });
                draft.sketch(call.value.clone(), draft.arguments(call), assemble);
            } else if let Uninterpreted::Member(Member::Field { .. }, _) = call.head {
                // On a value that another constructor has made, a selector gives whatever the model chooses.
                draft.add_row(call);
            }
        }
    }
}
