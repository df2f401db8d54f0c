//! Comparisons of `ite` trees that have constant leaves, such as the program counter of an unrolled
//! program. Pushing the comparison to the leaves gives a Boolean formula, and the set of values below
//! each node cuts most of it off.
//!
//! The conditions of such a tree are often the cases of an earlier one: `pc = 1`, `pc = 2`, ... These
//! exclude each other, so each answer carries the cases that it can hold in, and skips the others.

use super::node::{Formula, NodeId, Shape};
use super::store::Nodes;
use crate::base::{Map, Set, Tactic};
use crate::num::{Int, Linear};
use crate::solver::tuning::{MAX_CASES, MAX_LEAVES, MAX_LIFTED};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    AtLeast,
}

/// A tree compared with a number.
type Question = (NodeId, Comparison, i64);

#[derive(Clone, Debug)]
struct Lifted {
    formula: Formula,
    /// A tree, and the only values that it can have where the formula holds.
    cases: Option<(NodeId, SmallVec<[i64; 2]>)>,
}

impl Lifted {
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
pub struct IteTrees {
    /// The possible values, in order, of each `ite` with few and constant leaves.
    leaves: Map<NodeId, Arc<[i64]>>,
    /// By comparison, and then by tree: one lifting mostly stays within one small table.
    answers: Map<(Comparison, i64), Map<NodeId, Lifted>>,
    size: usize,
    /// The trees that the input compares with a value, and what the resulting formulas say.
    subjects: Set<NodeId>,
    meanings: Map<Formula, (NodeId, i64)>,
}

impl IteTrees {
    fn known(&self, (tree, comparison, number): Question) -> Option<&Lifted> {
        self.answers.get(&(comparison, number))?.get(&tree)
    }

    /// The values, in order, that a tree can have.
    pub fn leaves(&self, tree: NodeId) -> Option<&[i64]> {
        self.leaves.get(&tree).map(|leaves| &leaves[..])
    }

    /// Forgets the nodes from the `len`-th on, which are about to go.
    pub fn truncate(&mut self, len: usize, nodes: &Nodes) {
        for id in (len..nodes.len()).map(NodeId::new).filter(|&id| nodes[id].shape == Shape::IntIte) {
            self.leaves.remove(&id);
        }
        if !self.answers.is_empty() {
            *self = Self { leaves: std::mem::take(&mut self.leaves), ..Self::default() };
        }
    }

    /// The values, in order, of a constant or of a multiple of one tree.
    pub fn values(&self, form: &Linear) -> Option<Cow<'_, [i64]>> {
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

    pub fn record_leaves(&mut self, ite: NodeId, nodes: &mut Nodes) {
        let forms = &nodes[ite].forms;
        let (Some(then), Some(otherwise)) = (self.values(&forms[0]), self.values(&forms[1])) else { return };
        let mut all = [then, otherwise].concat();
        all.sort();
        all.dedup();
        let same = forms
            .iter()
            .filter_map(|form| self.leaves.get(&form.as_var()?))
            .find(|leaves| leaves.len() == all.len());
        let same = same.cloned();
        nodes.steps += all.len() / 2;
        if all.len() <= MAX_LEAVES {
            self.leaves.insert(ite, same.unwrap_or_else(|| Arc::from(all)));
        }
    }

    /// Compares `form` with zero, if it holds only one or two trees.
    pub fn lift(&mut self, comparison: Comparison, form: &Linear, nodes: &mut Nodes) -> Option<Formula> {
        if form.len() > 2 || !nodes.tactics.contains(Tactic::LiftIte) || self.size > MAX_LIFTED {
            return None;
        }
        let sizes = form.vars().map(|var| Some((self.leaves.get(&var)?.len(), var)));
        let (cases, tree) = sizes.reduce(Option::min)??;
        if form.len() == 1 {
            return Some(self.compare(comparison, form, nodes));
        } else if cases > MAX_CASES {
            return None;
        }
        let mut options = Vec::new();
        for value in self.leaves[&tree].clone().iter().map(|&value| Linear::number(value)) {
            let mut rest = form.clone();
            rest.substitute(tree, &value);
            let rest = self.compare(comparison, &rest, nodes);
            if rest != Formula::FALSE {
                let case = self.compare(Comparison::Equal, &(Linear::var(tree) - &value), nodes);
                options.push(nodes.and([case, rest]));
            }
        }
        Some(nodes.or(options))
    }

    /// Compares a form that holds one tree with zero.
    fn compare(&mut self, comparison: Comparison, form: &Linear, nodes: &mut Nodes) -> Formula {
        nodes.fire(Tactic::LiftIte);
        let (question @ (tree, _, value), keep) = match self.question(comparison, form, 0) {
            Ok(open) => open,
            Err(holds) => return Formula::constant(holds),
        };
        let formula = self.answer(question, nodes);
        if comparison == Comparison::Equal {
            self.subjects.insert(tree);
            self.meanings.insert(formula, (tree, value));
        }
        formula.signed(keep)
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
    fn branch_answer(
        &self,
        (tree, comparison, number): Question,
        branch: usize,
        nodes: &Nodes,
    ) -> Result<Lifted, Question> {
        let (inner @ (subtree, _, value), keep) =
            match self.question(comparison, &nodes[tree].forms[branch], number) {
                Ok(open) => open,
                Err(holds) => return Ok(Lifted::plain(Formula::constant(holds))),
            };
        let answer = self.known(inner).ok_or(inner)?;
        Ok(match comparison {
            Comparison::AtLeast => Lifted::plain(answer.formula.signed(keep)),
            _ if self.subjects.contains(&subtree) => {
                Lifted { formula: answer.formula, cases: Some((subtree, [value].into_iter().collect())) }
            }
            _ => answer.clone(),
        })
    }

    fn answer(&mut self, root: Question, nodes: &mut Nodes) -> Formula {
        let mut stack = Vec::from_iter(self.known(root).is_none().then_some(root));
        while let Some(&question) = stack.last() {
            match self
                .branch_answer(question, 0, nodes)
                .and_then(|then| Ok((then, self.branch_answer(question, 1, nodes)?)))
            {
                Err(inner) => stack.push(inner),
                Ok((then, otherwise)) => {
                    let answer = self.choose(nodes[question.0].formulas[0], then, otherwise, nodes);
                    self.answers.entry((question.1, question.2)).or_default().insert(question.0, answer);
                    self.size += 1;
                    nodes.steps += 8;
                    stack.pop();
                }
            }
        }
        self.known(root).expect("the root is answered last").formula
    }

    fn choose(&mut self, condition: Formula, then: Lifted, otherwise: Lifted, nodes: &mut Nodes) -> Lifted {
        let meaning = |formula: Formula| self.meanings.get(&formula).copied();
        let (condition, case, mut then, otherwise) = match (meaning(condition), meaning(!condition)) {
            (Some(case), _) => (condition, case, then, otherwise),
            (_, Some(case)) => (!condition, case, otherwise, then),
            _ => {
                return Lifted::either(
                    nodes.bool_ite(condition, then.formula, otherwise.formula),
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
            let here = nodes.and([condition, then.formula]);
            nodes.or([here, otherwise.formula])
        } else {
            nodes.bool_ite(condition, then.formula, otherwise.formula)
        };
        Lifted::either(formula, then, otherwise)
    }
}
