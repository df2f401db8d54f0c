//! From the graph to clauses and arithmetic atoms.
//!
//! A node gets a literal or a linear form first. Clauses follow only for the directions in which it is
//! used (Plaisted and Greenbaum), so a true literal implies its formula wherever that matters.

use super::graph::{Formula, Graph, NodeId, Shape};
use crate::base::{Context, Map, Stop};
use crate::lia::Arithmetic;
use crate::num::{Int, Linear, Var};
use crate::sat::{Lit, Sat};
use smallvec::SmallVec;

/// An `ite` is written as a shared part plus a variable only while that part is short.
const MAX_SHARED_TERMS: usize = 12;

#[derive(Clone, Debug, Default)]
enum Image {
    #[default]
    None,
    /// With whether the clauses exist for using it positively, and negatively.
    Lit(Lit, [bool; 2]),
    Form(Box<Linear>),
}

#[derive(Clone, Debug)]
enum Undo {
    Image(NodeId),
    Direction(Formula),
    Indicator(Lit),
    Quotient(Box<(Linear, Int)>),
}

#[derive(Debug, Default)]
pub struct Encoder {
    pub sat: Sat,
    pub arithmetic: Arithmetic,
    images: Vec<Image>,
    /// The 0/1 variable for each positive literal that needs one.
    indicators: Map<Lit, Var>,
    quotients: Map<(Linear, Int), Var>,
    /// Formulas that are used, and may still lack their clauses.
    wanted: Vec<Formula>,
    trail: Vec<Undo>,
    /// The encoded calls, oldest first.
    pub calls: Vec<NodeId>,
    /// How many encoded nodes need the oracle.
    pub oracle_nodes: usize,
}

impl Encoder {
    pub fn knows(&self, node: NodeId) -> bool {
        !matches!(self.images.get(node.index()), None | Some(Image::None))
    }

    /// The literal of a formula that has been encoded.
    pub fn lit(&self, formula: Formula) -> Lit {
        match self.images.get(formula.node().index()) {
            Some(Image::Lit(lit, _)) => lit.signed(formula.is_positive()),
            _ => Lit::FALSE,
        }
    }

    /// A form over encoded nodes, in the simplex's variables.
    pub fn form(&self, form: &Linear) -> Linear {
        let nothing = Linear::default();
        form.compose(
            |node| if let Image::Form(form) = &self.images[node.index()] { &**form } else { &nothing },
        )
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Forgets the encodings made since `mark`, whose variables and clauses the caller removes.
    pub fn truncate(&mut self, mark: usize, graph: &Graph) {
        self.wanted.clear();
        for undo in self.trail.drain(mark..).rev() {
            match undo {
                Undo::Image(node) => {
                    self.images[node.index()] = Image::None;
                    self.calls.pop_if(|call| *call == node);
                    self.oracle_nodes -= usize::from(graph[node].needs_oracle());
                }
                Undo::Direction(formula) => {
                    if let Image::Lit(_, done) = &mut self.images[formula.node().index()] {
                        done[usize::from(!formula.is_positive())] = false;
                    }
                }
                Undo::Indicator(lit) => _ = self.indicators.remove(&lit),
                Undo::Quotient(key) => _ = self.quotients.remove(&*key),
            }
        }
    }

    pub fn clause(&mut self, lits: &[Lit]) {
        self.sat.add_clause(lits, &mut self.arithmetic);
    }

    /// The literal for `form >= 0`, over the simplex's variables.
    pub fn atom(&mut self, form: Linear, cx: &Context) -> Lit {
        self.arithmetic.non_negative(form, &mut self.sat, cx)
    }

    /// A literal that implies `formula`, once [`Self::finish`] has run.
    pub fn implying(&mut self, formula: Formula, graph: &Graph, cx: &Context) -> Result<Lit, Stop> {
        self.introduce(formula.node(), graph, cx)?;
        self.wanted.push(formula);
        Ok(self.lit(formula))
    }

    /// Gives a node and all below it their images.
    pub fn introduce(&mut self, root: NodeId, graph: &Graph, cx: &Context) -> Result<(), Stop> {
        if self.images.len() < graph.len() {
            self.images.resize(graph.len(), Image::None);
        }
        let mut stack: SmallVec<[NodeId; 16]> = SmallVec::from_slice(&[root]);
        while let Some(&node) = stack.last() {
            let waiting = stack.len();
            if !self.knows(node) {
                cx.tick(16)?;
                stack.extend(graph[node].children().filter(|&child| !self.knows(child)));
                if stack.len() > waiting {
                    continue;
                }
                self.images[node.index()] = self.image_of(node, graph, cx);
                self.oracle_nodes += usize::from(graph[node].needs_oracle());
                self.trail.push(Undo::Image(node));
            }
            stack.pop();
        }
        Ok(())
    }

    fn image_of(&mut self, id: NodeId, graph: &Graph, cx: &Context) -> Image {
        let node = &graph[id];
        let lit = |lit: Lit| Image::Lit(lit, [false; 2]);
        let form = match node.shape {
            Shape::And if node.formulas.is_empty() => return lit(Lit::TRUE),
            Shape::NonNegative => return lit(self.atom(self.form(&node.forms[0]), cx)),
            Shape::Divides if !node.needs_oracle() => {
                let remainder = self.remainder(self.form(&node.forms[1]), &node.forms[0].constant, cx);
                return lit(self.atom(-remainder, cx));
            }
            Shape::And
            | Shape::Xor
            | Shape::BoolIte
            | Shape::BoolConstant(_)
            | Shape::Bit(_)
            | Shape::Zero
            | Shape::Divides => {
                return lit(self.sat.new_var().lit(true));
            }
            Shape::IntIte => self.int_ite(id, graph, cx),
            Shape::Quotient => self.quotient(self.form(&node.forms[0]), &node.forms[1].constant, cx),
            Shape::Remainder if !node.needs_oracle() => {
                self.remainder(self.form(&node.forms[0]), &node.forms[1].constant, cx)
            }
            Shape::IntConstant(_) | Shape::Call(_) | Shape::Remainder | Shape::Gcd => {
                let value = Linear::var(self.arithmetic.new_var());
                if node.needs_oracle() {
                    self.require(value.clone(), cx);
                }
                match node.shape {
                    Shape::Remainder => self.require(self.form(&node.forms[1]) - &value - 1, cx),
                    Shape::Call(_) => self.calls.push(id),
                    _ => {}
                }
                value
            }
        };
        Image::Form(Box::new(form))
    }

    fn require(&mut self, non_negative: Linear, cx: &Context) {
        let atom = self.atom(non_negative, cx);
        self.clause(&[atom]);
    }

    fn quotient(&mut self, dividend: Linear, divisor: &Int, cx: &Context) -> Linear {
        let key = (dividend, divisor.clone());
        if let Some(&var) = self.quotients.get(&key) {
            return Linear::var(var);
        }
        let var = self.arithmetic.new_var();
        let remainder = key.0.combine(&Int::ONE, &-divisor, &Linear::var(var));
        self.require(-&remainder + divisor - 1, cx);
        self.require(remainder, cx);
        self.quotients.insert(key.clone(), var);
        self.trail.push(Undo::Quotient(Box::new(key)));
        Linear::var(var)
    }

    fn remainder(&mut self, dividend: Linear, divisor: &Int, cx: &Context) -> Linear {
        dividend.combine(&Int::ONE, &-divisor, &self.quotient(dividend.clone(), divisor, cx))
    }

    /// A form that is 1 where `lit` holds, and otherwise 0.
    fn indicator(&mut self, lit: Lit, cx: &Context) -> Linear {
        let positive = lit.var().lit(true);
        let var = self.indicators.get(&positive).copied().unwrap_or_else(|| {
            let var = self.arithmetic.new_var();
            self.require(Linear::var(var), cx);
            self.require(-Linear::var(var) + &Int::ONE, cx);
            let is_one = self.atom(Linear::var(var) - 1, cx);
            self.clause(&[!positive, is_one]);
            self.clause(&[positive, !is_one]);
            self.indicators.insert(positive, var);
            self.trail.push(Undo::Indicator(positive));
            var
        });
        if lit.is_positive() { Linear::var(var) } else { -Linear::var(var) + &Int::ONE }
    }

    /// Factors out what the branches share, which keeps their congruences visible to the simplex.
    fn int_ite(&mut self, id: NodeId, graph: &Graph, cx: &Context) -> Linear {
        let node = &graph[id];
        let (condition, then, otherwise) =
            (self.lit(node.formulas[0]), self.form(&node.forms[0]), self.form(&node.forms[1]));
        self.wanted.extend([node.formulas[0], !node.formulas[0]]);
        let difference = &then - &otherwise;
        if difference.is_constant() && then.len() < MAX_SHARED_TERMS {
            return otherwise.combine(&Int::ONE, &difference.constant, &self.indicator(condition, cx));
        }
        let is_shared =
            |(var, a): &&(Var, Int)| then.len() <= MAX_SHARED_TERMS && otherwise.coefficient(*var) == Some(a);
        let mut shared = Linear::new(then.terms().iter().filter(is_shared).cloned().collect(), Int::ZERO);
        let scale = (&then - &shared).stride().gcd(&difference.content()).max(Int::ONE);
        shared.constant = then.constant.modulo(&scale);
        let value = shared + &(&Linear::var(self.arithmetic.new_var()) * &scale);
        for (branch, skipped) in [(then, !condition), (otherwise, condition)] {
            for form in [&value - &branch, branch - &value] {
                let atom = self.atom(form, cx);
                self.clause(&[skipped, atom]);
            }
        }
        if let Some([least, .., greatest]) = graph.leaves.get(&id).map(|leaves| &leaves[..]) {
            self.require(value.clone() - &Int::from(*least), cx);
            self.require(-&value + &Int::from(*greatest), cx);
        }
        value
    }

    /// Adds the clauses that the formulas handed out so far still lack.
    pub fn finish(&mut self, graph: &Graph, cx: &Context) -> Result<(), Stop> {
        while let Some(formula) = self.wanted.pop() {
            let Image::Lit(_, done) = &mut self.images[formula.node().index()] else { continue };
            if !std::mem::replace(&mut done[usize::from(!formula.is_positive())], true) {
                self.trail.push(Undo::Direction(formula));
                self.add_direction(formula, graph, cx);
                cx.tick(16)?;
            }
        }
        Ok(())
    }

    /// Adds the clause that `formula` implies one of `options`.
    fn implies(&mut self, formula: Formula, options: impl IntoIterator<Item = Formula>) {
        let first = self.wanted.len();
        self.wanted.extend(options);
        let lits: SmallVec<[Lit; 8]> =
            self.wanted[first..].iter().chain([&!formula]).map(|&option| self.lit(option)).collect();
        self.clause(&lits);
    }

    fn add_direction(&mut self, formula: Formula, graph: &Graph, cx: &Context) {
        let (node, holds) = (&graph[formula.node()], formula.is_positive());
        match (node.shape, &node.formulas[..]) {
            (Shape::And, all) if holds => all.iter().for_each(|&operand| self.implies(formula, [operand])),
            (Shape::And, all) => self.implies(formula, all.iter().map(|&operand| !operand)),
            (Shape::Xor, &[a, b]) => [true, false]
                .into_iter()
                .for_each(|sign| self.implies(formula, [a.signed(sign), b.signed(sign == holds)])),
            (Shape::BoolIte, &[condition, then, otherwise]) => {
                let (then, otherwise) = (then.signed(holds), otherwise.signed(holds));
                [[!condition, then], [condition, otherwise], [then, otherwise]]
                    .into_iter()
                    .for_each(|options| self.implies(formula, options));
            }
            (Shape::Zero, _) => {
                let (own, [at_least, at_most]) = (self.lit(formula), self.sides(&node.forms[0], cx));
                if holds {
                    self.clause(&[!own, at_least]);
                    self.clause(&[!own, at_most]);
                } else {
                    self.clause(&[!own, !at_least, !at_most]);
                }
            }
            _ => {}
        }
    }

    /// The literals for `form >= 0` and `form <= 0`, where the form is over encoded nodes.
    pub fn sides(&mut self, form: &Linear, cx: &Context) -> [Lit; 2] {
        let form = self.form(form);
        [form.clone(), -form].map(|side| self.atom(side, cx))
    }
}
