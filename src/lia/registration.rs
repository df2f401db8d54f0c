//! What each integer term and atom of the graph is to linear arithmetic.
//!
//! The encoder shows each node to this file once, after its children. The simplex knows only sums of its own unknowns,
//! the *structural* variables, whose type is [`Column`]. So each term is *lowered*: rewritten as a form over those,
//! with clauses that tie them to its meaning. Below, `k` is a number, and a *call* applies an uninterpreted function.
//!
//! | node | is lowered to | with the clauses |
//! |---|---|---|
//! | a constant, a call | a new variable | its bounds, if it is a truth value or a bit-vector |
//! | `floor(t / k)` | a new variable `q` | `0 <= t - k*q < k` |
//! | `t mod k` | `t - k*q`, with that same `q` | |
//! | `ite(c, a, b)` | a new variable `v` | `c => v = a` and `not c => v = b` |
//! | a gcd, a product, `t mod d` for a variable `d` | a new variable | some bounds; another theory does the rest |
//!
//! The atom `f >= 0` becomes a bound on one variable of the simplex (`atoms.rs`), and `f = 0` is tied to the two atoms
//! `f >= 0` and `f <= 0`.

use super::simplex::Column;
use super::solver::LinearSolver;
use super::tuning::MAX_SHARED_SUMMANDS;
use crate::base::{IdVec, Map};
use crate::graph::{Form, Formula, Ite, NodeId, View};
use crate::num::{Int, Linear};
use crate::sat::{BoolVar, Lit};
use crate::theory::{Encoding, EquationSides, IteLeaf};

/// What a structural variable stands for. It is kept only for a proof. Its forms are over earlier variables.
#[derive(Clone, Debug)]
pub enum ColumnSource {
    Node(NodeId),
    /// `floor(dividend / divisor)`.
    Quotient {
        dividend: Linear<Column>,
        divisor: Int,
    },
    Ite {
        condition: Formula,
        then: Linear<Column>,
        otherwise: Linear<Column>,
    },
}

/// What a term is lowered to. Most terms are one variable, and that takes no allocation.
#[derive(Clone, Debug, Default)]
enum Lowered {
    #[default]
    NotYet,
    Column(Column),
    Form(Box<Linear<Column>>),
}

/// The operands of `floor(dividend / divisor)`, under which its variable is looked up.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Division {
    dividend: Linear<Column>,
    divisor: Int,
}

/// One addition to a [`Lowering`], which is taken back at the `pop` of the scope that made it.
#[derive(Debug)]
enum Change {
    Lowered(NodeId),
    Quotient(Box<Division>),
    Indicator(BoolVar),
    Source,
}

/// The forms that the terms have been lowered to.
#[derive(Debug, Default)]
pub struct Lowering {
    terms: IdVec<NodeId, Lowered>,
    /// The variable of each quotient. A `div` and a `mod` of the same operands share it.
    quotients: Map<Division, Column>,
    /// For a Boolean variable, the variable that is 1 where it is true and 0 elsewhere, if one was needed.
    indicators: Map<BoolVar, Column>,
    /// What each structural variable stands for, in increasing order of the variables. It is empty unless a proof is
    /// wanted.
    sources: Vec<(Column, ColumnSource)>,
    changes: Vec<Change>,
}

impl Lowering {
    /// Rewrites `form` over structural variables. Each of its terms must have been registered.
    pub fn lower(&self, form: &Form) -> Linear<Column> {
        let mut summands = Vec::with_capacity(form.len());
        let mut constant = form.constant.clone();
        for (term, a) in form.terms() {
            match &self.terms[*term] {
                Lowered::Column(column) => summands.push((*column, a.clone())),
                Lowered::Form(lowered) => {
                    summands.extend(lowered.terms().iter().map(|(column, b)| (*column, a * b)));
                    constant.add_product(a, &lowered.constant);
                }
                Lowered::NotYet => unreachable!("a term is registered before it is used"),
            }
        }
        Linear::new(summands, constant)
    }

    /// The value of `term`, if it is lowered, where `value` gives those of the structural variables.
    pub fn value(&self, term: NodeId, value: impl Fn(Column) -> Int) -> Option<Int> {
        match self.terms.get(term)? {
            Lowered::NotYet => None,
            Lowered::Column(column) => Some(value(*column)),
            Lowered::Form(form) => Some(form.eval_with(value)),
        }
    }

    /// What the structural variable `column` stands for. A proof must be wanted, or nothing was recorded.
    pub fn source(&self, column: Column) -> &ColumnSource {
        let (_, source) = &self.sources[self.sources.partition_point(|&(known, _)| known < column)];
        source
    }

    /// Records that `term` is lowered to `form`.
    fn insert(&mut self, term: NodeId, form: Linear<Column>) {
        self.terms.grow_to(term.index() + 1, Lowered::default);
        self.terms[term] = match form.as_var() {
            Some(column) => Lowered::Column(column),
            None => Lowered::Form(Box::new(form)),
        };
        self.changes.push(Change::Lowered(term));
    }

    /// The number of changes so far, to come back to with [`Self::truncate`].
    pub fn mark(&self) -> usize {
        self.changes.len()
    }

    /// Takes back the changes since `mark`.
    pub fn truncate(&mut self, mark: usize) {
        for change in self.changes.drain(mark..) {
            match change {
                Change::Lowered(term) => self.terms[term] = Lowered::NotYet,
                Change::Quotient(division) => {
                    self.quotients.remove(&*division);
                }
                Change::Indicator(var) => {
                    self.indicators.remove(&var);
                }
                Change::Source => {
                    self.sources.pop();
                }
            }
        }
    }
}

/// All that it takes to register one node.
pub struct Registration<'a, 'e> {
    pub lowering: &'a mut Lowering,
    pub solver: &'a mut LinearSolver,
    pub encoding: &'a mut Encoding<'e>,
}

impl Registration<'_, '_> {
    /// Lowers `node` if it is an integer term, and gives it a literal if it is an atom that is one bound.
    pub fn register(&mut self, node: NodeId) {
        let view = self.encoding.graph.view(node);
        // The theories of these nodes rule out the cheaper solver for atoms `y - x <= c` (`on_graph.rs`). Their lemmas
        // have other shapes, and they may ask to move equal terms apart, which only the simplex can do.
        if matches!(
            view,
            View::Call { .. } | View::Distinct(_) | View::Product { .. } | View::Cofactor { .. }
        ) {
            self.solver.require_simplex();
        }
        // An array, or a value of a datatype or of a declared sort, has no arithmetic.
        if self.encoding.graph.is_object(node) {
            return;
        }
        let lowered = match view {
            View::NonNegative(form) => {
                let atom = self.atom(self.lowering.lower(form));
                return self.encoding.map.set_literal(node, atom);
            }
            View::Divides { divisor, multiple } => {
                return self.register_divisibility(node, divisor, multiple);
            }
            View::IntConstant(_) | View::Skolem | View::Call { .. } => self.unknown_of_its_sort(node),
            View::IntIte(ite) => self.ite(node, ite),
            View::Quotient { dividend, divisor } => self.quotient(self.lowering.lower(dividend), divisor),
            View::Remainder { dividend, modulus } => match modulus.as_constant() {
                Some(modulus) => self.remainder(self.lowering.lower(dividend), modulus),
                None => {
                    // The modulus is always positive, so `0 <= own < modulus`.
                    let own = self.unknown_at_least(node, 0);
                    self.require(self.lowering.lower(modulus) - &own - 1);
                    own
                }
            },
            // This is the positive integer by which reals are scaled.
            View::Unit => self.unknown_at_least(node, 1),
            View::Gcd { .. } => self.unknown_at_least(node, 0),
            // A square is never negative.
            View::Product { left, right } if left == right => self.unknown_at_least(node, 0),
            View::Product { .. } | View::Cofactor { .. } => self.unknown(node),
            View::Variable(_) => unreachable!("a variable occurs only below its quantifier"),
            // An equation gets its clauses in `register_use`. The other formulas are not arithmetic's.
            View::Zero(_)
            | View::Distinct(_)
            | View::And(_)
            | View::Xor { .. }
            | View::BoolIte(_)
            | View::BoolConstant(_)
            | View::Bit { .. }
            | View::Exists(_)
            | View::Trigger { .. }
            | View::Mention(_) => return,
        };
        self.lowering.insert(node, lowered);
    }

    /// Gives a literal to the atom `k | t + c`, "`k` divides `t + c`", if `k` is a number that divides `c`. The atom is
    /// then the one bound `t mod k <= 0`. Any other number is left to [`Self::register_use`], and a variable divisor to
    /// the theory of divisibility.
    fn register_divisibility(&mut self, node: NodeId, divisor: &Form, multiple: &Form) {
        if let Some(modulus) = divisor.as_constant()
            && modulus.divides(&multiple.constant)
        {
            let remainder = self.remainder(self.lowering.lower(&multiple.homogeneous()), modulus);
            let atom = self.atom(-remainder);
            self.encoding.map.set_literal(node, atom);
        }
    }

    /// Adds the clauses that make the literal of `formula` imply what it says, if it takes two bounds to say it. Those
    /// are the equations between integers, and the divisibilities by a number that are not one bound. Each sign of an
    /// atom comes here separately, when it is first used.
    pub fn register_use(&mut self, formula: Formula) {
        let graph = self.encoding.graph;
        let view = graph.view(formula.node());
        if let View::Zero(form) = view
            && !graph.is_over_objects(form)
        {
            let sides = self.equation(formula, self.lowering.lower(form));
            // The final checks will ask whether the search has chosen `form < 0` or `form > 0`.
            if !formula.is_positive() {
                self.encoding.map.set_sides(formula.node(), sides);
            }
        } else if let View::Divides { divisor, multiple } = view
            && let Some(modulus) = divisor.as_constant()
            && !modulus.divides(&multiple.constant)
        {
            // `k | t + c` is `t mod k = (-c) mod k`. The atoms for all `c` are then bounds on the one form `t mod k`,
            // so unit propagation alone finds that they exclude each other.
            let remainder = self.remainder(self.lowering.lower(&multiple.homogeneous()), modulus);
            self.equation(formula, remainder - &(-&multiple.constant).modulo(modulus));
        }
    }

    /// Adds the clauses of a formula that says `form = 0`, or of one that denies it. Gives the literals of the two
    /// inequalities.
    ///
    /// ```text
    /// form = 0   =>  form >= 0  and  form <= 0
    /// form != 0  =>  not form >= 0  or  not form <= 0
    /// ```
    fn equation(&mut self, formula: Formula, form: Linear<Column>) -> EquationSides {
        let own = self.encoding.map.lit(formula);
        let at_least = self.atom(form.clone());
        let at_most = self.atom(-form);
        if formula.is_positive() {
            self.encoding.add_clause(&[!own, at_least]);
            self.encoding.add_clause(&[!own, at_most]);
        } else {
            self.encoding.add_clause(&[!own, !at_least, !at_most]);
        }
        EquationSides { at_least, at_most }
    }

    /// The literal for `form >= 0`.
    fn atom(&mut self, form: Linear<Column>) -> Lit {
        self.solver.non_negative(form, self.encoding.sat, self.encoding.cx)
    }

    /// Asserts `form >= 0`.
    fn require(&mut self, form: Linear<Column>) {
        let atom = self.atom(form);
        self.encoding.add_clause(&[atom]);
    }

    /// Adds `condition => left = right`.
    fn require_equal_if(&mut self, condition: Lit, left: &Linear<Column>, right: &Linear<Column>) {
        for difference in [left - right, right - left] {
            let atom = self.atom(difference);
            self.encoding.add_clause(&[!condition, atom]);
        }
    }

    /// A new structural variable. `source` is called only if a proof is wanted.
    fn new_column(&mut self, source: impl FnOnce() -> ColumnSource) -> Column {
        let column = self.solver.new_var(self.encoding.cx);
        if self.encoding.map.keeps_sources() {
            self.lowering.sources.push((column, source()));
            self.lowering.changes.push(Change::Source);
        }
        column
    }

    /// A new variable for a term that linear arithmetic does not look into.
    fn unknown(&mut self, term: NodeId) -> Linear<Column> {
        Linear::var(self.new_column(|| ColumnSource::Node(term)))
    }

    /// A new variable for a term of which linear arithmetic knows only that it is at least `least`.
    fn unknown_at_least(&mut self, term: NodeId, least: i64) -> Linear<Column> {
        let own = self.unknown(term);
        self.require(own.clone() - least);
        own
    }

    /// A new variable for a constant or a call. If that stands for a truth value or a bit-vector, the variable is kept
    /// between 0 and its greatest value.
    fn unknown_of_its_sort(&mut self, term: NodeId) -> Linear<Column> {
        let own = self.unknown(term);
        if let Some(greatest) = self.encoding.graph.greatest_value(term) {
            // The theory of equality needs a literal for a term that is 0 or 1, to apply congruence to predicates.
            if greatest.is_one() && self.encoding.graph.needs_congruence_closure() {
                let is_one = self.atom(own.clone() - 1);
                self.encoding.map.set_truth(term, is_one);
            }
            self.require(own.clone());
            self.require(-&own + &greatest);
        }
        own
    }

    /// The variable `q` with `0 <= dividend - divisor * q < divisor`. It is made, with those two bounds, if it is new.
    fn quotient(&mut self, dividend: Linear<Column>, divisor: &Int) -> Linear<Column> {
        let division = Division { dividend, divisor: divisor.clone() };
        if let Some(&known) = self.lowering.quotients.get(&division) {
            return Linear::var(known);
        }
        let source =
            || ColumnSource::Quotient { dividend: division.dividend.clone(), divisor: divisor.clone() };
        let quotient = self.new_column(source);
        let remainder = division.dividend.combine(&Int::ONE, &-divisor, &Linear::var(quotient));
        self.require(-&remainder + divisor - 1);
        self.require(remainder);
        self.lowering.quotients.insert(division.clone(), quotient);
        self.lowering.changes.push(Change::Quotient(Box::new(division)));
        Linear::var(quotient)
    }

    /// `dividend - divisor * floor(dividend / divisor)`.
    fn remainder(&mut self, dividend: Linear<Column>, divisor: &Int) -> Linear<Column> {
        dividend.combine(&Int::ONE, &-divisor, &self.quotient(dividend.clone(), divisor))
    }

    /// A form that is 1 where `formula` holds, and 0 elsewhere.
    fn indicator(&mut self, formula: Formula) -> Linear<Column> {
        let lit = self.encoding.map.lit(formula);
        let column = match self.lowering.indicators.get(&lit.var()) {
            Some(&known) => known,
            // Both signs share one indicator, which is made for the formula of the positive literal.
            None => self.new_indicator(lit.var(), formula.signed(lit.is_positive())),
        };
        if lit.is_positive() { Linear::var(column) } else { -Linear::var(column) + &Int::ONE }
    }

    /// A variable `v` with `0 <= v <= 1` and `var <=> v >= 1`, where `var` stands for `condition`.
    fn new_indicator(&mut self, var: BoolVar, condition: Formula) -> Column {
        let column = self.new_column(|| ColumnSource::Ite {
            condition,
            then: Linear::number(1),
            otherwise: Linear::number(0),
        });
        self.require(Linear::var(column));
        self.require(-Linear::var(column) + &Int::ONE);
        let is_one = self.atom(Linear::var(column) - 1);
        self.encoding.add_clause(&[var.lit(false), is_one]);
        self.encoding.add_clause(&[var.lit(true), !is_one]);
        self.lowering.indicators.insert(var, column);
        self.lowering.changes.push(Change::Indicator(var));
        column
    }

    /// Lowers an `ite`. What its branches have in common is factored out, so that the simplex can see it without
    /// knowing the condition: `ite(c, x + 4*y + 1, x + 2*z + 3)` is `x + 1 + 2 * ite(c, 2*y, z + 1)`.
    fn ite(&mut self, node: NodeId, ite: Ite<&Form>) -> Linear<Column> {
        if let Some(leaves) = self.encoding.map.leaves(node) {
            return self.nested_ite(node, leaves.to_vec());
        }
        let holds = self.encoding.use_formula(ite.condition);
        let fails = self.encoding.use_formula(!ite.condition);
        let then = self.lowering.lower(ite.then);
        let otherwise = self.lowering.lower(ite.otherwise);
        let difference = &then - &otherwise;
        // `ite(c, t + k, t)` is `t + k * ite(c, 1, 0)`, so all such `ite`s on `c` share one variable. A long `t` is not
        // worth copying into every use.
        if difference.is_constant() && then.len() < MAX_SHARED_SUMMANDS {
            return otherwise.combine(&Int::ONE, &difference.constant, &self.indicator(ite.condition));
        }
        // The result is `shared + scale * inner`. The scale is the greatest number that divides what is left of both
        // branches, once `shared` has a suitable constant. It is 1 if that would be 0.
        let mut shared = shared_summands(&then, &otherwise);
        let scale = (&then - &shared).stride().gcd(&difference.content()).max(Int::ONE);
        shared.constant = then.constant.modulo(&scale);
        let inner = self.new_column(|| ColumnSource::Ite {
            condition: ite.condition,
            then: (&then - &shared).div_exact(&scale),
            otherwise: (&otherwise - &shared).div_exact(&scale),
        });
        let own = shared + &(&Linear::var(inner) * &scale);
        self.require_equal_if(holds, &own, &then);
        self.require_equal_if(fails, &own, &otherwise);
        self.bound_by_leaves(node, &own);
        own
    }

    /// Lowers a tree of `ite`s to one variable, which equals the leaf that the conditions lead to. The variable gets no
    /// source, since trees are not encoded this way when a proof is wanted.
    fn nested_ite(&mut self, node: NodeId, leaves: Vec<IteLeaf>) -> Linear<Column> {
        let own = Linear::var(self.solver.new_var(self.encoding.cx));
        for leaf in leaves {
            self.require_equal_if(leaf.is_reached, &own, &self.lowering.lower(&leaf.value));
        }
        self.bound_by_leaves(node, &own);
        own
    }

    /// Asserts that an `ite` whose leaves are all constants lies between the least and the greatest of them. The
    /// simplex then knows its range before any condition is decided.
    fn bound_by_leaves(&mut self, ite: NodeId, own: &Linear<Column>) {
        if let Some(range) = self.encoding.graph.leaf_range(&Form::var(ite)) {
            self.require(own.clone() - range.least);
            self.require(-own + &Int::from(range.greatest));
        }
    }
}

/// The summands that both branches have. It gives none if `then` has more than [`MAX_SHARED_SUMMANDS`], since a long
/// sum is not worth copying into every use.
fn shared_summands(then: &Linear<Column>, otherwise: &Linear<Column>) -> Linear<Column> {
    if then.len() > MAX_SHARED_SUMMANDS {
        return Linear::default();
    }
    let shared = then.terms().iter().filter(|(column, a)| otherwise.coefficient(*column) == Some(a));
    Linear::new(shared.cloned().collect(), Int::ZERO)
}
