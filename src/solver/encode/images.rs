//! What each node of the graph has been encoded as.

use crate::base::{Context, Map, Set, Stop};
use crate::graph::build::Graph;
use crate::graph::node::{Formula, NodeId, Shape};
use crate::lia::Arithmetic;
use crate::num::{Int, Linear, Var};
use crate::sat::{BoolVar, Lit};

#[derive(Clone, Copy, Debug, Default)]
enum Image {
    #[default]
    None,
    /// With whether the clauses exist for using it positively, and negatively.
    Lit(Lit, [bool; 2]),
    /// The arithmetic has its form.
    Integer,
}

#[derive(Clone, Debug)]
enum Undo {
    Image(NodeId),
    Direction(Formula),
    Pin(NodeId),
    Indicator(Lit),
    Quotient(Box<(Linear, Int)>),
    VarSource,
    LitSource,
}

/// What a structural variable of the simplex stands for. Its forms are over earlier ones.
#[derive(Debug)]
pub enum VarSource {
    Node(NodeId),
    Quotient(Linear, Int),
    Choice(Formula, [Linear; 2]),
}

/// What a Boolean variable that is no atom of the simplex stands for.
#[derive(Debug)]
pub enum LitSource {
    Node(NodeId),
    /// That an `ite` of objects equals this branch.
    Branch(NodeId, usize),
}

#[derive(Debug, Default)]
pub struct Images {
    images: Vec<Image>,
    /// The nodes below an encoded quantifier. They have no image until an instance needs one.
    pinned: Set<NodeId>,
    /// For each equation that is used negatively, the literals for the two sides of zero.
    signs: Map<NodeId, [Lit; 2]>,
    /// For each nested `ite` that has one variable, its leaves, each with the literal that makes it the value.
    leaves: Map<NodeId, Vec<(Lit, Linear)>>,
    /// The 0/1 variable for each positive literal that needs one.
    indicators: Map<Lit, Var>,
    quotients: Map<(Linear, Int), Var>,
    /// Formulas that are used, and may still lack their clauses.
    pub wanted: Vec<Formula>,
    trail: Vec<Undo>,
    oracle_nodes: usize,
    /// Only for a proof. Both lists are in order.
    pub keeps_sources: bool,
    var_sources: Vec<(Var, VarSource)>,
    lit_sources: Vec<(BoolVar, LitSource)>,
}

impl Images {
    pub fn record_var_source(&mut self, var: Var, source: impl FnOnce() -> VarSource) {
        if self.keeps_sources {
            self.var_sources.push((var, source()));
            self.trail.push(Undo::VarSource);
        }
    }

    pub fn record_lit_source(&mut self, var: BoolVar, source: LitSource) {
        if self.keeps_sources {
            self.lit_sources.push((var, source));
            self.trail.push(Undo::LitSource);
        }
    }

    pub fn var_source(&self, var: Var) -> &VarSource {
        &self.var_sources[self.var_sources.partition_point(|source| source.0 < var)].1
    }

    pub fn lit_source(&self, var: BoolVar) -> Option<&LitSource> {
        self.lit_sources
            .binary_search_by_key(&var, |source| source.0)
            .ok()
            .map(|place| &self.lit_sources[place].1)
    }

    pub fn knows(&self, node: NodeId) -> bool {
        !matches!(self.images.get(node.index()), None | Some(Image::None))
    }

    /// Whether a node is encoded, or is below a quantifier that is. Such a constant must not get a definition,
    /// because nothing is substituted in what is encoded already, nor in the instances of a quantifier.
    pub fn has_seen(&self, node: NodeId) -> bool {
        self.knows(node) || self.pinned.contains(&node)
    }

    /// Records that the search has seen all the nodes below `quantifier`.
    pub fn pin_below(&mut self, quantifier: NodeId, graph: &Graph, cx: &Context) -> Result<(), Stop> {
        let mut stack: Vec<NodeId> = graph[quantifier].children().collect();
        while let Some(node) = stack.pop() {
            // A walk that stopped half-way would hide the nodes below those that it had pinned.
            cx.spend(2);
            if !self.knows(node) && self.pinned.insert(node) {
                self.trail.push(Undo::Pin(node));
                stack.extend(graph[node].children());
            }
        }
        cx.tick(0)
    }

    /// Whether some encoded node needs the oracle.
    pub fn has_oracle_nodes(&self) -> bool {
        self.oracle_nodes > 0
    }

    /// The literal of a formula that has been encoded.
    pub fn lit(&self, formula: Formula) -> Lit {
        let Image::Lit(lit, _) = self.images[formula.node().index()] else {
            unreachable!("a formula is encoded before it is used")
        };
        lit.signed(formula.is_positive())
    }

    /// Records that a node is encoded: as `lit`, if it is a formula.
    pub fn record(&mut self, node: NodeId, lit: Option<Lit>, graph: &Graph) {
        if self.images.len() < graph.len() {
            self.images.resize(graph.len(), Image::None);
        }
        self.images[node.index()] = lit.map_or(Image::Integer, |lit| Image::Lit(lit, [false; 2]));
        self.oracle_nodes += usize::from(graph[node].needs_oracle());
        self.trail.push(Undo::Image(node));
    }

    /// Records that `formula` has its clauses, and tells whether that is new.
    pub fn complete(&mut self, formula: Formula) -> bool {
        let Image::Lit(_, done) = &mut self.images[formula.node().index()] else { return false };
        let is_new = !std::mem::replace(&mut done[usize::from(!formula.is_positive())], true);
        self.trail.extend(is_new.then_some(Undo::Direction(formula)));
        is_new
    }

    /// The literals for `form >= 0` and `form <= 0`, of an equation that is used negatively.
    pub fn sides(&self, equation: NodeId) -> [Lit; 2] {
        self.signs[&equation]
    }

    pub fn record_sides(&mut self, equation: NodeId, sides: [Lit; 2]) {
        self.signs.insert(equation, sides);
    }

    pub fn leaves(&self, ite: NodeId) -> Option<&[(Lit, Linear)]> {
        self.leaves.get(&ite).map(Vec::as_slice)
    }

    pub fn record_leaves(&mut self, ite: NodeId, leaves: Vec<(Lit, Linear)>) {
        self.leaves.insert(ite, leaves);
    }

    pub fn indicator(&self, lit: Lit) -> Option<Var> {
        self.indicators.get(&lit).copied()
    }

    pub fn record_indicator(&mut self, lit: Lit, var: Var) {
        self.indicators.insert(lit, var);
        self.trail.push(Undo::Indicator(lit));
    }

    pub fn quotient(&self, division: &(Linear, Int)) -> Option<Var> {
        self.quotients.get(division).copied()
    }

    pub fn record_quotient(&mut self, division: (Linear, Int), var: Var) {
        self.quotients.insert(division.clone(), var);
        self.trail.push(Undo::Quotient(Box::new(division)));
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Forgets the encodings made since `mark`, whose variables and clauses the caller removes.
    pub fn truncate(&mut self, mark: usize, graph: &Graph, arithmetic: &mut Arithmetic) {
        self.wanted.clear();
        for undo in self.trail.drain(mark..).rev() {
            match undo {
                Undo::Image(node) => {
                    if let Image::Integer = std::mem::take(&mut self.images[node.index()]) {
                        arithmetic.define(node, None);
                        self.leaves.remove(&node);
                    }
                    self.oracle_nodes -= usize::from(graph[node].needs_oracle());
                }
                Undo::Direction(formula) => {
                    if let Image::Lit(_, done) = &mut self.images[formula.node().index()] {
                        done[usize::from(!formula.is_positive())] = false;
                    }
                    if !formula.is_positive() && graph[formula.node()].shape == Shape::Zero {
                        self.signs.remove(&formula.node());
                    }
                }
                Undo::Pin(node) => _ = self.pinned.remove(&node),
                Undo::Indicator(lit) => _ = self.indicators.remove(&lit),
                Undo::Quotient(key) => _ = self.quotients.remove(&*key),
                Undo::VarSource => _ = self.var_sources.pop(),
                Undo::LitSource => _ = self.lit_sources.pop(),
            }
        }
    }
}
