//! Turning a comparison of trees into a Boolean formula, which is called *lifting* it. The rewriter asks for this.
//!
//! A *tree* is a nest of `ite`s with constant leaves, and its *table* gives the condition under which each leaf is
//! reached (see `tables`). `tree = v` is the disjunction of the conditions of the leaves that equal `v`, and
//! `tree >= v` that of the leaves from `v` up. So `ite(a, 1, ite(b, 2, 3)) = 2` is `not a and b`.
//!
//! A leaf that is a subtree adds a smaller *question* of the same kind. Answers are kept, so each question is answered
//! once.

use super::tables::{Subtree, Tables, tree_of, value_at};
use crate::base::Map;
use crate::graph::arena::Graph;
use crate::graph::node::{Form, Formula, NodeId};
use crate::graph::tuning::{MAX_COMPARED_VALUES, MAX_LIFTED_NODES};
use crate::num::Int;
use smallvec::{SmallVec, smallvec};

/// The relation `=` or `>=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    AtLeast,
}

/// A tree compared with one of its own values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Question {
    tree: NodeId,
    comparison: Comparison,
    value: i64,
}

/// What a comparison of `a * tree + c` with a number comes to.
enum Reduced {
    /// It has this truth value for all values of the tree.
    Constant(bool),
    Is(Question),
    IsNot(Question),
}

/// A comparison as a Boolean formula.
pub struct Lifted {
    pub formula: Formula,
    /// How many comparisons of a single tree went into it.
    pub comparisons: u64,
}

/// The tables of the trees that have been met, and the answers that have been read from them.
#[derive(Debug, Default)]
pub struct IteTrees {
    tables: Tables,
    answers: Map<Question, Formula>,
}

impl IteTrees {
    /// Forgets all tables, because some of their nodes are about to go.
    pub fn clear(&mut self) {
        if !self.tables.is_empty() {
            *self = Self::default();
        }
    }

    /// The values of a form `a * tree + c`, in increasing order. It is `None` for any other form, if the tree gets no
    /// table, or if a value does not fit an `i64`.
    pub fn values(&mut self, form: &Form, graph: &mut Graph) -> Option<Vec<i64>> {
        graph.leaf_range(form)?;
        let table = self.tables.table(tree_of(form)?, graph)?;
        let mut values: Vec<i64> =
            table.values.iter().map(|&value| value_at(form, value)).collect::<Option<_>>()?;
        values.sort_unstable();
        Some(values)
    }

    /// The comparison of `form` with zero, if its terms are one or two trees. It is also `None` if a tree gets no
    /// table, if each of two has more than [`MAX_COMPARED_VALUES`] values, or once the budget [`MAX_LIFTED_NODES`] is
    /// spent.
    pub fn lift(&mut self, comparison: Comparison, form: &Form, graph: &mut Graph) -> Option<Lifted> {
        if form.len() > 2
            || !form.vars().all(|term| graph.is_tree_of_constants(term))
            || self.tables.work > MAX_LIFTED_NODES
        {
            return None;
        }
        let mut with_tables = SmallVec::<[(usize, NodeId); 2]>::new();
        for tree in form.vars() {
            if let Some(table) = self.tables.table(tree, graph) {
                with_tables.push((table.values.len(), tree));
            }
        }
        if with_tables.len() < form.len() {
            return None;
        }
        let (fewest_values, smaller) = with_tables.into_iter().min()?;
        if form.len() == 1 {
            Some(Lifted { formula: self.compare(comparison, form, graph), comparisons: 1 })
        } else if fewest_values <= MAX_COMPARED_VALUES {
            self.lift_by_cases(comparison, form, smaller, graph)
        } else {
            None
        }
    }

    /// Compares a form of two trees with zero. The result is a disjunction over the values `v` of `tree`: the tree has
    /// the value `v`, and the comparison holds with `v` in its place.
    fn lift_by_cases(
        &mut self,
        comparison: Comparison,
        form: &Form,
        tree: NodeId,
        graph: &mut Graph,
    ) -> Option<Lifted> {
        let mut options = Vec::new();
        let values = self.values(&Form::var(tree), graph)?;
        for value in values.iter().map(|&value| Form::number(value)) {
            let mut rest = form.clone();
            rest.substitute(tree, &value);
            let holds = self.compare(comparison, &rest, graph);
            if holds != Formula::FALSE {
                let has_value = self.compare(Comparison::Equal, &(Form::var(tree) - &value), graph);
                options.push(graph.and([has_value, holds]));
            }
        }
        let comparisons = (values.len() + options.len()) as u64;
        Some(Lifted { formula: graph.or(options), comparisons })
    }

    /// Compares with zero a form whose one tree has a table.
    fn compare(&mut self, comparison: Comparison, form: &Form, graph: &mut Graph) -> Formula {
        match self.reduce(comparison, form, 0) {
            Reduced::Constant(holds) => Formula::constant(holds),
            Reduced::Is(question) => self.answer(question, graph),
            Reduced::IsNot(question) => !self.answer(question, graph),
        }
    }

    /// Reduces the comparison of `a * tree + c` with `number` to one of the tree with one of its own values.
    fn reduce(&self, comparison: Comparison, form: &Form, number: i64) -> Reduced {
        let [(tree, a)] = form.terms() else { unreachable!("the form has one tree") };
        let values = &self.tables.known(*tree).values;
        let target = Int::from(number) - &form.constant;
        // For a negative `a`, `a * tree >= target` is `not (tree >= floor(target / a) + 1)`.
        let is_negated = comparison == Comparison::AtLeast && a.is_negative();
        let bound = if is_negated { target.div_floor(a) + 1 } else { target.div_ceil(a) };
        let values_below = match bound.to_i64() {
            Some(bound) => values.partition_point(|&value| value < bound),
            None if bound.is_negative() => 0,
            None => values.len(),
        };
        if comparison == Comparison::AtLeast && values_below == 0 {
            return Reduced::Constant(!is_negated);
        }
        // The question is about the least value of the tree that is not below the bound. If there is none, the tree
        // never reaches the bound.
        let Some(&value) = values.get(values_below) else { return Reduced::Constant(is_negated) };
        let question = Question { tree: *tree, comparison, value };
        match comparison {
            Comparison::Equal if a * value != target => Reduced::Constant(false),
            Comparison::Equal if values.len() == 1 => Reduced::Constant(true),
            _ if is_negated => Reduced::IsNot(question),
            _ => Reduced::Is(question),
        }
    }

    /// The formula for a question. Those about its subtrees are answered first.
    fn answer(&mut self, root: Question, graph: &mut Graph) -> Formula {
        let mut stack = vec![root];
        while let Some(&question) = stack.last() {
            if self.answers.contains_key(&question) {
                stack.pop();
            } else if let Some(answer) = self.try_answer(question, &mut stack, graph) {
                self.answers.insert(question, answer);
                graph.spend(16);
                self.tables.work += 1;
            }
        }
        let formula = self.answers[&root];
        // This formula may become the condition of a later tree, whose table can then use what it says.
        if root.comparison == Comparison::Equal {
            self.tables.add_case(formula, root.tree, root.value);
        }
        formula
    }

    /// The formula for a question, unless it needs others that are still open. Those are added to `open`.
    fn try_answer(&self, question: Question, open: &mut Vec<Question>, graph: &mut Graph) -> Option<Formula> {
        let table = self.tables.known(question.tree);
        let open_before = open.len();
        // A cube is a list of conjuncts. None becomes a node until it is known that no question is open.
        let mut cubes: SmallVec<[SmallVec<[Formula; 4]>; 4]> = SmallVec::new();
        for subtree in &table.subtrees {
            graph.spend(4 + subtree.excluded.len());
            cubes.extend(self.cube_for(subtree, question, open));
        }
        if open.len() > open_before {
            return None;
        }
        let first = table.leaves.partition_point(|leaf| leaf.value < question.value);
        let mut options: SmallVec<[Formula; 8]> = table.leaves[first..]
            .iter()
            .take_while(|leaf| question.comparison == Comparison::AtLeast || leaf.value == question.value)
            .map(|leaf| leaf.reached)
            .collect();
        graph.spend(options.len());
        for cube in cubes {
            options.push(graph.and(cube));
        }
        Some(graph.or(options))
    }

    /// The conjuncts which say that `subtree` is reached and makes the comparison true. It is `None` for an equation
    /// whose value is excluded there. Questions that have no answer yet are added to `open`.
    fn cube_for(
        &self,
        subtree: &Subtree,
        question: Question,
        open: &mut Vec<Question>,
    ) -> Option<SmallVec<[Formula; 4]>> {
        let Question { comparison, value, .. } = question;
        let mut excluded = subtree.excluded.iter().filter_map(|&inner| value_at(&subtree.form, inner));
        if comparison == Comparison::Equal && excluded.any(|other| other == value) {
            return None;
        }
        let mut cube = smallvec![subtree.reached, self.look_up(comparison, &subtree.form, value, open)];
        if comparison == Comparison::AtLeast {
            for other in excluded.filter(|&other| other >= value) {
                cube.push(!self.look_up(Comparison::Equal, &subtree.form, other, open));
            }
        }
        Some(cube)
    }

    /// The formula for a comparison of `form` with `number`. If that has no answer yet, its question is added to
    /// `open`, and the result means nothing.
    fn look_up(&self, comparison: Comparison, form: &Form, number: i64, open: &mut Vec<Question>) -> Formula {
        let mut answer = |question: Question| {
            self.answers.get(&question).copied().unwrap_or_else(|| {
                open.push(question);
                Formula::TRUE
            })
        };
        match self.reduce(comparison, form, number) {
            Reduced::Constant(holds) => Formula::constant(holds),
            Reduced::Is(question) => answer(question),
            Reduced::IsNot(question) => !answer(question),
        }
    }
}
