//! Comparisons of `ite` trees that have constant leaves, such as the program counter of an unrolled
//! program. Pushing the comparison to the leaves gives a Boolean formula, and the set of values below
//! each node cuts most of it off.
//!
//! The conditions of such a tree are often the cases of an earlier one: `pc = 1`, `pc = 2`, ... These
//! exclude each other, so each answer carries the cases that it can hold in, and skips the others.

use super::graph::{Formula, Graph, NodeId};
use crate::base::{Map, Set, Tactic};
use crate::num::{Int, Linear};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::sync::Arc;

/// Trees with more distinct leaves are left to the simplex.
const MAX_LEAVES: usize = 512;
/// A comparison of two trees goes through the values of one, if it has at most so many.
const MAX_CASES: usize = 64;
/// Lifting is quadratic at worst, so it stops after making this many nodes.
const MAX_LIFTED: usize = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    AtLeast,
}

/// A tree compared with a number.
type Question = (NodeId, Comparison, i64);

#[derive(Clone, Debug)]
struct Answer {
    formula: Formula,
    /// A tree, and the only values that it can have where the formula holds.
    cases: Option<(NodeId, SmallVec<[i64; 2]>)>,
}

impl Answer {
    fn plain(formula: Formula) -> Self {
        Self { formula, cases: None }
    }

    /// Whether the formula is false where `tree` is `value`.
    fn excludes(&self, (tree, value): (NodeId, i64)) -> bool {
        self.formula == Formula::FALSE
            || self.cases.as_ref().is_some_and(|(own, values)| *own == tree && !values.contains(&value))
    }

    /// `formula`, which must imply one of two answers.
    fn either(formula: Formula, first: Self, second: Self) -> Self {
        let cases = match (first.cases, second.cases) {
            (cases, _) if second.formula == Formula::FALSE => cases,
            (_, cases) if first.formula == Formula::FALSE => cases,
            (Some((tree, mut values)), Some((other, more)))
                if tree == other && values.len() + more.len() <= MAX_CASES =>
            {
                values.extend(more);
                Some((tree, values))
            }
            _ => None,
        };
        Self { formula, cases }
    }
}

#[derive(Debug, Default)]
pub struct Lifted {
    /// By comparison, and then by tree: one lifting mostly stays within one small table.
    answers: Map<(Comparison, i64), Map<NodeId, Answer>>,
    size: usize,
    /// The trees that the input compares with a value, and what the resulting formulas say.
    subjects: Set<NodeId>,
    meanings: Map<Formula, (NodeId, i64)>,
}

impl Lifted {
    fn get(&self, (tree, comparison, number): Question) -> Option<&Answer> {
        self.answers.get(&(comparison, number))?.get(&tree)
    }

    pub fn forget(&mut self) {
        if !self.answers.is_empty() {
            *self = Self::default();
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
        let same = same.cloned();
        self.steps += all.len() / 2;
        if all.len() <= MAX_LEAVES {
            self.leaves.insert(ite, same.unwrap_or_else(|| Arc::from(all)));
        }
    }

    /// Compares `form` with zero, if it holds only one or two trees.
    pub(super) fn lift(&mut self, comparison: Comparison, form: &Linear) -> Option<Formula> {
        if form.len() > 2 || !self.tactics.contains(Tactic::LiftIte) || self.lifted.size > MAX_LIFTED {
            return None;
        }
        let sizes = form.vars().map(|var| Some((self.leaves.get(&var)?.len(), var)));
        let (cases, tree) = sizes.reduce(Option::min)??;
        if form.len() == 1 {
            self.fire(Tactic::LiftIte);
            let (question @ (_, _, value), keep) = match self.question(comparison, form, 0) {
                Ok(open) => open,
                Err(holds) => return Some(Formula::constant(holds)),
            };
            let formula = self.answer(question);
            if comparison == Comparison::Equal {
                self.lifted.subjects.insert(tree);
                self.lifted.meanings.insert(formula, (tree, value));
            }
            return Some(formula.signed(keep));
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

    /// The comparison with `number` of a form with at most one tree, as a question that may be negated,
    /// or as its answer if that is plain.
    fn question(&self, comparison: Comparison, form: &Linear, number: i64) -> Result<(Question, bool), bool> {
        let target = Int::from(number) - &form.constant;
        let Some((tree, a)) = form.terms().first() else {
            return Err(if comparison == Comparison::Equal {
                target.is_zero()
            } else {
                !target.is_positive()
            });
        };
        let (leaves, keep) = (&self.leaves[tree], comparison == Comparison::Equal || a.is_positive());
        let bound = if keep { target.div_ceil(a) } else { target.div_floor(a) + 1 };
        let beyond = if bound.is_negative() { 0 } else { leaves.len() };
        let rank = bound.to_i64().map_or(beyond, |bound| leaves.partition_point(|&leaf| leaf < bound));
        match (comparison, leaves.get(rank)) {
            (Comparison::Equal, Some(&leaf)) if a * leaf != target => Err(false),
            (Comparison::AtLeast, _) if rank == 0 => Err(keep),
            (_, Some(&leaf)) => Ok(((*tree, comparison, leaf), keep)),
            (_, None) => Err(!keep),
        }
    }

    /// The answer for one branch of a tree, or else the question that it waits for.
    fn branch_answer(&self, (tree, comparison, number): Question, branch: usize) -> Result<Answer, Question> {
        let (inner @ (subtree, _, value), keep) =
            match self.question(comparison, &self[tree].forms[branch], number) {
                Ok(open) => open,
                Err(holds) => return Ok(Answer::plain(Formula::constant(holds))),
            };
        let answer = self.lifted.get(inner).ok_or(inner)?;
        Ok(match comparison {
            Comparison::AtLeast => Answer::plain(answer.formula.signed(keep)),
            _ if self.lifted.subjects.contains(&subtree) => {
                Answer { formula: answer.formula, cases: Some((subtree, [value].into_iter().collect())) }
            }
            _ => answer.clone(),
        })
    }

    fn answer(&mut self, root: Question) -> Formula {
        let mut stack = Vec::from_iter(self.lifted.get(root).is_none().then_some(root));
        while let Some(&question) = stack.last() {
            match self
                .branch_answer(question, 0)
                .and_then(|then| Ok((then, self.branch_answer(question, 1)?)))
            {
                Err(inner) => stack.push(inner),
                Ok((then, otherwise)) => {
                    let answer = self.choose(self[question.0].formulas[0], then, otherwise);
                    self.lifted
                        .answers
                        .entry((question.1, question.2))
                        .or_default()
                        .insert(question.0, answer);
                    self.lifted.size += 1;
                    self.steps += 8;
                    stack.pop();
                }
            }
        }
        self.lifted.get(root).map_or(Formula::FALSE, |answer| answer.formula)
    }

    fn choose(&mut self, condition: Formula, then: Answer, otherwise: Answer) -> Answer {
        let meaning = |formula: Formula| self.lifted.meanings.get(&formula).copied();
        let (condition, case, mut then, otherwise) = match (meaning(condition), meaning(!condition)) {
            (Some(case), _) => (condition, case, then, otherwise),
            (_, Some(case)) => (!condition, case, otherwise, then),
            _ => {
                return Answer::either(
                    self.bool_ite(condition, then.formula, otherwise.formula),
                    then,
                    otherwise,
                );
            }
        };
        if then.excludes(case) {
            then.formula = Formula::FALSE;
        }
        then.cases = Some((case.0, [case.1].into_iter().collect()));
        let formula = if otherwise.excludes(case) {
            let here = self.and([condition, then.formula]);
            self.or([here, otherwise.formula])
        } else {
            self.bool_ite(condition, then.formula, otherwise.formula)
        };
        Answer::either(formula, then, otherwise)
    }
}
