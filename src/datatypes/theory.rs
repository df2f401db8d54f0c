//! The final check of datatypes, and their part of a model. The axioms are in `axioms.rs`.
//!
//! First each call of a constructor, such as `cons(x, l)`, gets the axioms about its *selectors* (`head` and `tail`,
//! which read its fields), its *tag* (the number of its constructor) and its *rank* (an integer above those of its
//! fields, which rules out cycles).
//!
//! The terms that are equal at the point make a *class*, which goes by the number that the point gives them all. A
//! class that has no call of a constructor, such as that of a lone constant `l`, is then *unfolded*: lemmas say that
//! `l` is `nil` or `cons(head(l), tail(l))`, as its tag has it. So a model can read the values off the constructors.
//! Where the point cannot become a model anyway, some classes are left folded.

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
        // Only an integral point has values in which to look for broken axioms. A fractional point will be replaced,
        // and this check then runs again. An unbuilt point must not count as a model if there are objects. The
        // e-graph's final check objects to it on behalf of all the theories of objects, so this one need not.
        if !assignment.graph.seen().objects || assignment.point != Point::Integral {
            return Ok(FinalCheck::Accepted);
        }
        let sorts = assignment.graph.sorts();
        let conjunction = assignment.conjunction(cx)?;
        let calls = assignment.calls(cx)?;
        // The classes that hold a constructor, or that have been sent the lemma that gives them one.
        let mut constructed: Set<Int> = Set::default();
        // Calls with the same function and equal arguments are equal, so one of each such group is enough.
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
            // If the formula never asks whether a list is `nil`, then unfolding it refutes nothing, since there are
            // always more lists to choose from. It only serves to build a model. Under a universal such as
            // `forall l. length(l) >= 0`, the point is a mere candidate, and each new term would call for more
            // instances.
            let can_be_spared = conjunction.is_open_ended && tag.is_none() && datatype.is_recursive;
            if !can_be_spared && constructed.insert(class) {
                Axioms { sort, datatype, calls, lemmas }.exhaustiveness(term, tag);
            }
        }
        Ok(FinalCheck::accepted_unless(lemmas))
    }

    /// Says of each class which constructor makes its value, and from which parts.
    fn describe_model(&self, draft: &mut ModelDraft) {
        // A class that was left folded gets the plain value of its sort, such as `nil`. The second loop overrides that
        // for each class that holds a constructor.
        let sorts = draft.graph.sorts();
        for class in draft.classes(|sort| sorts.as_datatype(sort).is_some()) {
            draft.sketch_plain(class.value);
        }
        for call in draft.calls {
            if let Uninterpreted::Member(Member::Construct(constructor), _) = call.head {
                let assemble =
                    move |fields| Some(Object::Constructed { constructor: constructor.into(), fields });
                draft.sketch(call.value.clone(), draft.arguments(call), assemble);
            } else if let Uninterpreted::Member(Member::Field { .. }, _) = call.head {
                // This is a selector. On a value that another constructor has made, as in `head(nil)`, it gives
                // whatever the model chooses, so it needs a table as a declared function does.
                draft.add_row(call);
            }
        }
    }
}
