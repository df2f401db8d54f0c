//! Conjunctions whose products only spell out divisibility.
//!
//! A variable `k` is a *witness* if it occurs only as `p * k`, for one polynomial `p`. Then `p * k` can be any
//! multiple of `p`, and nothing else. So it becomes a variable of its own, with `p` as a divisor. Bounds on `k`
//! become bounds on that variable, once the sign of `p` is fixed. If no product is left after this, the oracle
//! decides the conjunction, and a model gives `k` by division.
//!
//! This covers `b = a * k`, Bézout's identity, a quotient and remainder written out, and `d * (div a d)`.

use super::tuning::{MAX_DEGREE, MAX_TERMS};
use crate::base::{Context, Map, Reasons, SearchTree, Set, Stop, Visit, backjump};
use crate::divisibility::{Resolution, System, consult};
use crate::lia::Constraint;
use crate::num::{Int, Linear, Monomial, Poly, Var};
use crate::theory::Predicate;
use crate::theory::Predicate::{Divides, NonNegative, NonZero, Zero};

type Fact = (Predicate<Poly>, Reasons);

/// A witness, with its cofactor and the constraints on it alone.
struct Witness {
    var: Var,
    cofactor: Poly,
    bounds: Vec<(Predicate, Reasons)>,
}

/// How to get the value of a variable that has gone.
enum Step {
    Substituted(Var, Poly),
    Divided(Witness),
}

/// A conjunction with no product that has a model exactly if the original does.
pub struct Relaxation {
    vars: usize,
    facts: Vec<Fact>,
    /// For each variable, the facts that may mention it.
    mentions: Vec<Vec<usize>>,
    /// The index of the fact that holds the goal.
    goal: Option<usize>,
    steps: Vec<Step>,
}

/// The polynomial form of `constraints`. A divisibility that a product implies is left out.
pub fn as_polynomials(constraints: &[(Predicate, Reasons)]) -> Vec<Fact> {
    let products = constraints.iter().filter_map(|constraint| {
        if let Predicate::Product(forms) = &constraint.0 { Some(forms) } else { None }
    });
    let implied: Set<[&Linear; 2]> = products.map(|[product, factor, _]| [factor, product]).collect();
    let convert = |(predicate, reasons): &(Predicate, Reasons)| match predicate.map(|form| Poly::from(form)) {
        _ if matches!(predicate, Divides([f, g]) if implied.contains(&[f, g])) => None,
        Predicate::Product([product, x, y]) => Some((Zero(&product - &(&x * &y)), reasons.clone())),
        other => Some((other, reasons.clone())),
    };
    constraints.iter().filter_map(convert).collect()
}

impl Relaxation {
    /// The relaxation of `constraints` over `vars` variables, if it is exact.
    pub fn new(
        vars: usize,
        constraints: &[(Predicate, Reasons)],
        goal: Option<&Linear>,
        cx: &Context,
    ) -> Result<Option<Self>, Stop> {
        let mut facts = as_polynomials(constraints);
        facts.extend(goal.map(|goal| (NonNegative(goal.into()), Reasons::none())));
        let mut relaxation = Self {
            vars,
            goal: goal.map(|_| facts.len() - 1),
            facts,
            mentions: vec![Vec::new(); vars],
            steps: Vec::new(),
        };
        for i in 0..relaxation.facts.len() {
            cx.tick(16)?;
            relaxation.index(i);
        }
        relaxation.join_bounds();
        let mut products = vec![false; vars];
        for (predicate, _) in constraints {
            if let Predicate::Product([product, ..]) = predicate {
                product.as_var().inspect(|var| products[var.index()] = true);
            }
        }
        // Products go first, so that no equation between them is taken for the definition of a factor.
        relaxation.substitute(|equation, var| products[var.index()] && equation.degree() > 1, cx)?;
        relaxation.substitute(|equation, _| equation.degree() == 1, cx)?;
        loop {
            let polynomials = relaxation.facts.iter().flat_map(|fact| fact.0.forms());
            let monomials =
                polynomials.flat_map(Poly::terms).map(|term| term.0.vars()).filter(|vars| vars.len() > 1);
            let mut factors: Vec<Var> = monomials.flatten().copied().collect();
            cx.tick(relaxation.facts.len() + factors.len())?;
            factors.sort_unstable_by_key(|var| (relaxation.mentions[var.index()].len(), *var));
            factors.dedup();
            let before = relaxation.steps.len();
            factors.iter().try_for_each(|&var| relaxation.divide_out(var, cx))?;
            if relaxation.steps.len() == before {
                return Ok(factors.is_empty().then_some(relaxation));
            }
        }
    }

    fn index(&mut self, fact: usize) {
        for var in self.facts[fact].0.forms().iter().flat_map(Poly::vars) {
            let mentions = &mut self.mentions[var.index()];
            if mentions.last() != Some(&fact) {
                mentions.push(fact);
            }
        }
    }

    fn add(&mut self, fact: Fact) {
        self.facts.push(fact);
        self.index(self.facts.len() - 1);
    }

    /// The facts that mention `var`.
    fn facts_of(&self, var: Var) -> Vec<usize> {
        let mut facts = self.mentions[var.index()].clone();
        facts.sort_unstable();
        facts.dedup();
        facts.retain(|&i| self.facts[i].0.forms().iter().any(|form| form.mentions(var)));
        facts
    }

    /// Adds an equation for each two bounds that meet, since a fixed factor makes its product linear.
    fn join_bounds(&mut self) {
        let mut bounds: Map<Poly, usize> = Map::default();
        for i in 0..self.facts.len() {
            let (NonNegative(form), reasons) = self.facts[i].clone() else { continue };
            if let Some(&opposite) = bounds.get(&-&form) {
                self.add((Zero(form), reasons.with(&self.facts[opposite].1)));
            } else if form.degree() == 1 && Some(i) != self.goal {
                bounds.insert(form, i);
            }
        }
    }

    /// Uses each equation that `defines` one of its variables to substitute that away.
    fn substitute(&mut self, defines: impl Fn(&Poly, Var) -> bool, cx: &Context) -> Result<(), Stop> {
        for i in 0..self.facts.len() {
            let (Zero(equation), reasons) = &self.facts[i] else { continue };
            let Some((var, value)) = definitions(equation)
                .filter(|found| defines(equation, found.0))
                .min_by_key(|found| self.mentions[found.0.index()].len())
            else {
                continue;
            };
            let (reasons, mut changed) = (reasons.clone(), Vec::new());
            let mut fits = true;
            for j in self.facts_of(var) {
                cx.tick(value.cost() * self.facts[j].0.forms().iter().map(Poly::len).sum::<usize>())?;
                let mut replace = |form: &Poly| {
                    form.substitute(var, &value, MAX_TERMS.max(2 * form.len()))
                        .filter(|new| new.degree() <= MAX_DEGREE)
                        .unwrap_or_else(|| {
                            fits = false;
                            Poly::default()
                        })
                };
                changed.push((j, self.facts[j].0.map(&mut replace)));
            }
            for (j, predicate) in changed.into_iter().filter(|_| fits) {
                self.facts[j] = (predicate, self.facts[j].1.with(&reasons));
                self.index(j);
            }
            self.steps.extend(fits.then_some(Step::Substituted(var, value)));
        }
        Ok(())
    }

    /// If `var` is a witness, makes it stand for its product with its cofactor.
    fn divide_out(&mut self, var: Var, cx: &Context) -> Result<(), Stop> {
        let (own, mut cofactor) = (Monomial::of([var]), None);
        let is_bound = |&i: &usize| {
            Some(i) != self.goal
                && matches!(&self.facts[i].0, NonNegative(form) | NonZero(form) if form.varying().len() == 1 && form.degree() == 1)
        };
        let (bounds, uses): (Vec<usize>, Vec<usize>) = self.facts_of(var).into_iter().partition(is_bound);
        for form in uses.iter().flat_map(|&i| self.facts[i].0.forms()).filter(|form| form.mentions(var)) {
            cx.tick(form.cost())?;
            let found = form.collect(&own).0.primitive();
            if found.degree() == 0
                || found.mentions(var)
                || *cofactor.get_or_insert_with(|| found.clone()) != found
            {
                return Ok(());
            }
        }
        let Some(cofactor) = cofactor.filter(|cofactor| bounds.is_empty() || cofactor.degree() == 1) else {
            return Ok(());
        };
        for i in uses {
            self.facts[i].0 = self.facts[i].0.map(|form| {
                let (multiple, rest) = form.collect(&own);
                &rest + &(&multiple.div_rem(&cofactor).0 * &Poly::var(var))
            });
        }
        let take = |i: usize| std::mem::replace(&mut self.facts[i], (Zero(Poly::default()), Reasons::none()));
        let bounds =
            bounds.into_iter().map(take).map(|(bound, reasons)| (bound.map(linear), reasons)).collect();
        self.add((Divides([cofactor.clone(), Poly::var(var)]), Reasons::none()));
        self.steps.push(Step::Divided(Witness { var, cofactor, bounds }));
        Ok(())
    }

    /// Has the oracle decide it. The tags from `free_tag` on are unused. With a goal, there is no model.
    pub fn decide(&self, free_tag: usize, effort: u64, cx: &Context) -> Result<Resolution, Stop> {
        let constraints =
            self.facts.iter().map(|(predicate, reasons)| (predicate.map(linear), reasons.clone()));
        let mut system = System::of(self.vars, None, constraints);
        system.goal =
            self.goal.map(|i| Constraint::new(linear(&self.facts[i].0.forms()[0]), &self.facts[i].1));
        let witnesses = self
            .steps
            .iter()
            .filter_map(|step| if let Step::Divided(witness) = step { Some(witness) } else { None });
        let bounded = witnesses.filter(|witness| !witness.bounds.is_empty()).collect();
        let mut cases = SignCases {
            system,
            bounded,
            signs: Vec::new(),
            free_tag,
            effort,
            found: Resolution::Satisfiable,
            cx,
        };
        if let Err(conflict) = backjump(&mut cases)? {
            return Ok(Resolution::Conflict(conflict));
        }
        if let Resolution::Model(point) = &mut cases.found {
            for step in self.steps.iter().rev() {
                match step {
                    Step::Substituted(var, value) => point[var.index()] = value.eval(point),
                    Step::Divided(Witness { var, cofactor, bounds }) => {
                        let divisor = cofactor.eval(point);
                        point[var.index()] = if divisor.is_zero() {
                            any_value(*var, bounds).expect("the case has a value")
                        } else {
                            point[var.index()].div_exact(&divisor)
                        };
                    }
                }
                cx.tick(8)?;
            }
        }
        Ok(cases.found)
    }
}

/// The variables that `equation = 0` gives a polynomial for, with those.
pub fn definitions(equation: &Poly) -> impl Iterator<Item = (Var, Poly)> + '_ {
    equation.terms().iter().rev().filter_map(move |(monomial, a)| {
        let &[var] = monomial.vars() else { return None };
        (a.is_unit() && equation.vars().filter(|&other| other == var).count() == 1)
            .then(|| (var, &Poly::var(var) - &(equation * a)))
    })
}

fn linear(form: &Poly) -> Linear {
    form.as_linear().expect("no product is left")
}

/// A value within `bounds`, which mention only `var`. If there is one, there is one beside some bound's root.
fn any_value(var: Var, bounds: &[(Predicate, Reasons)]) -> Option<Int> {
    let roots = bounds
        .iter()
        .map(|bound| &bound.0.forms()[0])
        .filter_map(|form| Some((-&form.constant).div_floor(form.coefficient(var)?)));
    let candidates = roots.flat_map(|root| [&root - 1, &root + 1, root]);
    [Int::ZERO]
        .into_iter()
        .chain(candidates)
        .find(|value| bounds.iter().all(|bound| bound.0.map(|form| form.eval_with(|_| value)).holds()))
}

/// The search over the signs of the cofactors of the bounded witnesses.
struct SignCases<'a> {
    system: System,
    bounded: Vec<&'a Witness>,
    signs: Vec<i64>,
    free_tag: usize,
    effort: u64,
    found: Resolution,
    cx: &'a Context,
}

impl SearchTree for SignCases<'_> {
    /// The signs still to try.
    type Choice = Vec<i64>;
    type Error = Stop;

    fn visit(&mut self) -> Result<Visit<Vec<i64>>, Stop> {
        if self.signs.len() < self.bounded.len() {
            return Ok(Visit::Branch(vec![0, -1, 1], Reasons::none()));
        }
        let mut system = self.system.clone();
        for (i, (Witness { var, cofactor, bounds }, &sign)) in
            self.bounded.iter().zip(&self.signs).enumerate()
        {
            let (case, cofactor) = (Reasons::single(self.free_tag + i + 1), linear(cofactor));
            if sign == 0 {
                if any_value(*var, bounds).is_none() {
                    return Ok(Visit::Refuted(Reasons::union(bounds.iter().map(|bound| &bound.1))));
                }
                system.add(Zero(cofactor), case);
                continue;
            }
            // `a*k + c` has the sign of its product with `abs(p)`, which is `sign * (a * (p*k) + c*p)`.
            let scaled = |form: &Linear| {
                &form.homogeneous().combine(&Int::ONE, &form.constant, &cofactor) * &sign.into()
            };
            bounds.iter().for_each(|(bound, reasons)| system.add(bound.map(scaled), reasons.with(&case)));
            system.add(NonNegative(&cofactor * &sign.into() - 1), case);
        }
        Ok(match consult(&system, self.effort, true, self.cx)? {
            Resolution::Conflict(conflict) => Visit::Refuted(conflict),
            found => {
                self.found = found;
                Visit::Solved
            }
        })
    }

    fn advance(&mut self, untried: &mut Vec<i64>, _: usize) -> Result<bool, Stop> {
        Ok(untried.pop().map(|sign| self.signs.push(sign)).is_some())
    }

    fn retract(&mut self, _: &Vec<i64>, depth: usize, conflict: &mut Reasons) -> bool {
        self.signs.pop();
        conflict.remove(self.free_tag + depth)
    }
}
