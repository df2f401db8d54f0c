//! Comparisons of `ite` trees that have constant leaves, such as the program counter of an unrolled program.
//!
//! Such a comparison is a Boolean formula. A tree is walked once, into a *table* with the condition under which
//! each leaf is reached. Each comparison then picks its leaves from there, so all of them together cost about as
//! much as the tree. A subtree that is shared has a table of its own, and counts as a leaf.
//!
//! The conditions of a tree are often the cases of an earlier one: `pc = 1`, `pc = 2`, ... These exclude each
//! other, so the path to one case need not deny the cases before it.

use super::node::{Formula, NodeId, Shape};
use super::store::Nodes;
use crate::base::{Map, Tactic};
use crate::num::{Int, Linear};
use crate::solver::tuning::{MAX_CASES, MAX_LEAVES, MAX_LIFTED};
use smallvec::{SmallVec, smallvec};
use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    AtLeast,
}

/// A tree compared with one of its values.
type Question = (NodeId, Comparison, i64);

/// A leaf that is a multiple of another tree, plus a constant.
#[derive(Debug)]
struct Subtree {
    form: Linear,
    reach: Formula,
    /// It is reached only where `reach` holds and its tree has none of these values, which are in order.
    excluded: Vec<i64>,
}

#[derive(Debug, Default)]
struct Table {
    /// The constant leaves in order, each with the condition for reaching it.
    constants: Vec<(i64, Formula)>,
    subtrees: Vec<Subtree>,
    /// All that the tree can be, in order.
    values: Vec<i64>,
}

/// The conditions on the way to a node.
#[derive(Clone)]
struct Path {
    reach: Formula,
    /// A tree with the value that `reach` gives it.
    fixed: Option<(NodeId, i64)>,
    /// A tree, with cases of it that are false here besides.
    denied: Option<(NodeId, Vec<(i64, Formula)>)>,
}

impl Path {
    /// Moves the denied cases into `reach`.
    fn settle(&mut self, nodes: &mut Nodes) {
        if let Some((_, cases)) = self.denied.take() {
            self.reach = nodes.and(cases.into_iter().map(|case| !case.1).chain([self.reach]));
        }
    }
}

#[derive(Debug, Default)]
pub struct IteTrees {
    /// The least and the greatest leaf of each `ite` that has only constant ones.
    ranges: Map<NodeId, [i64; 2]>,
    /// A tree with too many values has `None`.
    tables: Map<NodeId, Option<Table>>,
    answers: Map<Question, Formula>,
    /// For a formula that says that a tree has some value: the last such tree, and the value for each.
    subjects: Map<Formula, NodeId>,
    cases: Map<(Formula, NodeId), i64>,
    /// The work that has gone into the tables and the answers.
    size: usize,
}

/// The tree of a form that is a multiple of one, plus a constant.
fn tree_of(form: &Linear) -> Option<NodeId> {
    form.leading_var().filter(|_| form.len() == 1)
}

fn value_at(form: &Linear, value: i64) -> Option<i64> {
    form.eval_with(|_| Int::from(value)).to_i64()
}

impl IteTrees {
    /// The least and the greatest value of a form that is constant, or a multiple of one tree.
    pub fn range(&self, form: &Linear) -> Option<[i64; 2]> {
        let ends = if form.is_constant() { [0; 2] } else { *self.ranges.get(&tree_of(form)?)? };
        let (a, b) = (value_at(form, ends[0])?, value_at(form, ends[1])?);
        Some([a.min(b), a.max(b)])
    }

    /// Takes note of a new `ite`.
    pub fn record(&mut self, ite: NodeId, nodes: &Nodes) {
        if let Some(then) = self.range(&nodes[ite].forms[0])
            && let Some(otherwise) = self.range(&nodes[ite].forms[1])
        {
            self.ranges.insert(ite, [then[0].min(otherwise[0]), then[1].max(otherwise[1])]);
        }
    }

    /// Forgets the nodes from the `len`-th on, which are about to go.
    pub fn truncate(&mut self, len: usize, nodes: &Nodes) {
        for id in (len..nodes.len()).map(NodeId::new).filter(|&id| nodes[id].shape == Shape::IntIte) {
            self.ranges.remove(&id);
        }
        if !self.tables.is_empty() {
            *self = Self { ranges: take(&mut self.ranges), ..Self::default() };
        }
    }

    /// The values, in order, of a multiple of one tree.
    pub fn values(&mut self, form: &Linear, nodes: &mut Nodes) -> Option<Vec<i64>> {
        self.range(form)?;
        let values = self.table(tree_of(form)?, nodes)?.values.iter().map(|&value| value_at(form, value));
        let mut values: Vec<i64> = values.collect::<Option<_>>()?;
        values.sort_unstable();
        Some(values)
    }

    fn table(&mut self, root: NodeId, nodes: &mut Nodes) -> Option<&Table> {
        if !self.tables.contains_key(&root) && self.ranges.contains_key(&root) && self.size <= MAX_LIFTED {
            // Whether each subtree needs a table of its own.
            let (mut found, mut stack) = (Map::from_iter([(root, true)]), vec![root]);
            while let Some(node) = stack.pop() {
                for (tree, form) in nodes[node].forms.iter().filter_map(|form| Some((tree_of(form)?, form))) {
                    if !self.tables.contains_key(&tree) {
                        found.entry(tree).and_modify(|is_own| *is_own = true).or_insert_with(|| {
                            stack.push(tree);
                            form.as_var().is_none()
                        });
                    }
                }
            }
            for tree in
                found.into_iter().filter(|entry| entry.1).map(|entry| entry.0).collect::<BTreeSet<_>>()
            {
                let table = self.walk(tree, nodes);
                self.tables.insert(tree, table);
            }
        }
        self.tables.get(&root)?.as_ref()
    }

    /// What `condition` says of a tree, preferably of one that `path` knows of, and whether it says so if true.
    fn case(&self, condition: Formula, path: &Path) -> Option<(NodeId, i64, bool)> {
        let known =
            path.denied.as_ref().map(|denied| denied.0).into_iter().chain(path.fixed.map(|fixed| fixed.0));
        let mut trees = known.chain(
            [condition, !condition].into_iter().filter_map(|formula| self.subjects.get(&formula).copied()),
        );
        trees.find_map(|tree| {
            [true, false]
                .into_iter()
                .find_map(|sign| Some((tree, *self.cases.get(&(condition.signed(sign), tree))?, sign)))
        })
    }

    /// The table of a tree whose shared subtrees have theirs.
    fn walk(&mut self, root: NodeId, nodes: &mut Nodes) -> Option<Table> {
        let (mut constants, mut subtrees) = (Vec::new(), BTreeMap::<(Linear, Vec<i64>), Vec<Formula>>::new());
        let mut stack = vec![(Linear::var(root), Path { reach: Formula::TRUE, fixed: None, denied: None })];
        while let Some((form, mut path)) = stack.pop() {
            (nodes.steps, self.size) = (nodes.steps + 16, self.size + 1);
            let tree = tree_of(&form);
            if let Some(inner) = tree.filter(|tree| !self.tables.contains_key(tree)) {
                let (condition, branches) =
                    (nodes[inner].formulas[0], [0, 1].map(|i| nodes[inner].forms[i].clone()));
                let paths = self.fork(condition, path, nodes);
                stack.extend(
                    branches.into_iter().zip(paths).filter(|branch| branch.1.reach != Formula::FALSE),
                );
            } else if let Some(value) =
                tree.map_or(Some(0), |tree| Some(path.fixed.filter(|fixed| fixed.0 == tree)?.1))
            {
                path.settle(nodes);
                constants.push((value_at(&form, value)?, path.reach));
            } else {
                let own = path.denied.take_if(|denied| Some(denied.0) == tree);
                let mut excluded: Vec<i64> =
                    own.into_iter().flat_map(|denied| denied.1).map(|case| case.0).collect();
                excluded.sort_unstable();
                path.settle(nodes);
                subtrees.entry((form, excluded)).or_default().push(path.reach);
            }
        }
        constants.sort_unstable();
        let merged = constants
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, nodes.or(run.iter().map(|leaf| leaf.1))));
        let mut table =
            Table { constants: merged.filter(|leaf| leaf.1 != Formula::FALSE).collect(), ..Table::default() };
        table.values.extend(table.constants.iter().map(|leaf| leaf.0));
        for ((form, excluded), paths) in subtrees {
            let values = self.tables[&tree_of(&form)?].as_ref()?.values.iter();
            (nodes.steps, self.size) = (nodes.steps + values.len(), self.size + values.len() / 16);
            for &value in values.filter(|value| excluded.binary_search(value).is_err()) {
                table.values.push(value_at(&form, value)?);
            }
            table.subtrees.push(Subtree { form, reach: nodes.or(paths), excluded });
        }
        table.values.sort();
        table.values.dedup();
        (table.values.len() <= MAX_LEAVES).then_some(table)
    }

    /// The paths into the two branches of an `ite` on `condition`.
    fn fork(&self, condition: Formula, mut path: Path, nodes: &mut Nodes) -> [Path; 2] {
        let Some((tree, value, sign)) = self.case(condition, &path) else {
            path.settle(nodes);
            return [true, false]
                .map(|sign| Path { reach: nodes.and([path.reach, condition.signed(sign)]), ..path.clone() });
        };
        let (case, never) =
            (condition.signed(sign), Path { reach: Formula::FALSE, fixed: None, denied: None });
        let [holds, fails] = match path.fixed.filter(|fixed| fixed.0 == tree) {
            Some((_, own)) if own == value => [path, never],
            Some(_) => [never, path],
            None => {
                if path.denied.as_ref().is_some_and(|denied| denied.0 != tree) {
                    path.settle(nodes);
                }
                let denied = &mut path.denied.get_or_insert((tree, Vec::new())).1;
                nodes.steps += denied.len() / 8;
                if denied.iter().any(|earlier| earlier.0 == value) {
                    [never, path]
                } else {
                    denied.push((value, case));
                    [
                        Path {
                            reach: nodes.and([path.reach, case]),
                            fixed: Some((tree, value)),
                            denied: None,
                        },
                        path,
                    ]
                }
            }
        };
        if sign { [holds, fails] } else { [fails, holds] }
    }

    /// Compares `form` with zero, if it holds only one or two trees.
    pub fn lift(&mut self, comparison: Comparison, form: &Linear, nodes: &mut Nodes) -> Option<Formula> {
        if form.len() > 2
            || !form.vars().all(|var| self.ranges.contains_key(&var))
            || !nodes.tactics.contains(Tactic::LiftIte)
            || self.size > MAX_LIFTED
        {
            return None;
        }
        let sizes = form.vars().map(|var| Some((self.table(var, nodes)?.values.len(), var)));
        let (cases, tree) = sizes.reduce(Option::min)??;
        if form.len() == 1 {
            return Some(self.compare(comparison, form, nodes));
        } else if cases > MAX_CASES {
            return None;
        }
        let mut options = Vec::new();
        for value in self.values(&Linear::var(tree), nodes)?.into_iter().map(Linear::number) {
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

    /// Compares with zero a form whose one tree has a table.
    fn compare(&mut self, comparison: Comparison, form: &Linear, nodes: &mut Nodes) -> Formula {
        nodes.fire(Tactic::LiftIte);
        let (root @ (tree, _, value), keep) = match self.question(comparison, form, 0) {
            Ok(open) => open,
            Err(holds) => return Formula::constant(holds),
        };
        let mut stack = vec![root];
        while let Some(&question) = stack.last() {
            if self.answers.contains_key(&question) {
                stack.pop();
            } else if let Some(answer) = self.answer(question, &mut stack, nodes) {
                self.answers.insert(question, answer);
                (nodes.steps, self.size) = (nodes.steps + 16, self.size + 1);
            }
        }
        let formula = self.answers[&root];
        if comparison == Comparison::Equal {
            self.subjects.insert(formula, tree);
            self.cases.insert((formula, tree), value);
        }
        formula.signed(keep)
    }

    fn known(&self, tree: NodeId) -> &Table {
        self.tables[&tree].as_ref().expect("the subtrees of a tree with a table have theirs")
    }

    /// The comparison with `number` of a form with one tree, as a question that may be negated, or as its
    /// answer if that is plain.
    fn question(&self, comparison: Comparison, form: &Linear, number: i64) -> Result<(Question, bool), bool> {
        let (target, (tree, a)) = (Int::from(number) - &form.constant, &form.terms()[0]);
        let (values, keep) = (&self.known(*tree).values, comparison == Comparison::Equal || a.is_positive());
        let bound = if keep { target.div_ceil(a) } else { target.div_floor(a) + 1 };
        let beyond = if bound.is_negative() { 0 } else { values.len() };
        let rank = bound.to_i64().map_or(beyond, |bound| values.partition_point(|&value| value < bound));
        match (comparison, values.get(rank)) {
            (Comparison::Equal, Some(&value)) if a * value != target => Err(false),
            (Comparison::Equal, Some(_)) if values.len() == 1 => Err(true),
            (Comparison::AtLeast, _) if rank == 0 => Err(keep),
            (_, Some(&value)) => Ok(((*tree, comparison, value), keep)),
            (_, None) => Err(!keep),
        }
    }

    /// The formula for a question, unless that waits for others, which go on the `stack`.
    fn answer(
        &self,
        (tree, comparison, number): Question,
        stack: &mut Vec<Question>,
        nodes: &mut Nodes,
    ) -> Option<Formula> {
        let (Table { constants, subtrees, .. }, waiting) = (self.known(tree), stack.len());
        let mut ask = |comparison: Comparison, form: &Linear, number: i64| match self
            .question(comparison, form, number)
        {
            Err(holds) => Formula::constant(holds),
            Ok((inner, keep)) => self.answers.get(&inner).map_or_else(
                || {
                    stack.push(inner);
                    Formula::TRUE
                },
                |answer| answer.signed(keep),
            ),
        };
        let mut cubes: SmallVec<[SmallVec<[Formula; 4]>; 4]> = SmallVec::new();
        for Subtree { form, reach, excluded } in subtrees {
            let images = excluded.iter().filter_map(|&value| value_at(form, value));
            nodes.steps += 4 + excluded.len();
            if comparison == Comparison::AtLeast || images.clone().all(|image| image != number) {
                let mut cube = smallvec![*reach, ask(comparison, form, number)];
                cube.extend(
                    images
                        .filter(|&image| comparison == Comparison::AtLeast && image >= number)
                        .map(|image| !ask(Comparison::Equal, form, image)),
                );
                cubes.push(cube);
            }
        }
        if stack.len() > waiting {
            return None;
        }
        let above = constants[constants.partition_point(|leaf| leaf.0 < number)..].iter();
        let mut options: SmallVec<[Formula; 8]> = above
            .take_while(|leaf| comparison == Comparison::AtLeast || leaf.0 == number)
            .map(|leaf| leaf.1)
            .collect();
        nodes.steps += options.len();
        options.extend(cubes.into_iter().map(|cube| nodes.and(cube)));
        Some(nodes.or(options))
    }
}
