//! The table of a tree: its leaves, each with the condition under which it is reached. `compare` reads its answers from
//! these.
//!
//! A *tree* is a nest of `ite`s with constant leaves. The table of `ite(a, 1, ite(b, 2, 1))` has the leaf 1 under
//! `a or (not a and not b)`, and the leaf 2 under `not a and b`.
//!
//! A subtree that is shared, or is *scaled* as in `2 * tree + 1`, has a table of its own, and counts as one leaf of the
//! trees above it.
//!
//! The conditions of a tree are often the *cases* of an earlier tree: `pc = 1`, `pc = 2`, and so on. These exclude
//! each other. So in `ite(pc = 1, a, ite(pc = 2, b, c))`, the leaf `b` is reached just where `pc = 2`, and its
//! condition need not deny the case before it. That keeps the table of a long chain linear in size.

use crate::base::{Map, Set};
use crate::graph::arena::Graph;
use crate::graph::node::{Form, Formula, NodeId};
use crate::graph::tuning::{MAX_LIFTED_NODES, MAX_TREE_VALUES};
use crate::num::Int;
use std::collections::{BTreeMap, BTreeSet};

/// A constant leaf, with the condition under which it is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Leaf {
    pub value: i64,
    pub reached: Formula,
}

/// A leaf of the form `a * tree + c`, for a tree that has a table of its own.
#[derive(Debug)]
pub struct Subtree {
    pub form: Form,
    /// The leaf is reached where this holds and the inner tree has none of the `excluded` values.
    pub reached: Formula,
    /// These values are in increasing order.
    pub excluded: Vec<i64>,
}

/// The leaves of one tree. Under any assignment, just one of them is reached.
#[derive(Debug, Default)]
pub struct Table {
    /// The constant leaves in increasing order, with one entry for each value.
    pub leaves: Vec<Leaf>,
    pub subtrees: Vec<Subtree>,
    /// The values of the leaves and the subtrees, in increasing order. The tree has no others, but may not take them
    /// all.
    pub values: Vec<i64>,
}

/// The statement `tree = value`.
#[derive(Clone, Copy)]
struct Case {
    tree: NodeId,
    value: i64,
}

/// Cases of one tree that are false on a path, and are not yet part of its formula.
#[derive(Clone)]
struct Denials {
    tree: NodeId,
    /// Each value, with the formula that says that the tree has it.
    cases: Vec<(i64, Formula)>,
}

/// What is known on the way from the root to one node: `reached` holds, and the `denied` cases do not.
#[derive(Clone)]
struct Path {
    reached: Formula,
    /// A case that `reached` implies.
    fixed: Option<Case>,
    denied: Option<Denials>,
}

impl Path {
    const ROOT: Self = Self { reached: Formula::TRUE, fixed: None, denied: None };
    const IMPOSSIBLE: Self = Self { reached: Formula::FALSE, fixed: None, denied: None };

    /// The value that this path gives to `tree`, if it gives one.
    fn value_of(&self, tree: NodeId) -> Option<i64> {
        self.fixed.filter(|case| case.tree == tree).map(|case| case.value)
    }

    /// Moves the denied cases into `reached`.
    fn spell_out_denials(&mut self, graph: &mut Graph) {
        if let Some(denied) = self.denied.take() {
            let denials = denied.cases.into_iter().map(|(_, formula)| !formula);
            self.reached = graph.and(denials.chain([self.reached]));
        }
    }

    /// Splits this path in two: one on which `formula` holds, and one on which it fails. The formula says `case`.
    fn fork_on_case(mut self, case: Case, formula: Formula, graph: &mut Graph) -> Fork {
        match self.value_of(case.tree) {
            Some(value) if value == case.value => return Fork { holds: self, fails: Self::IMPOSSIBLE },
            Some(_) => return Fork { holds: Self::IMPOSSIBLE, fails: self },
            None => {}
        }
        // A path keeps the denials of only one tree apart from its formula.
        if self.denied.as_ref().is_some_and(|denied| denied.tree != case.tree) {
            self.spell_out_denials(graph);
        }
        let denied = self.denied.get_or_insert(Denials { tree: case.tree, cases: Vec::new() });
        graph.spend(denied.cases.len() / 8);
        if denied.cases.iter().any(|&(value, _)| value == case.value) {
            return Fork { holds: Self::IMPOSSIBLE, fails: self };
        }
        denied.cases.push((case.value, formula));
        // A tree has one value. So where this case holds, the denials of its other cases need not be stated.
        let holds = Self { reached: graph.and([self.reached, formula]), fixed: Some(case), denied: None };
        Fork { holds, fails: self }
    }
}

/// The two paths into the branches of an `ite`.
struct Fork {
    holds: Path,
    fails: Path,
}

/// The tree of a form that is `a * tree + c`.
pub fn tree_of(form: &Form) -> Option<NodeId> {
    if let [(tree, _)] = form.terms() { Some(*tree) } else { None }
}

/// The value of a form `a * tree + c` where its tree has `value`, unless the result does not fit an `i64`.
pub fn value_at(form: &Form, value: i64) -> Option<i64> {
    form.eval_with(|_| Int::from(value)).to_i64()
}

/// The tables that have been made, and the formulas that are known to be cases.
#[derive(Debug, Default)]
pub struct Tables {
    /// The entry is `None` for a tree that was walked in vain: it or a subtree has too many values, or one that does
    /// not fit an `i64`.
    tables: Map<NodeId, Option<Table>>,
    /// For a formula that says that some tree has some value, the latest such tree.
    latest_trees: Map<Formula, NodeId>,
    /// For a formula that says `tree = value`, and that tree, the value.
    cases: Map<(Formula, NodeId), i64>,
    /// About how many nodes have been made for the tables and for the answers from them.
    pub work: usize,
}

/// A case, with a formula that says it.
struct StatedCase {
    case: Case,
    formula: Formula,
}

impl Tables {
    pub fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    /// Takes note that `formula` says `tree = value`.
    pub fn add_case(&mut self, formula: Formula, tree: NodeId, value: i64) {
        self.latest_trees.insert(formula, tree);
        self.cases.insert((formula, tree), value);
    }

    /// The table of a tree that is known to have one.
    pub fn known(&self, tree: NodeId) -> &Table {
        self.tables[&tree].as_ref().expect("the subtrees of a tree with a table have theirs")
    }

    /// The table of `root`, which is made if need be. There is none if `root` is no tree of constants, or has too many
    /// or too large values. No new table is begun once the budget [`MAX_LIFTED_NODES`] is spent.
    pub fn table(&mut self, root: NodeId, graph: &mut Graph) -> Option<&Table> {
        if !self.tables.contains_key(&root)
            && graph.is_tree_of_constants(root)
            && self.work <= MAX_LIFTED_NODES
        {
            for tree in self.trees_to_walk(root, graph) {
                let table = self.walk(tree, graph);
                self.tables.insert(tree, table);
            }
        }
        self.tables.get(&root)?.as_ref()
    }

    /// `root`, and the subtrees below it that still need a table: those that are scaled, or are reached in two ways.
    /// They come in increasing order, so inner trees come first.
    fn trees_to_walk(&self, root: NodeId, graph: &Graph) -> BTreeSet<NodeId> {
        let mut wanted = BTreeSet::from([root]);
        let mut seen = Set::default();
        let mut stack = vec![root];
        while let Some(node) = stack.pop() {
            for branch in graph.forms_of(node) {
                let Some(tree) = tree_of(branch) else { continue };
                if self.tables.contains_key(&tree) {
                    continue;
                }
                let is_new = seen.insert(tree);
                if is_new {
                    stack.push(tree);
                }
                if !is_new || branch.as_var().is_none() {
                    wanted.insert(tree);
                }
            }
        }
        wanted
    }

    /// If `condition` or its negation says `tree = value`, gives that case and whichever of the two formulas says it. A
    /// formula can be a case of several trees, and a tree that `path` knows of is preferred.
    fn as_case(&self, condition: Formula, path: &Path) -> Option<StatedCase> {
        let trees = [
            path.denied.as_ref().map(|denied| denied.tree),
            path.fixed.map(|case| case.tree),
            self.latest_trees.get(&condition).copied(),
            self.latest_trees.get(&!condition).copied(),
        ];
        for tree in trees.into_iter().flatten() {
            for formula in [condition, !condition] {
                if let Some(&value) = self.cases.get(&(formula, tree)) {
                    return Some(StatedCase { case: Case { tree, value }, formula });
                }
            }
        }
        None
    }

    /// The paths into the two branches of an `ite` on `condition`.
    fn fork(&self, condition: Formula, mut path: Path, graph: &mut Graph) -> Fork {
        if let Some(StatedCase { case, formula }) = self.as_case(condition, &path) {
            let fork = path.fork_on_case(case, formula, graph);
            return if formula == condition { fork } else { Fork { holds: fork.fails, fails: fork.holds } };
        }
        path.spell_out_denials(graph);
        let holds = Path { reached: graph.and([path.reached, condition]), ..path.clone() };
        let fails = Path { reached: graph.and([path.reached, !condition]), ..path };
        Fork { holds, fails }
    }

    /// Makes the table of `root`, by following all paths down to the constants and to the subtrees that have been
    /// walked.
    fn walk(&mut self, root: NodeId, graph: &mut Graph) -> Option<Table> {
        let mut leaves = Vec::new();
        let mut subtrees = SubtreePaths::new();
        let mut stack = vec![(Form::var(root), Path::ROOT)];
        while let Some((form, mut path)) = stack.pop() {
            graph.spend(16);
            self.work += 1;
            let Some(tree) = tree_of(&form) else {
                path.spell_out_denials(graph);
                leaves.push(Leaf { value: form.constant.to_i64()?, reached: path.reached });
                continue;
            };
            if !self.tables.contains_key(&tree) {
                let ite = graph.as_ite(tree).expect("a tree is made of `ite`s");
                let branches = [ite.then.clone(), ite.otherwise.clone()];
                let Fork { holds, fails } = self.fork(ite.condition, path, graph);
                for (branch, path) in branches.into_iter().zip([holds, fails]) {
                    if path.reached != Formula::FALSE {
                        stack.push((branch, path));
                    }
                }
            } else if let Some(value) = path.value_of(tree) {
                // The path has fixed the subtree, so here it is a constant.
                path.spell_out_denials(graph);
                leaves.push(Leaf { value: value_at(&form, value)?, reached: path.reached });
            } else {
                // Denied cases of this very subtree are kept as a list of values, and stay out of the formula.
                let mut excluded: Vec<i64> = match path.denied.take_if(|denied| denied.tree == tree) {
                    Some(denied) => denied.cases.into_iter().map(|(value, _)| value).collect(),
                    None => Vec::new(),
                };
                excluded.sort_unstable();
                path.spell_out_denials(graph);
                subtrees.entry((form, excluded)).or_default().push(path.reached);
            }
        }
        self.tabulate(leaves, subtrees, graph)
    }

    /// Joins the paths that lead to the same leaf, and lists the values. It is `None` if there are more than
    /// [`MAX_TREE_VALUES`], if one does not fit an `i64`, or if a subtree has no table.
    fn tabulate(
        &mut self,
        mut leaves: Vec<Leaf>,
        subtrees: SubtreePaths,
        graph: &mut Graph,
    ) -> Option<Table> {
        let mut table = Table::default();
        leaves.sort_unstable();
        for equals in leaves.chunk_by(|a, b| a.value == b.value) {
            let value = equals[0].value;
            let reached = graph.or(equals.iter().map(|leaf| leaf.reached));
            if reached != Formula::FALSE {
                table.leaves.push(Leaf { value, reached });
                table.values.push(value);
            }
        }
        for ((form, excluded), paths) in subtrees {
            let inner_values = &self.tables[&tree_of(&form)?].as_ref()?.values;
            graph.spend(inner_values.len());
            self.work += inner_values.len() / 16;
            for value in inner_values {
                if excluded.binary_search(value).is_err() {
                    table.values.push(value_at(&form, *value)?);
                }
            }
            table.subtrees.push(Subtree { form, reached: graph.or(paths), excluded });
        }
        table.values.sort();
        table.values.dedup();
        (table.values.len() <= MAX_TREE_VALUES).then_some(table)
    }
}

/// For a subtree's form and the values that are excluded there, the conditions of the paths that lead to it.
type SubtreePaths = BTreeMap<(Form, Vec<i64>), Vec<Formula>>;
