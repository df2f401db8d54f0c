//! Removing the products of a conjunction, and turning a model of what is left into a model of the conjunction. What is
//! left is the *relaxation*. It is for the *oracle*, the complete procedure for divisibility. `attempts.rs` calls this.
//!
//! A *witness* is a variable `k` that occurs only as `p * k` for one polynomial `p`, its *cofactor*, and in bounds of
//! its own. Then `p * k` is just some multiple of `p`. Here each constraint is held as a *fact*, a statement about
//! polynomials.
//!
//! ```text
//! b = m + 1,  m = a*k       is the conjunction, in which `m` names the product;
//! b = a*k + 1               after `m` is substituted away;
//! b = k + 1,  a | k         after the witness is divided out: its variable `k` now stands for `a*k`.
//! ```
//!
//! Both kinds of removal are recorded, and are undone on a model in reverse order.

use super::signs::{Bound, Witness, decide_by_signs, linear};
use crate::base::{Context, IdVec, Map, Reasons, Stop, handle};
use crate::divisibility::{Resolution, System};
use crate::lia::Constraint;
use crate::nonlinear::prover::polynomials::{Fact, SolvedForm, as_polynomials, solved_forms};
use crate::nonlinear::prover::tuning::{MAX_DEGREE, MAX_TERMS};
use crate::num::{Collected, Int, Linear, Monomial, Poly, Var};
use crate::theory::{Predicate, TaggedPredicate};

handle! {
    /// A fact of a relaxation. It keeps its number when it is rewritten.
    FactId
}

/// How a variable of the conjunction was removed.
enum Removal {
    Substituted(SolvedForm),
    DividedOut(Witness),
}

/// A conjunction with no product, which has a model exactly if the original conjunction does. It has the same
/// variables.
pub struct Relaxation {
    vars: usize,
    facts: IdVec<FactId, Fact>,
    /// For each variable, the facts that have ever mentioned it, perhaps more than once.
    mentions: IdVec<Var, Vec<FactId>>,
    /// The fact `goal >= 0`, if some form is to take arbitrarily large values. As a fact, it is rewritten with the
    /// rest.
    goal: Option<FactId>,
    /// The removals so far, oldest first.
    removals: Vec<Removal>,
}

impl Relaxation {
    /// The relaxation of `constraints` over `vars` variables, or `None` if some product cannot be removed. `goal` is a
    /// form that is to take arbitrarily large values, if there is one.
    pub fn new(
        vars: usize,
        constraints: &[TaggedPredicate],
        goal: Option<&Linear>,
        cx: &Context,
    ) -> Result<Option<Self>, Stop> {
        let mut relaxation = Self {
            vars,
            facts: IdVec::default(),
            mentions: IdVec::from(vec![Vec::new(); vars]),
            goal: None,
            removals: Vec::new(),
        };
        for Fact { claim, reasons } in as_polynomials(constraints) {
            cx.tick(16)?;
            relaxation.add(claim, reasons);
        }
        if let Some(goal) = goal {
            cx.tick(16)?;
            relaxation.goal = Some(relaxation.add(Predicate::NonNegative(goal.into()), Reasons::none()));
        }
        relaxation.equate_meeting_bounds();

        // The variables that name products are substituted away first. That makes a linear equation about them
        // nonlinear, so that the second pass does not take it for the definition of a factor.
        let names_product = product_names(vars, constraints);
        relaxation.use_equations(|equation, var| names_product[var] && equation.degree() > 1, cx)?;
        relaxation.use_equations(|equation, _| equation.degree() == 1, cx)?;

        let is_linear = relaxation.divide_out_witnesses(cx)?;
        Ok(if is_linear { Some(relaxation) } else { None })
    }

    fn add(&mut self, claim: Predicate<Poly>, reasons: Reasons) -> FactId {
        let id = self.facts.push(Fact { claim, reasons });
        self.note_mentions(id);
        id
    }

    /// Files a new or rewritten fact under each of its variables.
    fn note_mentions(&mut self, id: FactId) {
        for var in self.facts[id].claim.forms().flat_map(Poly::vars) {
            if self.mentions[var].last() != Some(&id) {
                self.mentions[var].push(id);
            }
        }
    }

    /// The facts that mention `var` at present, in order.
    fn facts_of(&self, var: Var) -> Vec<FactId> {
        let mut ids = self.mentions[var].clone();
        ids.sort_unstable();
        ids.dedup();
        ids.retain(|&id| self.facts[id].claim.forms().any(|poly| poly.mentions(var)));
        ids
    }

    /// Adds `f = 0` for each two linear bounds `f >= 0` and `-f >= 0`, since a fixed factor makes its product linear.
    fn equate_meeting_bounds(&mut self) {
        let mut bounds: Map<Poly, FactId> = Map::default();
        for id in self.facts.ids() {
            let Fact { claim: Predicate::NonNegative(poly), reasons } = &self.facts[id] else { continue };
            if let Some(&opposite) = bounds.get(&-poly) {
                let reasons = reasons.with(&self.facts[opposite].reasons);
                self.add(Predicate::Zero(poly.clone()), reasons);
            } else if poly.degree() == 1 && Some(id) != self.goal {
                bounds.insert(poly.clone(), id);
            }
        }
    }

    /// Solves each equation, where it can, for a variable that `may_solve(equation, variable)` accepts, and substitutes
    /// that away. Of several such variables, it takes the one with the fewest mentions.
    fn use_equations(&mut self, may_solve: impl Fn(&Poly, Var) -> bool, cx: &Context) -> Result<(), Stop> {
        for id in self.facts.ids() {
            let Fact { claim: Predicate::Zero(equation), reasons } = &self.facts[id] else { continue };
            let options = solved_forms(equation).filter(|solved| may_solve(equation, solved.var));
            let Some(solved) = options.min_by_key(|solved| self.mentions[solved.var].len()) else { continue };
            let reasons = reasons.clone();
            self.substitute(solved, &reasons, cx)?;
        }
        Ok(())
    }

    /// Substitutes `solved`, which holds for these `reasons`, into all facts. That turns its own equation into `0 = 0`.
    /// If one fact would grow too large, it changes none.
    fn substitute(&mut self, solved: SolvedForm, reasons: &Reasons, cx: &Context) -> Result<(), Stop> {
        let mut rewritten = Vec::new();
        let mut all_fit = true;
        for id in self.facts_of(solved.var) {
            let claim = &self.facts[id].claim;
            let terms: usize = claim.forms().map(Poly::len).sum();
            cx.tick(solved.value.cost() * terms)?;
            let new_claim = claim.map(|poly| match substitute_within_limits(poly, &solved) {
                Some(image) => image,
                None => {
                    // The zero only fills the place, since the new claims will be thrown away.
                    all_fit = false;
                    Poly::default()
                }
            });
            rewritten.push((id, new_claim));
        }
        if !all_fit {
            return Ok(());
        }
        for (id, claim) in rewritten {
            self.facts[id].claim = claim;
            self.facts[id].reasons.add(reasons);
            self.note_mentions(id);
        }
        self.removals.push(Removal::Substituted(solved));
        Ok(())
    }

    /// Divides out witnesses until there are no more, and tells whether that has removed all products. It takes several
    /// passes, since dividing out one witness may make another.
    fn divide_out_witnesses(&mut self, cx: &Context) -> Result<bool, Stop> {
        loop {
            let polys = self.facts.iter().flat_map(|fact| fact.claim.forms());
            let mut factors: Vec<Var> = Vec::new();
            for (monomial, _) in polys.flat_map(Poly::terms) {
                if monomial.degree() > 1 {
                    factors.extend(monomial.vars());
                }
            }
            cx.tick(self.facts.len() + factors.len())?;
            // The variable with the fewest mentions is the likeliest witness. In `a*k`, it may be that either factor
            // would do.
            factors.sort_unstable_by_key(|&var| (self.mentions[var].len(), var));
            factors.dedup();

            let old_removals = self.removals.len();
            for &var in &factors {
                self.divide_out(var, cx)?;
            }
            if self.removals.len() == old_removals {
                return Ok(factors.is_empty());
            }
        }
    }

    /// If `var` is a witness, makes it stand for its product with its cofactor, and adds that the cofactor divides it.
    /// A witness with bounds is left alone unless its cofactor is linear.
    fn divide_out(&mut self, var: Var, cx: &Context) -> Result<(), Stop> {
        let (bound_ids, uses): (Vec<FactId>, Vec<FactId>) =
            self.facts_of(var).into_iter().partition(|&id| self.is_bound(id));
        let Some(cofactor) = self.common_cofactor(var, &uses, cx)? else { return Ok(()) };
        // The bounds will be multiplied by the cofactor, and must stay linear.
        if !bound_ids.is_empty() && cofactor.degree() > 1 {
            return Ok(());
        }

        // Each use is `scale * cofactor * var + rest` for a constant `scale`, and becomes `scale * var + rest`.
        let own = Monomial::of([var]);
        for id in uses {
            self.facts[id].claim = self.facts[id].claim.map(|poly| {
                let Collected { cofactor: scaled_cofactor, rest } = poly.collect(&own);
                let (scale, _) = scaled_cofactor.div_rem(&cofactor);
                &rest + &(&scale * &Poly::var(var))
            });
        }
        // The bounds speak of the old meaning of `var`, so they leave the facts and go with the witness.
        let mut bounds = Vec::new();
        for id in bound_ids {
            let trivial = Fact { claim: Predicate::Zero(Poly::default()), reasons: Reasons::none() };
            let Fact { claim, reasons } = std::mem::replace(&mut self.facts[id], trivial);
            bounds.push(Bound { predicate: claim.map(linear), reasons });
        }
        self.add(Predicate::Divides { divisor: cofactor.clone(), multiple: Poly::var(var) }, Reasons::none());
        self.removals.push(Removal::DividedOut(Witness { var, cofactor, bounds }));
        Ok(())
    }

    /// Whether a fact is a linear inequality or disequation in one variable, and is not the goal.
    fn is_bound(&self, id: FactId) -> bool {
        match &self.facts[id].claim {
            Predicate::NonNegative(poly) | Predicate::NonZero(poly) => {
                Some(id) != self.goal && poly.degree() == 1 && poly.varying().len() == 1
            }
            _ => false,
        }
    }

    /// The polynomial `p` such that `var` occurs in the facts `uses` only in constant multiples of `p * var`, if there
    /// is one that is not constant and does not mention `var`. Its numbers share no factor, and its leading coefficient
    /// is positive.
    fn common_cofactor(&self, var: Var, uses: &[FactId], cx: &Context) -> Result<Option<Poly>, Stop> {
        let own = Monomial::of([var]);
        let mut common: Option<Poly> = None;
        let polys = uses.iter().flat_map(|&id| self.facts[id].claim.forms());
        for poly in polys.filter(|poly| poly.mentions(var)) {
            cx.tick(poly.cost())?;
            let scaled_cofactor = poly.collect(&own).cofactor;
            let cofactor = scaled_cofactor.primitive();
            let differs = common.as_ref().is_some_and(|earlier| *earlier != cofactor);
            if differs || cofactor.degree() == 0 || cofactor.mentions(var) {
                return Ok(None);
            }
            common = Some(cofactor);
        }
        Ok(common)
    }

    /// Has the oracle decide the relaxation. A model is one of the original conjunction, and with a goal none is built.
    ///
    /// No constraint may have a tag from `free_tag` on. Each of the oracle's tactics gets about `effort` steps.
    pub fn decide(&self, free_tag: usize, effort: u64, cx: &Context) -> Result<Resolution, Stop> {
        let constraints = self
            .facts
            .iter()
            .map(|fact| TaggedPredicate { predicate: fact.claim.map(linear), reasons: fact.reasons.clone() });
        let mut system = System::of(self.vars, None, constraints);
        if let Some(id) = self.goal {
            let Fact { claim, reasons } = &self.facts[id];
            let Predicate::NonNegative(goal) = claim else { unreachable!("the goal stays an inequality") };
            system.goal = Some(Constraint::new(linear(goal), reasons));
        }
        // The bounds of a witness become linear only once the sign of its cofactor is chosen.
        let mut bounded = Vec::new();
        for removal in &self.removals {
            if let Removal::DividedOut(witness) = removal
                && !witness.bounds.is_empty()
            {
                bounded.push(witness);
            }
        }
        let mut resolution = decide_by_signs(system, bounded, free_tag, effort, cx)?;
        if let Resolution::Model(point) = &mut resolution {
            self.restore_model(point, cx)?;
        }
        Ok(resolution)
    }

    /// Turns a model of the relaxation into one of the original conjunction.
    fn restore_model(&self, point: &mut [Int], cx: &Context) -> Result<(), Stop> {
        for removal in self.removals.iter().rev() {
            match removal {
                Removal::Substituted(SolvedForm { var, value }) => point[var.index()] = value.eval(point),
                Removal::DividedOut(witness) => {
                    let cofactor = witness.cofactor.eval(point);
                    // The variable holds `cofactor * k`. If the cofactor is zero, any `k` within the bounds will do.
                    point[witness.var.index()] = if cofactor.is_zero() {
                        witness.any_value().expect("the case has a value")
                    } else {
                        point[witness.var.index()].div_exact(&cofactor)
                    };
                }
            }
            cx.tick(8)?;
        }
        Ok(())
    }
}

/// For each of `vars` variables, whether it is the `m` of some constraint `m = x * y`.
fn product_names(vars: usize, constraints: &[TaggedPredicate]) -> IdVec<Var, bool> {
    let mut names_product = IdVec::from(vec![false; vars]);
    for TaggedPredicate { predicate, .. } in constraints {
        if let Predicate::Product { result: product, .. } = predicate
            && let Some(var) = product.as_var()
        {
            names_product[var] = true;
        }
    }
    names_product
}

/// `poly` after the substitution, or `None` if it gets too many terms or too high a degree. A polynomial that is long
/// already may double its length.
fn substitute_within_limits(poly: &Poly, solved: &SolvedForm) -> Option<Poly> {
    let max_terms = MAX_TERMS.max(2 * poly.len());
    let image = poly.substitute(solved.var, &solved.value, max_terms)?;
    if image.degree() <= MAX_DEGREE { Some(image) } else { None }
}
