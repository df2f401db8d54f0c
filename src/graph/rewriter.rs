//! The rewriter, through which nodes are made.
//!
//! It has a *smart constructor* for each kind of node. That brings the operands into a normal form, and gives a
//! constant or a simpler node where that says the same: asked for `2*x = 1`, it gives `false`. So each node is
//! simplified as it is made, whether by the translator, a substitution or a lemma. What takes several assertions to see
//! is left to `preprocess/`.
//!
//! | file | the constructors of |
//! |---|---|
//! | `atoms` | comparisons, divisibilities, `distinct` and quantifiers |
//! | `terms` | `ite`, quotients, remainders, products and gcds |
//! | `operators` | the operators of the input language, in terms of those |
//! | `reals_and_bits` | the operators on reals and bit-vectors, as integers |

mod atoms;
mod operators;
mod reals_and_bits;
mod terms;

use super::arena::Graph;
use super::ite_trees::IteTrees;
use super::node::{Expr, Form, Formula, Shape};
use super::record::{Origin, PassId, Record, RecordMark};
use crate::base::{Context, Set, Stop, Tactic, Tactics};
use crate::term::{MAX_NUMBER_BITS, Uninterpreted};

/// A rule that gives simpler operands with the same gcd, if it knows any. The solver's is in `euclid/`, which depends
/// on this folder, and so it is passed in.
pub type GcdRule = fn(&mut Graph, &[Form; 2]) -> Option<[Form; 2]>;

/// Why a term of the user's gets no node.
pub enum Refusal {
    TooLarge(String),
    Stopped(Stop),
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// Gives `form` back, unless one of its numbers has more than [`MAX_NUMBER_BITS`] bits.
pub fn within_limit(form: Form) -> Result<Form, Refusal> {
    if form.bits() > MAX_NUMBER_BITS {
        return Err(Refusal::TooLarge(format!("a number has more than {MAX_NUMBER_BITS} bits")));
    }
    Ok(form)
}

/// A graph, with what it takes to add to it. Code that only reads nodes is given the [`Graph`] alone.
#[derive(Debug)]
pub struct Rewriter {
    pub graph: Graph,
    /// What was rewritten into what, if a proof is wanted.
    pub record: Record,
    /// What has been worked out about `ite` trees with constant leaves.
    trees: IteTrees,
    gcd_rule: GcdRule,
    tactics: Tactics,
    /// The successes of each tactic since [`Self::report_tactics`].
    successes: [u64; Tactic::ALL.len()],
}

/// The state of a rewriter when a scope opened.
#[derive(Clone, Copy, Debug)]
pub struct RewriterMark {
    nodes: usize,
    record: RecordMark,
}

impl Default for Rewriter {
    fn default() -> Self {
        Self::new(|_, _| None)
    }
}

impl Rewriter {
    /// A rewriter with an empty graph, which tries `gcd_rule` on the operands of each gcd.
    pub fn new(gcd_rule: GcdRule) -> Self {
        Self {
            graph: Graph::default(),
            record: Record::default(),
            trees: IteTrees::default(),
            gcd_rule,
            tactics: Tactics::ALL,
            successes: [0; Tactic::ALL.len()],
        }
    }

    /// A rewriter with the same rules, and an empty graph.
    pub fn blank(&self) -> Self {
        Self::new(self.gcd_rule)
    }

    pub fn use_tactics(&mut self, tactics: Tactics) {
        self.tactics = tactics;
    }

    /// Counts successes of a tactic. The constructors have no context to count in, so the counts wait here.
    fn fired(&mut self, tactic: Tactic, times: u64) {
        self.successes[tactic as usize] += times;
    }

    /// Adds the successes of the tactics to the counters of `cx`.
    pub fn report_tactics(&mut self, cx: &Context) {
        for (tactic, count) in Tactic::ALL.iter().zip(&mut self.successes) {
            cx.add(tactic.counter(), std::mem::take(count));
        }
    }

    /// Calls the constructor of `shape` on new operands, which stand in the order in which a node stores them.
    pub(super) fn rebuild(&mut self, shape: Shape, formulas: &[Formula], forms: Vec<Form>) -> Expr {
        let mut operands = forms.into_iter();
        let mut next = || operands.next().expect("a shape has its number of forms");
        match shape {
            Shape::And => Expr::Bool(self.graph.and(formulas.iter().copied())),
            Shape::Xor => Expr::Bool(self.graph.xor(formulas[0], formulas[1])),
            Shape::BoolIte => Expr::Bool(self.graph.bool_ite(formulas[0], formulas[1], formulas[2])),
            Shape::BoolConstant(_) | Shape::Bit(_) => {
                Expr::Bool(Formula::of(self.graph.intern(shape, &[], [])))
            }
            Shape::NonNegative => Expr::Bool(self.non_negative(next())),
            Shape::Zero => Expr::Bool(self.zero(next())),
            Shape::Divides => Expr::Bool(self.divides(next(), next())),
            Shape::Distinct => Expr::Bool(self.distinct(operands.collect())),
            Shape::Exists => Expr::Bool(self.exists(next().vars().collect(), formulas[0])),
            Shape::Trigger => Expr::Bool(self.trigger(formulas, operands.collect())),
            Shape::Mention => Expr::Bool(self.mention(operands.collect())),
            Shape::IntConstant(_) | Shape::Variable(_) | Shape::Skolem { .. } | Shape::Unit => {
                Expr::Int(Form::var(self.graph.intern(shape, &[], [])))
            }
            Shape::IntIte => Expr::Int(self.int_ite(formulas[0], next(), next())),
            Shape::Quotient => Expr::Int(self.quotient(next(), &next().constant)),
            Shape::Remainder => Expr::Int(self.remainder(next(), next())),
            Shape::Gcd => Expr::Int(self.gcd(next(), next())),
            Shape::Product => Expr::Int(self.product(next(), next())),
            Shape::Cofactor => Expr::Int(self.cofactor(next(), next())),
            Shape::Call(head) => Expr::Int(self.call(head, operands.collect())),
        }
    }

    /// An application of `head`. An operation on reals or bit-vectors is replaced by arithmetic if its arguments allow
    /// that, as when a substitution has made one factor of a real product constant.
    fn call(&mut self, head: Uninterpreted, arguments: Vec<Form>) -> Form {
        if let Uninterpreted::Foreign(operation, result) = head
            && let Some(value) = self.interpret(operation, result, &arguments)
        {
            return value;
        }
        self.graph.call(head, arguments)
    }

    /// The conjuncts of `facts`, which are formulas known to hold. The record learns that the conjuncts hold too.
    pub fn split_facts(&mut self, facts: &[Formula]) -> Vec<Formula> {
        if self.record.is_kept() {
            let mut stack = facts.to_vec();
            let mut seen = Set::default();
            while let Some(fact) = stack.pop() {
                if let Some(parts) = self.graph.as_conjunction(fact)
                    && seen.insert(fact)
                {
                    for &part in parts {
                        self.record.add_fact(part, Origin::Follows(vec![fact]));
                    }
                    stack.extend(parts);
                }
            }
        }
        self.graph.conjuncts(facts)
    }

    /// The conjuncts of `images`, where `images[i]` is what the substitution `pass` has made of `facts[i]`. The record
    /// learns that they hold too.
    pub fn rewritten_facts(&mut self, facts: &[Formula], images: &[Formula], pass: PassId) -> Vec<Formula> {
        for (&before, &after) in facts.iter().zip(images) {
            self.record.add_fact(after, Origin::Rewritten { before, pass });
        }
        self.split_facts(images)
    }

    pub fn mark(&self) -> RewriterMark {
        RewriterMark { nodes: self.graph.len(), record: self.record.mark() }
    }

    /// Removes the nodes that were made since `mark`, and all that is known of them.
    pub fn truncate(&mut self, mark: RewriterMark) {
        self.trees.clear();
        self.graph.truncate(mark.nodes);
        self.record.truncate(mark.record);
    }
}
