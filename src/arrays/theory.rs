//! The final check of arrays.

use crate::base::{Context, Map, Set, Stop};
use crate::num::{Int, Linear};
use crate::term::{Member, Sort, SortId, Uninterpreted};
use crate::theory::{Call, Calls, Candidate, Draft, FinalCheck, LemmaKind, Literal, Point, Sink, Theory};
use std::collections::BTreeMap;

#[derive(Debug, Default)]
pub struct Arrays;

/// The calls of one assignment, and where the lemmas go.
struct Check<'a> {
    calls: &'a Calls,
    sink: &'a mut Sink,
}

impl Check<'_> {
    fn value(&self, member: Member, owner: SortId, values: &[&Int]) -> Option<&Int> {
        self.calls
            .find(Uninterpreted::Member(member, owner), values.iter().copied().cloned().collect())
            .map(|call| &call.value)
    }

    /// What an array has at the index that it was given, and the default of a constant array.
    fn write(&mut self, made: &Call, member: Member, owner: SortId, has_defaults: bool) {
        let own = Linear::var(made.term);
        if member == Member::Store
            && self.value(Member::Select, owner, &[&made.value, &made.values[1]]) != Some(&made.values[2])
        {
            let read = Draft::member(Member::Select, owner, [&own, &made.arguments[1]]);
            self.sink
                .clause(LemmaKind::Array, [Literal::Equal([read, Draft::from(&made.arguments[2])], true)]);
        }
        if has_defaults {
            let (source, wanted) = match member {
                Member::Store => (
                    Draft::member(Member::Default, owner, [&made.arguments[0]]),
                    self.value(Member::Default, owner, &[&made.values[0]]),
                ),
                _ => (Draft::from(&made.arguments[0]), Some(&made.values[0])),
            };
            if wanted.is_none() || wanted != self.value(Member::Default, owner, &[&made.value]) {
                self.sink.clause(
                    LemmaKind::Array,
                    [Literal::Equal([Draft::member(Member::Default, owner, [&own]), source], true)],
                );
            }
        }
    }

    /// Reads a constant array at each of a few indices, so that stores which cover them all are noticed.
    fn read_everywhere(&mut self, made: &Call, owner: SortId, index: Sort, count: usize) {
        let is_read = |read: &&Call| {
            read.member() == Some((Member::Select, Sort::Other(owner)))
                && read.values[0] == made.value
                && read.value == made.values[0]
        };
        if self.calls.distinct().filter(is_read).count() >= count {
            return;
        }
        for position in 0..count {
            let at = match index {
                Sort::Other(enumeration) => {
                    Draft::member(Member::Construct(position as u16), enumeration, [])
                }
                _ => Draft::Known(Linear::number(position)),
            };
            let read = Draft::Call(
                Uninterpreted::Member(Member::Select, owner),
                vec![Draft::Known(Linear::var(made.term)), at],
            );
            self.sink
                .clause(LemmaKind::Array, [Literal::Equal([read, Draft::from(&made.arguments[0])], true)]);
        }
    }

    /// What an array that was `made` has at the index of `read`.
    fn read(&mut self, made: &Call, member: Member, owner: SortId, read: &Call) {
        let (index, at) = (&read.arguments[1], &read.values[1]);
        let own = Draft::member(Member::Select, owner, [&Linear::var(made.term), index]);
        let found = self.value(Member::Select, owner, &[&made.value, at]);
        if member == Member::Constant {
            if found != Some(&made.values[0]) {
                self.sink
                    .clause(LemmaKind::Array, [Literal::Equal([own, Draft::from(&made.arguments[0])], true)]);
            }
        } else if *at != made.values[1] && found != self.value(Member::Select, owner, &[&made.values[0], at])
        {
            let before = Draft::member(Member::Select, owner, [&made.arguments[0], index]);
            self.sink.clause(
                LemmaKind::Array,
                [
                    Literal::Equal([index, &made.arguments[1]].map(Draft::from), true),
                    Literal::Equal([own, before], true),
                ],
            );
        }
    }

    /// Two arrays that are not equal differ somewhere.
    fn separate(&mut self, owner: SortId, mut pair: [(&Linear, &Int); 2]) {
        pair.sort_by_key(|side| side.0);
        let differs = |[a, b]: [&Int; 2]| {
            let at = self.value(Member::Difference, owner, &[a, b])?;
            Some(
                self.value(Member::Select, owner, &[a, at])?
                    != self.value(Member::Select, owner, &[b, at])?,
            )
        };
        if [[0, 1], [1, 0]].into_iter().all(|order| differs(order.map(|i| pair[i].1)) != Some(true)) {
            let at = Draft::member(Member::Difference, owner, pair.map(|side| side.0));
            let reads = pair.map(|side| {
                Draft::Call(Uninterpreted::Member(Member::Select, owner), vec![side.0.into(), at.clone()])
            });
            self.sink.clause(
                LemmaKind::Array,
                [Literal::Equal(pair.map(|side| side.0.into()), true), Literal::Equal(reads, false)],
            );
        }
    }
}

impl Theory for Arrays {
    fn final_check(
        &mut self,
        candidate: &dyn Candidate,
        sink: &mut Sink,
        cx: &Context,
    ) -> Result<FinalCheck, Stop> {
        if !candidate.has_objects() || candidate.point() != Point::Integral {
            return Ok(FinalCheck::Accepted);
        }
        let (conjunction, sorts) = (candidate.conjunction(cx)?, candidate.sorts());
        let mut check = Check { calls: candidate.calls(cx)?, sink };
        let (mut reads, mut writes, mut with_constants) =
            (Map::<&Int, Vec<&Call>>::default(), Vec::new(), Set::default());
        for call in check.calls.distinct() {
            match call.head {
                Uninterpreted::Member(Member::Select, _) => {
                    reads.entry(&call.values[0]).or_default().push(call)
                }
                Uninterpreted::Member(member @ (Member::Store | Member::Constant), owner) => {
                    writes.push((call, member, owner));
                    with_constants.extend((member == Member::Constant).then_some(owner));
                }
                _ => {}
            }
        }
        // Reading downwards is enough for most refutations, and makes far fewer terms than reading upwards.
        for upwards in [false, true] {
            for &(made, member, owner) in writes.iter().filter(|write| !upwards || write.1 == Member::Store) {
                let [index, _] = sorts.as_array(Sort::Other(owner)).expect("an array was made");
                if let Some(count) = sorts.enumerated(index).filter(|_| member == Member::Constant) {
                    cx.tick(check.calls.all.len() + 16 * count)?;
                    check.read_everywhere(made, owner, index, count);
                }
                check.write(
                    made,
                    member,
                    owner,
                    upwards == (member == Member::Store)
                        && index == Sort::Int
                        && with_constants.contains(&owner),
                );
                for read in
                    reads.get(if upwards { &made.values[0] } else { &made.value }).into_iter().flatten()
                {
                    cx.tick(32)?;
                    check.read(made, member, owner, read);
                }
            }
            if !check.sink.is_empty() {
                return Ok(FinalCheck::Refined);
            }
        }
        let as_array = |form: &Linear| match candidate.sort_of(form) {
            sort @ Sort::Other(owner) if sorts.as_array(sort).is_some() => Some(owner),
            _ => None,
        };
        for sides in &conjunction.apart {
            let values = sides.each_ref().map(|side| candidate.value(side));
            as_array(&sides[0])
                .inspect(|&owner| check.separate(owner, [0, 1].map(|i| (&sides[i], &values[i]))));
        }
        // A model must also tell apart the arrays that are arguments, but only a model is worth so many lemmas.
        let mut arguments: BTreeMap<SortId, BTreeMap<Int, Linear>> = BTreeMap::new();
        let calls = check.calls.all.iter().filter(|_| !conjunction.has_universals()).flat_map(|call| {
            match call.member() {
                Some((Member::Select | Member::Store, _)) => &call.arguments[1..2],
                Some((Member::Difference | Member::Default | Member::Constant, _)) => &[],
                _ => &call.arguments[..],
            }
        });
        for form in calls.cloned().chain(
            conjunction.distinct.iter().flat_map(|list| &list.0).map(|form| conjunction.over_terms(form)),
        ) {
            as_array(&form).inspect(|&owner| {
                _ = arguments.entry(owner).or_default().entry(candidate.value(&form)).or_insert(form.clone())
            });
        }
        for (owner, arrays) in &arguments {
            for (i, (value, form)) in arrays.iter().enumerate() {
                cx.tick(64 * i)?;
                arrays.iter().take(i).for_each(|(other_value, other)| {
                    check.separate(*owner, [(form, value), (other, other_value)])
                });
            }
        }
        Ok(if check.sink.is_empty() { FinalCheck::Accepted } else { FinalCheck::Refined })
    }
}
