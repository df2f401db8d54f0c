//! The final check of datatypes.

use crate::base::{Context, Set, Stop};
use crate::num::{Int, Linear};
use crate::term::{Datatype, Member, Sort, SortId, Uninterpreted};
use crate::theory::{Call, Calls, Candidate, Draft, FinalCheck, LemmaKind, Literal, Point, Sink, Theory};

#[derive(Debug, Default)]
pub struct Datatypes;

fn lookup<'a>(calls: &'a Calls, member: Member, owner: SortId, value: &Int) -> Option<&'a Call> {
    calls.find(Uninterpreted::Member(member, owner), vec![value.clone()])
}

/// Sends what the point lacks of the tag, the fields and the rank of a constructor's value.
fn take_apart(
    made: &Call,
    constructor: u16,
    owner: SortId,
    candidate: &dyn Candidate,
    sink: &mut Sink,
    cx: &Context,
) -> Result<(), Stop> {
    let (calls, sorts, own) = (candidate.calls(cx)?, candidate.sorts(), Linear::var(made.term));
    let datatype = sorts.as_datatype(Sort::Other(owner)).expect("a constructor is a datatype's");
    let tag = Linear::number(datatype.tag(constructor.into()));
    let fields = (0..)
        .zip(made.arguments.iter().zip(&made.values))
        .map(|(i, field)| (Member::Field(constructor, i), field));
    for (member, (form, value)) in
        fields.chain((datatype.fields.len() > 1).then_some((Member::Tag, (&tag, &tag.constant))))
    {
        cx.tick(16)?;
        if lookup(calls, member, owner, &made.value).map(|call| &call.value) != Some(value) {
            sink.clause(
                LemmaKind::Datatype,
                [Literal::Equal([Draft::member(member, owner, [&own]), form.into()], true)],
            );
        }
    }
    for ((&sort, form), value) in
        datatype.fields[usize::from(constructor)].iter().zip(&made.arguments).zip(&made.values)
    {
        if let Sort::Other(inner) = sort
            && datatype.is_recursive
            && sorts.as_datatype(sort).is_some_and(|inner| inner.is_recursive)
        {
            let ranks = lookup(calls, Member::Rank, inner, value).zip(lookup(
                calls,
                Member::Rank,
                owner,
                &made.value,
            ));
            if ranks.is_none_or(|(low, high)| low.value >= high.value) {
                sink.clause(
                    LemmaKind::Datatype,
                    [Literal::Less([
                        Draft::member(Member::Rank, inner, [form]),
                        Draft::member(Member::Rank, owner, [&own]),
                    ])],
                );
            }
        }
    }
    Ok(())
}

/// Sends that a term with the `tag` that the point gives it is made by that constructor.
fn construct(term: &Linear, owner: SortId, datatype: &Datatype, tag: Option<&Call>, sink: &mut Sink) {
    let (count, own_tag) = (datatype.fields.len(), Draft::member(Member::Tag, owner, [term]));
    let number = |value: i64| Draft::Known(Linear::number(value));
    let value = if count == 1 {
        Some(0)
    } else {
        tag.and_then(|tag| tag.value.to_i64()).filter(|value| (0..count as i64).contains(value))
    };
    let Some(value) = value else {
        sink.clause(LemmaKind::Datatype, [Literal::Less([number(-1), own_tag.clone()])]);
        return sink.clause(LemmaKind::Datatype, [Literal::Less([own_tag, number(count as i64)])]);
    };
    let constructor = (value as usize + datatype.base) % count;
    let fields = (0..datatype.fields[constructor].len())
        .map(|i| Draft::member(Member::Field(constructor as u16, i as u16), owner, [term]));
    let made =
        Draft::Call(Uninterpreted::Member(Member::Construct(constructor as u16), owner), fields.collect());
    let otherwise = (count > 1).then(|| Literal::Equal([own_tag, number(value)], false));
    sink.clause(
        LemmaKind::Datatype,
        otherwise.into_iter().chain([Literal::Equal([term.into(), made], true)]),
    );
}

impl Theory for Datatypes {
    fn final_check(
        &mut self,
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        if !candidate.has_objects() || candidate.point() != Point::Integral {
            return Ok(FinalCheck::Accepted);
        }
        let (conjunction, calls, mut settled) =
            (candidate.conjunction(cx)?, candidate.calls(cx)?, Set::default());
        for call in calls.distinct() {
            if let Uninterpreted::Member(Member::Construct(constructor), owner) = call.head {
                take_apart(call, constructor, owner, candidate, sink, cx)?;
                settled.insert(call.value.clone());
            }
        }
        let wants_model = !conjunction.has_universals();
        for term in conjunction.terms.iter().map(|&term| Linear::var(term)) {
            cx.tick(4)?;
            let sort @ Sort::Other(owner) = candidate.sort_of(&term) else { continue };
            let Some(datatype) = candidate.sorts().as_datatype(sort) else { continue };
            let value = candidate.value(&term);
            let tag = lookup(calls, Member::Tag, owner, &value);
            // A recursive datatype has values enough for any term that nothing is asked of.
            if (wants_model || tag.is_some() || !datatype.is_recursive) && settled.insert(value) {
                construct(&term, owner, datatype, tag, sink);
            }
        }
        Ok(if sink.is_empty() { FinalCheck::Accepted } else { FinalCheck::Refined })
    }
}
