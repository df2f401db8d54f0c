//! The oracle's input: a conjunction of linear constraints, divisibilities and gcd equations.
//!
//! The *oracle* is the procedure that decides such a conjunction. `divisibility/theory.rs` builds its input
//! from the atoms that the Boolean search has chosen.
//!
//! A *form* is a linear polynomial with integer coefficients, such as `2x - y + 3`. A *fact* is one
//! constraint on forms, and a *system* is a conjunction of facts over the integers. `f | g` says that `g` is
//! a multiple of `f`. It holds whenever `g` is zero, even at `0 | 0`. We call `f` the *divisor* and `g` the
//! *multiple*.
//!
//! Each fact carries its *reasons*: the set of the caller's assumptions from which it follows, each known by
//! a number that is called its *tag*. Whatever is derived from some facts gets the union of their reasons. So
//! when a contradiction is derived, its reasons are a *conflict*: assumptions that cannot all hold.
//!
//! Variables are ordered by their numbers, and the greatest one in a form is its *leading* variable. The
//! *normal form* of a system is what `simplify.rs` makes of it.

use crate::base::{Reasons, handle};
use crate::lia::Constraint;
use crate::num::{Int, Linear, Var};
use crate::theory::{Predicate, TaggedPredicate};

/// `divisor | multiple`. Among the non-divisibilities of a system, it stands for the negation of that.
#[derive(Clone, Debug)]
pub struct DivisibilityFact {
    pub divisor: Linear,
    pub multiple: Linear,
    pub reasons: Reasons,
}

impl DivisibilityFact {
    pub fn new(divisor: Linear, multiple: Linear, reasons: &Reasons) -> Self {
        Self { divisor, multiple, reasons: reasons.clone() }
    }

    pub fn view(&self) -> DivisibilityView<'_> {
        DivisibilityView { divisor: &self.divisor, multiple: &self.multiple, reasons: &self.reasons }
    }

    /// Whether the divisor divides the multiple at `point`.
    pub fn divides_at(&self, point: &[Int]) -> bool {
        self.divisor.eval(point).divides(&self.multiple.eval(point))
    }
}

/// A borrowed `divisor | multiple`, which is either a fact of its own or a part of a gcd.
#[derive(Clone, Copy, Debug)]
pub struct DivisibilityView<'a> {
    pub divisor: &'a Linear,
    pub multiple: &'a Linear,
    pub reasons: &'a Reasons,
}

handle! {
    /// The position of a gcd in [`System::gcds`].
    GcdId
}

/// `result = gcd(left, right)`. A gcd is never negative, and `gcd(0, 0)` is 0.
#[derive(Clone, Debug)]
pub struct GcdFact {
    pub result: Linear,
    pub left: Linear,
    /// In the normal form, a constant argument stands here.
    pub right: Linear,
    pub reasons: Reasons,
}

impl GcdFact {
    pub fn new(result: Linear, left: Linear, right: Linear, reasons: &Reasons) -> Self {
        Self { result, left, right, reasons: reasons.clone() }
    }

    pub fn arguments(&self) -> [&Linear; 2] {
        [&self.left, &self.right]
    }

    /// The gcd of the two arguments at `point`, which is what the result should be there.
    pub fn value_at(&self, point: &[Int]) -> Int {
        self.left.eval(point).gcd(&self.right.eval(point))
    }

    /// Whether this reads `result = gcd(left, 0)`, which is `result = |left|`.
    pub fn is_absolute_value(&self) -> bool {
        self.right.is_zero()
    }

    /// `result | left` and `result | right`.
    fn divisibilities(&self) -> [DivisibilityView<'_>; 2] {
        self.arguments().map(|multiple| DivisibilityView {
            divisor: &self.result,
            multiple,
            reasons: &self.reasons,
        })
    }
}

/// Any one fact of a system, for the code that treats all kinds alike.
#[derive(Clone, Copy, Debug)]
pub enum Fact<'a> {
    Inequality(&'a Constraint),
    Equation(&'a Constraint),
    Disequation(&'a Constraint),
    Goal(&'a Constraint),
    Divisibility(&'a DivisibilityFact),
    NonDivisibility(&'a DivisibilityFact),
    Gcd(&'a GcdFact),
}

impl<'a> Fact<'a> {
    /// The one, two or three forms that the fact relates.
    pub fn forms(self) -> impl Iterator<Item = &'a Linear> {
        let forms = match self {
            Self::Inequality(row) | Self::Equation(row) | Self::Disequation(row) | Self::Goal(row) => {
                [Some(&row.form), None, None]
            }
            Self::Divisibility(fact) | Self::NonDivisibility(fact) => {
                [Some(&fact.divisor), Some(&fact.multiple), None]
            }
            Self::Gcd(gcd) => [Some(&gcd.result), Some(&gcd.left), Some(&gcd.right)],
        };
        forms.into_iter().flatten()
    }

    /// The assumptions from which the fact follows.
    pub fn reasons(self) -> &'a Reasons {
        match self {
            Self::Inequality(row) | Self::Equation(row) | Self::Disequation(row) | Self::Goal(row) => {
                &row.reasons
            }
            Self::Divisibility(fact) | Self::NonDivisibility(fact) => &fact.reasons,
            Self::Gcd(gcd) => &gcd.reasons,
        }
    }
}

/// A conjunction of facts over the integer variables `0..vars`.
#[derive(Clone, Debug, Default)]
pub struct System {
    pub vars: usize,
    /// Each says `form >= 0`.
    pub inequalities: Vec<Constraint>,
    /// Each says `form = 0`.
    pub equations: Vec<Constraint>,
    /// Each says `form != 0`.
    pub disequations: Vec<Constraint>,
    pub divisibilities: Vec<DivisibilityFact>,
    pub non_divisibilities: Vec<DivisibilityFact>,
    /// The inequalities must imply that the result of each gcd is non-negative.
    pub gcds: Vec<GcdFact>,
    /// A form that must take arbitrarily large values, for the system to count as satisfiable. This is how an
    /// optimisation asks whether its objective is unbounded. The inequalities must imply `goal >= 0`.
    pub goal: Option<Constraint>,
    /// Each variable as a form over the caller's variables, or `None` for one that depends on an auxiliary
    /// variable. The list is kept only when a decision is being explained.
    pub meanings: Option<Vec<Option<Linear>>>,
}

impl System {
    /// The system over `vars` variables that has no constraint.
    pub fn over(vars: usize) -> Self {
        Self { vars, ..Self::default() }
    }

    /// The system over `vars` variables with these constraints. If there is a [goal](Self::goal), the
    /// inequality `goal >= 0` is added too.
    pub fn of(
        vars: usize,
        goal: Option<Linear>,
        constraints: impl IntoIterator<Item = TaggedPredicate>,
    ) -> Self {
        let mut system = Self::over(vars);
        if let Some(goal) = goal {
            system.inequalities.push(Constraint::new(goal.clone(), &Reasons::none()));
            system.goal = Some(Constraint::new(goal, &Reasons::none()));
        }
        for TaggedPredicate { predicate, reasons } in constraints {
            system.add(predicate, reasons);
        }
        system
    }

    /// Adds an auxiliary variable, which is greater than all the others.
    pub fn new_var(&mut self) -> Var {
        let var = Var::new(self.vars);
        self.vars += 1;
        if let Some(meanings) = &mut self.meanings {
            meanings.push(None);
        }
        var
    }

    /// All the variables, least first.
    pub fn variables(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (0..self.vars).map(Var::new)
    }

    /// Adds a constraint. A product is outside the oracle's language, so only the two divisibilities that it
    /// implies are added. A conflict then still holds, but a model need not satisfy the product.
    pub fn add(&mut self, predicate: Predicate, reasons: Reasons) {
        match predicate {
            Predicate::NonNegative(form) => self.inequalities.push(Constraint { form, reasons }),
            Predicate::Zero(form) => self.equations.push(Constraint { form, reasons }),
            Predicate::NonZero(form) => self.disequations.push(Constraint { form, reasons }),
            Predicate::Divides { divisor, multiple } => {
                self.divisibilities.push(DivisibilityFact { divisor, multiple, reasons });
            }
            Predicate::DoesNotDivide { divisor, multiple } => {
                self.non_divisibilities.push(DivisibilityFact { divisor, multiple, reasons });
            }
            Predicate::Gcd { result, left, right } => self.add_gcd(GcdFact { result, left, right, reasons }),
            // product = x * y  implies  x | product  and  y | product.
            Predicate::Product { result: product, left: x, right: y } => {
                self.divisibilities.push(DivisibilityFact::new(x, product.clone(), &reasons));
                self.divisibilities.push(DivisibilityFact::new(y, product, &reasons));
            }
        }
    }

    /// Adds a gcd, with the inequality that its result is non-negative.
    pub fn add_gcd(&mut self, gcd: GcdFact) {
        self.inequalities.push(Constraint::new(gcd.result.clone(), &gcd.reasons));
        self.gcds.push(gcd);
    }

    /// Adds a copy of a fact of another system, and nothing besides.
    pub fn copy_in(&mut self, fact: Fact) {
        match fact {
            Fact::Inequality(row) => self.inequalities.push(row.clone()),
            Fact::Equation(row) => self.equations.push(row.clone()),
            Fact::Disequation(row) => self.disequations.push(row.clone()),
            Fact::Goal(goal) => self.goal = Some(goal.clone()),
            Fact::Divisibility(fact) => self.divisibilities.push(fact.clone()),
            Fact::NonDivisibility(fact) => self.non_divisibilities.push(fact.clone()),
            Fact::Gcd(gcd) => self.gcds.push(gcd.clone()),
        }
    }

    /// A copy of this system in which `form = 0` holds too.
    pub fn assuming_zero(&self, form: Linear, reasons: &Reasons) -> Self {
        let mut system = self.clone();
        system.equations.push(Constraint::new(form, reasons));
        system
    }

    /// A copy of this system in which `form != 0` holds too.
    pub fn assuming_non_zero(&self, form: Linear, reasons: &Reasons) -> Self {
        let mut system = self.clone();
        system.disequations.push(Constraint::new(form, reasons));
        system
    }

    /// The facts that follow from `assumptions` alone.
    pub fn following_from(&self, assumptions: &Reasons) -> Self {
        let mut kept = Self { meanings: self.meanings.clone(), ..Self::over(self.vars) };
        for fact in self.facts() {
            if fact.reasons().is_subset(assumptions) {
                kept.copy_in(fact);
            }
        }
        kept
    }

    /// Every fact, of whatever kind.
    pub fn facts(&self) -> impl Iterator<Item = Fact<'_>> {
        (self.inequalities.iter().map(Fact::Inequality))
            .chain(self.equations.iter().map(Fact::Equation))
            .chain(self.disequations.iter().map(Fact::Disequation))
            .chain(self.goal.iter().map(Fact::Goal))
            .chain(self.divisibilities.iter().map(Fact::Divisibility))
            .chain(self.non_divisibilities.iter().map(Fact::NonDivisibility))
            .chain(self.gcds.iter().map(Fact::Gcd))
    }

    /// Every form of every fact.
    pub fn forms(&self) -> impl Iterator<Item = &Linear> {
        self.facts().flat_map(Fact::forms)
    }

    /// All the assumptions on which some fact rests.
    pub fn all_reasons(&self) -> Reasons {
        Reasons::union(self.facts().map(Fact::reasons))
    }

    /// The divisibilities, and after them those that the gcds imply: a gcd divides both of its arguments.
    pub fn all_divisibilities(&self) -> impl Iterator<Item = DivisibilityView<'_>> {
        let stated = self.divisibilities.iter().map(DivisibilityFact::view);
        stated.chain(self.gcds.iter().flat_map(GcdFact::divisibilities))
    }

    /// Roughly the steps that one pass over the system takes.
    pub fn cost(&self) -> usize {
        self.forms().map(Linear::cost).sum()
    }

    /// Whether the system has no divisibility, non-divisibility or gcd.
    pub fn is_linear(&self) -> bool {
        self.divisibilities.is_empty() && self.non_divisibilities.is_empty() && self.gcds.is_empty()
    }

    /// Whether some gcd reads `h = gcd(f, 0)`, which is `h = |f|`. Reasoning modulo primes knows nothing of
    /// signs, so such a system must be split on the sign of `f` first.
    pub fn has_absolute_value(&self) -> bool {
        self.gcds.iter().any(GcdFact::is_absolute_value)
    }

    /// The reasons why `form` cannot be zero, if its coefficients, one inequality or one disequation show
    /// that. `None` proves nothing. The constraints are recognised only as the normal form writes them.
    pub fn why_non_zero(&self, form: &Linear) -> Option<Reasons> {
        // The stride is the gcd of the coefficients. If it does not divide the constant, as in `2x + 1`, the
        // form is zero at no integer point.
        if !form.stride().divides(&form.constant) {
            return Some(Reasons::none());
        }
        if form.is_zero() {
            return None;
        }
        // Write the form as `t + c`. Then `t + d >= 0` makes it positive if `d < c`, and `-t + d >= 0` makes
        // it negative if `d < -c`.
        let form = form.primitive();
        let excludes_zero = |bound: &Linear| {
            let is_upper = bound.leading_coefficient().is_negative();
            let constant_at_zero = if is_upper { -&form.constant } else { form.constant.clone() };
            bound.cmp_direction(&form).is_eq() && bound.constant < constant_at_zero
        };
        let bound = self.inequalities.iter().find(|row| excludes_zero(&row.form));
        let found = bound.or_else(|| self.disequations.iter().find(|row| row.form == form));
        found.map(|row| row.reasons.clone())
    }
}

/// The least tag that is greater than all of those in `used`. From there on, tags are free to stand for the
/// cases of a search.
pub fn first_free_tag(used: &Reasons) -> usize {
    used.iter().last().map_or(0, |tag| tag + 1)
}
