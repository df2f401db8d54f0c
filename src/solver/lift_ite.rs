//! Comparisons of `ite` trees that have constant leaves, such as the program counter of an unrolled
//! program. Pushing the comparison to the leaves gives a Boolean formula, and the set of values below
//! each node cuts most of it off.

use super::graph::{Formula, Graph, NodeId};
use crate::base::{Map, Tactic};
use crate::num::{Int, Linear};
use std::borrow::Cow;
use std::sync::Arc;

/// Trees with more distinct leaves are left to the simplex.
const MAX_LEAVES: usize = 512;
/// A comparison of two trees goes through the values of one, if it has at most so many.
const MAX_CASES: usize = 64;
/// Lifting is quadratic at worst, so it stops after making this many nodes.
const MAX_LIFTED: usize = 1 << 21;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    AtLeast,
}

/// A tree compared with a number.
type Question = (NodeId, Comparison, i64);

#[derive(Debug, Default)]
pub struct Lifted {
    answers: Map<Question, Formula>,
    /// How many comparisons were lifted, since it was last read.
    pub count: u64,
}

impl Lifted {
    pub fn forget(&mut self) {
        if !self.answers.is_empty() {
            self.answers = Map::default();
        }
    }
}

impl Graph {
    /// The values, in order, of a constant or of a multiple of one tree.
    pub(super) fn values(&self, form: &Linear) -> Option<Cow<'_, [i64]>> {
        match form.terms() {
            [] => Some(vec![form.constant.to_i64()?].into()),
            [(var, _)] if form.as_var().is_some() => Some(Cow::Borrowed(self.leaves.get(var)?)),
            [(var, a)] => {
                let values = self.leaves.get(var)?.iter().map(|&leaf| (a * leaf + &form.constant).to_i64());
                let mut values: Vec<i64> = values.collect::<Option<_>>()?;
                values.sort_unstable();
                Some(values.into())
            }
            _ => None,
        }
    }

    pub(super) fn record_leaves(&mut self, ite: NodeId) {
        let forms = &self[ite].forms;
        let (Some(then), Some(otherwise)) = (self.values(&forms[0]), self.values(&forms[1])) else { return };
        let mut all = [then, otherwise].concat();
        all.sort();
        all.dedup();
        let same = forms
            .iter()
            .filter_map(|form| self.leaves.get(&form.as_var()?))
            .find(|leaves| leaves.len() == all.len());
        if all.len() <= MAX_LEAVES {
            self.leaves.insert(ite, same.cloned().unwrap_or_else(|| Arc::from(all)));
        }
    }

    /// Compares `form` with zero, if it holds only one or two trees.
    pub(super) fn lift(&mut self, comparison: Comparison, form: &Linear) -> Option<Formula> {
        if form.len() > 2 || !self.tactics.contains(Tactic::LiftIte) || self.lifted.answers.len() > MAX_LIFTED
        {
            return None;
        }
        let sizes = form.vars().map(|var| Some((self.leaves.get(&var)?.len(), var)));
        let (cases, tree) = sizes.reduce(Option::min)??;
        if form.len() == 1 {
            self.lifted.count += 1;
            return Some(
                self.question(comparison, form)
                    .map_or_else(|known| known, |(question, keep)| self.answer(question).signed(keep)),
            );
        } else if cases > MAX_CASES {
            return None;
        }
        let mut options = Vec::new();
        for value in self.leaves[&tree].clone().iter().map(|&value| Linear::number(value)) {
            let mut rest = form.clone();
            rest.substitute(tree, &value);
            let rest =
                if comparison == Comparison::Equal { self.zero(rest) } else { self.non_negative(rest) };
            if rest != Formula::FALSE {
                let case = self.zero(Linear::var(tree) - &value);
                options.push(self.and([case, rest]));
            }
        }
        Some(self.or(options))
    }

    /// The comparison with zero of a form with at most one tree, as a question that may be negated, or
    /// as its answer if that is plain.
    fn question(&self, comparison: Comparison, form: &Linear) -> Result<(Question, bool), Formula> {
        let Some((tree, a)) = form.terms().first() else {
            let holds =
                if comparison == Comparison::Equal { form.is_zero() } else { !form.constant.is_negative() };
            return Err(Formula::constant(holds));
        };
        let (leaves, target) = (&self.leaves[tree], -&form.constant);
        let rank = |bound: &Int| leaves.partition_point(|&leaf| Int::from(leaf) < *bound);
        let (leaf, keep) = match comparison {
            Comparison::Equal => match leaves.get(rank(&target.div_floor(a))) {
                Some(&leaf) if a * leaf == target => (leaf, true),
                _ => return Err(Formula::FALSE),
            },
            Comparison::AtLeast => {
                let keep = a.is_positive();
                match rank(&if keep { target.div_ceil(a) } else { target.div_floor(a) + 1 }) {
                    0 => return Err(Formula::constant(keep)),
                    rank => (*leaves.get(rank).ok_or(Formula::constant(!keep))?, keep),
                }
            }
        };
        let question = (*tree, comparison, leaf);
        self.lifted.answers.get(&question).map_or(Ok((question, keep)), |answer| Err(answer.signed(keep)))
    }

    fn answer(&mut self, root: Question) -> Formula {
        let mut stack = vec![root];
        while let Some(&question @ (tree, comparison, number)) = stack.last() {
            let ask =
                |i: usize| self.question(comparison, &(self[tree].forms[i].clone() - &Int::from(number)));
            match (ask(0), ask(1)) {
                (Ok((inner, _)), _) | (_, Ok((inner, _))) => stack.push(inner),
                (Err(then), Err(otherwise)) => {
                    let answer = self.bool_ite(self[tree].formulas[0], then, otherwise);
                    self.lifted.answers.insert(question, answer);
                    stack.pop();
                }
            }
        }
        self.lifted.answers[&root]
    }
}
