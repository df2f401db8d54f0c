//! Polynomial constraints with reasons, and their normal form.

use super::journal::{Claim, Hint, Journal, Supposition, Witness, falsehood};
use crate::base::{Context, Map, Outcome, Reasons, Stop};
use crate::nonlinear::relax::{as_polynomials, definitions};
use crate::nonlinear::tuning::{MAX_DEGREE, MAX_TERMS};
use crate::num::{Change, Int, Monomial, Poly, Var, reduce_equation};
use crate::theory::Predicate;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::mem::take;

/// A polynomial under some relation to zero, and the assumptions that it follows from.
#[derive(Clone, Debug)]
pub struct Row {
    pub poly: Poly,
    pub reasons: Reasons,
}

impl Row {
    pub fn new(poly: Poly, reasons: &Reasons) -> Self {
        Self { poly, reasons: reasons.clone() }
    }
}

/// An equation that is kept aside as a divisibility: `target` is the sum of each divisor times its cofactor. A multiple
/// has one such part, and Bézout's identity has two.
#[derive(Clone, Debug)]
pub struct Link {
    pub target: Poly,
    pub parts: Vec<[Poly; 2]>,
    pub reasons: Reasons,
}

impl Link {
    pub fn equation(&self) -> Poly {
        self.parts.iter().fold(self.target.clone(), |rest, [divisor, cofactor]| &rest - &(divisor * cofactor))
    }

    pub fn polys(&self) -> impl Iterator<Item = &Poly> {
        self.parts.iter().flatten().chain([&self.target])
    }
}

#[derive(Clone, Debug, Default)]
pub struct PolySystem {
    pub vars: usize,
    pub equations: Vec<Row>,
    /// `poly >= 0`.
    pub inequalities: Vec<Row>,
    pub disequations: Vec<Row>,
    /// A divisor, and what is not a multiple of it.
    pub non_multiples: Vec<(Poly, Row)>,
    /// What the constraints use as divisors. This is only a hint.
    pub divisors: Vec<Poly>,
    /// Only substitution looks at these.
    pub links: Vec<Link>,
    pub journal: Journal,
    /// How many suppositions are in force, and the first tag that no constraint has.
    pub depth: usize,
    pub free_tag: usize,
}

impl PolySystem {
    pub fn new(vars: usize, constraints: &[(Predicate, Reasons)]) -> Self {
        let mut system = Self { vars, ..Self::default() };
        for (predicate, _) in constraints {
            if let Predicate::Divides([divisor, _])
            | Predicate::DoesNotDivide([divisor, _])
            | Predicate::Gcd([divisor, ..]) = predicate
            {
                system.divisors.push(divisor.into());
            }
        }
        for (predicate, reasons) in as_polynomials(constraints) {
            match predicate {
                Predicate::Divides([f, g]) => _ = system.add_multiple(&f, &g, &reasons),
                Predicate::DoesNotDivide([f, poly]) if f.degree() == 0 && !f.is_zero() => {
                    system.add_remainder(&f.clone(), &f.positive(), &poly, &reasons)
                }
                Predicate::Gcd([h, f, g]) => {
                    // The cofactors are coprime, or may be taken so if all three are zero.
                    let [s, t] = [f, g].map(|multiple| {
                        &system.add_multiple(&h, &multiple, &reasons)
                            * &system.new_var(|| unreachable!("there is no journal"))
                    });
                    system.equations.push(Row::new(&(&s + &t) - 1, &reasons));
                    system.inequalities.push(Row { poly: h, reasons });
                }
                other => system.add(other, reasons),
            }
        }
        system
    }

    pub fn new_var(&mut self, witness: impl FnOnce() -> Witness) -> Poly {
        self.journal.define(Var::new(self.vars), witness);
        self.vars += 1;
        Poly::var(Var::new(self.vars - 1))
    }

    /// Adds a claim that has these very reasons.
    pub fn add(&mut self, claim: Claim, reasons: Reasons) {
        match claim {
            Predicate::NonNegative(poly) => self.inequalities.push(Row { poly, reasons }),
            Predicate::Zero(poly) => self.equations.push(Row { poly, reasons }),
            Predicate::NonZero(poly) => self.disequations.push(Row { poly, reasons }),
            Predicate::Divides([f, g]) => _ = self.add_multiple(&f, &g, &reasons),
            Predicate::DoesNotDivide([f, poly]) => self.non_multiples.push((f, Row { poly, reasons })),
            Predicate::Gcd(_) | Predicate::Product(_) => unreachable!("these have become equations"),
        }
    }

    pub fn suppose(&self, claim: &Claim) -> Supposition {
        self.journal.suppose(claim, self.depth, self.free_tag)
    }

    /// The row for `poly` under this relation, which follows from `reasons` by the hints.
    pub fn derive(
        &self,
        relation: fn(Poly) -> Claim,
        poly: Poly,
        reasons: Reasons,
        hints: impl FnOnce() -> Vec<Hint>,
    ) -> Row {
        Row { reasons: self.journal.conclude(reasons, || (relation(poly.clone()), hints())), poly }
    }

    /// The product of two inequalities.
    pub fn times(&self, a: &Row, b: &Row) -> Row {
        let hints = || vec![Hint::Product([a.poly.clone(), b.poly.clone()])];
        self.derive(Predicate::NonNegative, &a.poly * &b.poly, a.reasons.with(&b.reasons), hints)
    }

    pub fn quotient(&mut self, dividend: &Poly, divisor: &Poly) -> Poly {
        self.new_var(|| Witness::Quotient([dividend.clone(), divisor.clone()]))
    }

    /// A variable for `value`, and the equation `variable - value`.
    pub fn alias(&mut self, value: &Poly) -> (Poly, Row) {
        let (own, var) = (Var::new(self.vars), self.new_var(|| Witness::Alias(value.clone())));
        let equation =
            self.derive(Predicate::Zero, &var - value, Reasons::none(), || vec![Hint::Unfold(own)]);
        (var, equation)
    }

    /// Adds `multiple = divisor * k`, and gives the new `k`.
    pub fn add_multiple(&mut self, divisor: &Poly, multiple: &Poly, reasons: &Reasons) -> Poly {
        let witness = self.quotient(multiple, divisor);
        self.equations.push(self.derive(
            Predicate::Zero,
            multiple - &(divisor * &witness),
            reasons.clone(),
            Vec::new,
        ));
        witness
    }

    /// Adds that `dividend` lies strictly between two multiples of `divisor`, which has this positive `size`.
    pub fn add_remainder(&mut self, divisor: &Poly, size: &Poly, dividend: &Poly, reasons: &Reasons) {
        let own = Var::new(self.vars);
        let remainder = dividend - &(divisor * &self.quotient(dividend, divisor));
        let bound =
            |poly| self.derive(Predicate::NonNegative, poly, reasons.clone(), || vec![Hint::Unfold(own)]);
        let bounds = [&remainder - 1, &(size - &remainder) - 1].map(bound);
        self.inequalities.extend(bounds);
    }

    /// The size of `poly`, if one inequality keeps it from zero, and the reasons for that.
    pub fn positive_size(&self, poly: &Poly) -> Option<Row> {
        [poly.clone(), -poly].into_iter().find_map(|size| {
            Some(Row { reasons: self.why_non_negative(&(&size - 1).tightened())?, poly: size })
        })
    }

    /// The constraints that have no other reasons than these.
    pub fn restricted(&self, reasons: &Reasons) -> Self {
        let mut kept = self.clone();
        for rows in [&mut kept.equations, &mut kept.inequalities, &mut kept.disequations] {
            rows.retain(|row| row.reasons.is_subset(reasons));
        }
        kept.non_multiples.retain(|pair| pair.1.reasons.is_subset(reasons));
        kept.links.retain(|link| link.reasons.is_subset(reasons));
        kept
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.equations
            .iter()
            .chain(&self.inequalities)
            .chain(&self.disequations)
            .chain(self.non_multiples.iter().map(|pair| &pair.1))
    }

    /// For each variable, in how many products it is a factor.
    pub fn factor_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.vars];
        let monomials = self.rows().flat_map(|row| row.poly.terms()).filter(|term| term.0.degree() > 1);
        monomials.flat_map(|term| term.0.vars()).for_each(|var| counts[var.index()] += 1);
        counts
    }

    /// Adds an inequality, and tells whether it says more than a parallel one does.
    pub fn learn(&mut self, row: Row) -> bool {
        let poly = row.poly.tightened();
        let is_new = self.why_non_negative(&poly).is_none();
        let row = is_new.then(|| self.derive(Predicate::NonNegative, poly, row.reasons, Vec::new));
        self.inequalities.extend(row);
        is_new
    }

    /// Why a tightened `poly` is not negative, if one inequality says so.
    pub fn why_non_negative(&self, poly: &Poly) -> Option<Reasons> {
        match poly.as_constant() {
            Some(constant) => (!constant.is_negative()).then(Reasons::none),
            None => {
                let implies = |row: &&Row| {
                    row.poly.varying() == poly.varying() && row.poly.constant() <= poly.constant()
                };
                self.inequalities.iter().find(implies).map(|row| row.reasons.clone())
            }
        }
    }

    fn why_non_zero(&self, poly: &Poly) -> Option<Reasons> {
        let stated = || self.disequations.iter().find(|row| row.poly == *poly).map(|row| row.reasons.clone());
        self.positive_size(poly).map(|size| size.reasons).or_else(stated)
    }

    /// The pairs of inequalities `p >= 0` and `width - p >= 0`, as `p` with both reasons, and `width`.
    pub fn slabs(&self) -> Vec<(Row, Int)> {
        let index: Map<Poly, &Row> = self
            .inequalities
            .iter()
            .filter(|row| row.poly.is_negative())
            .map(|row| (-&row.poly.homogeneous(), row))
            .collect();
        let slab = |row: &Row| {
            let opposite = index.get(&row.poly.homogeneous())?;
            Some((
                Row::new(row.poly.clone(), &row.reasons.with(&opposite.reasons)),
                row.poly.constant() + opposite.poly.constant(),
            ))
        };
        self.inequalities.iter().filter_map(slab).collect()
    }

    /// Substitutes away the variables that equations define, and tidies what is left.
    pub fn normalise(&mut self, cx: &Context) -> Outcome<()> {
        loop {
            cx.tick(4 * self.rows().map(|row| row.poly.cost()).sum::<usize>())?;
            self.tidy()?;
            let mut changed = false;
            while self.eliminate_one(cx)? {
                changed = true;
            }
            if !(changed || self.cancel_factors() || self.reduce_linear_equation()) {
                return Ok(());
            }
        }
    }

    pub fn tidy(&mut self) -> Result<(), Reasons> {
        for (divisor, Row { poly, reasons }) in take(&mut self.non_multiples) {
            match divisor.as_constant() {
                Some(constant) if constant.is_zero() => {
                    self.disequations.push(self.derive(Predicate::NonZero, poly, reasons, Vec::new))
                }
                Some(_) => self.add_remainder(&divisor.clone(), &divisor.positive(), &poly, &reasons),
                None if let (quotient, rest) = poly.div_rem(&divisor)
                    && rest.is_zero() =>
                {
                    return Err(self
                        .journal
                        .conclude(reasons, || (falsehood(), vec![Hint::Exact([divisor, poly, quotient])])));
                }
                None => self.non_multiples.push((divisor, Row { poly, reasons })),
            }
        }
        let mut strongest: BTreeMap<Poly, Row> = BTreeMap::new();
        for Row { poly, reasons } in take(&mut self.inequalities) {
            let poly = poly.tightened();
            if poly.degree() == 0 && poly.is_negative() {
                return Err(reasons);
            } else if poly.degree() > 0
                && strongest.get(&poly.homogeneous()).is_none_or(|old| old.poly.constant() > poly.constant())
            {
                strongest.insert(poly.homogeneous(), Row { poly, reasons });
            }
        }
        'next: for Row { poly, reasons } in take(&mut self.disequations) {
            if poly.is_zero() {
                return Err(reasons);
            } else if !poly.stride().divides(&poly.constant()) {
                continue;
            }
            let poly = poly.primitive();
            for side in [poly.clone(), -&poly] {
                let Some(bound) = strongest.get_mut(&side.homogeneous()) else { continue };
                if bound.poly == side {
                    *bound = self.derive(
                        Predicate::NonNegative,
                        &side - 1,
                        bound.reasons.with(&reasons),
                        Vec::new,
                    );
                }
                if bound.poly.constant() < side.constant() {
                    continue 'next;
                }
            }
            self.disequations.push(Row { poly, reasons });
        }
        self.inequalities = strongest.into_values().collect();
        for (slab, width) in self.slabs().into_iter().filter(|slab| !slab.1.is_positive()) {
            if width.is_negative() {
                return Err(slab.reasons);
            }
            let opposite = -&slab.poly;
            self.inequalities.retain(|row| row.poly != slab.poly && row.poly != opposite);
            self.equations.push(self.derive(Predicate::Zero, slab.poly, slab.reasons, Vec::new));
        }
        for Row { poly, reasons } in take(&mut self.equations) {
            if !poly.stride().divides(&poly.constant()) {
                return Err(reasons);
            } else if !poly.is_zero() && self.equations.iter().all(|other| other.poly != poly.primitive()) {
                self.equations.push(Row { poly: poly.primitive(), reasons });
            }
        }
        self.divisors = self
            .divisors
            .iter()
            .map(|divisor| divisor.clone().positive())
            .filter(|divisor| divisor.degree() > 0 || divisor.bits() > 1)
            .collect();
        self.divisors.sort_unstable();
        self.divisors.dedup();
        Ok(())
    }

    /// Uses the equation whose substitution promises the least growth. Tells whether there was one.
    fn eliminate_one(&mut self, cx: &Context) -> Result<bool, Stop> {
        let counts = self.factor_counts();
        let mut options: Vec<(usize, Var, Poly)> = Vec::new();
        for (i, row) in self.equations.iter().enumerate() {
            cx.tick(row.poly.len() * row.poly.cost())?;
            options.extend(definitions(&row.poly).map(|(var, value)| (i, var, value)));
        }
        options.sort_by_key(|(_, var, value)| {
            (
                counts[var.index()] * (value.len() * value.degree()).saturating_sub(1),
                value.degree(),
                Reverse(*var),
            )
        });
        for (i, var, value) in options {
            cx.tick(
                self.rows().map(|row| row.poly.len()).sum::<usize>()
                    + (1 + counts[var.index()]) * value.len() * value.cost(),
            )?;
            if self.substitute(var, &value, &self.equations[i].reasons.clone()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Replaces `var` everywhere by `value`, which it equals for these reasons, unless some polynomial would grow too large.
    pub fn substitute(&mut self, var: Var, value: &Poly, reasons: &Reasons) -> bool {
        let pairs =
            self.non_multiples.iter().map(|pair| &pair.0).chain(self.links.iter().flat_map(Link::polys));
        let mut images = Map::default();
        for poly in self
            .rows()
            .map(|row| &row.poly)
            .chain(pairs)
            .chain(&self.divisors)
            .filter(|poly| poly.mentions(var))
        {
            let limit = if value.degree() < 2 && poly.degree() < 2 { usize::MAX } else { MAX_TERMS };
            let Some(new) = poly.substitute(var, value, limit).filter(|new| new.degree() <= MAX_DEGREE)
            else {
                return false;
            };
            images.insert(poly.clone(), new);
        }
        let (journal, equation) = (&self.journal, &Poly::var(var) - value);
        // Gives the polynomial as it was, if it changes.
        let replace =
            |poly: &mut Poly| poly.mentions(var).then(|| std::mem::replace(poly, images[&*poly].clone()));
        let multiple =
            |old: &Poly, new: &Poly| vec![Hint::Times(reasons.clone(), (old - new).div_rem(&equation).0)];
        let lists = [
            (&mut self.equations, Predicate::Zero as fn(Poly) -> Claim),
            (&mut self.inequalities, Predicate::NonNegative),
            (&mut self.disequations, Predicate::NonZero),
        ];
        for (rows, relation) in lists {
            for row in rows {
                if let Some(old) = replace(&mut row.poly) {
                    row.reasons = journal.conclude(row.reasons.with(reasons), || {
                        (relation(row.poly.clone()), multiple(&old, &row.poly))
                    });
                }
            }
        }
        for (divisor, row) in
            self.non_multiples.iter_mut().filter(|pair| pair.0.mentions(var) || pair.1.poly.mentions(var))
        {
            let old =
                [&mut *divisor, &mut row.poly].map(|poly| replace(poly).unwrap_or_else(|| poly.clone()));
            let step = || {
                (
                    Predicate::DoesNotDivide([divisor.clone(), row.poly.clone()]),
                    vec![Hint::Restated(old, reasons.clone(), equation.clone())],
                )
            };
            row.reasons = journal.conclude(row.reasons.with(reasons), step);
        }
        for link in self.links.iter_mut().filter(|link| link.polys().any(|poly| poly.mentions(var))) {
            let old = link.equation();
            link.parts.iter_mut().flatten().chain([&mut link.target]).for_each(|poly| _ = replace(poly));
            link.reasons = journal.conclude(link.reasons.with(reasons), || {
                (Predicate::Zero(link.equation()), multiple(&old, &link.equation()))
            });
        }
        self.divisors.iter_mut().for_each(|divisor| _ = replace(divisor));
        true
    }

    /// One round of Euclid's algorithm on a linear equation that has no unit coefficient.
    fn reduce_linear_equation(&mut self) -> bool {
        let change = self.equations.iter().find_map(|row| {
            reduce_equation(&row.poly.as_linear()?, |_| 0).filter(|change| !change.eliminates())
        });
        let Some(Change { var, value }) = change else { return false };
        if !self.journal.is_kept() {
            return self.substitute(var, &(&value).into(), &Reasons::none());
        }
        // In a proof a variable keeps its meaning, so the new one has a new number.
        let (sign, rest) = Poly::from(&value).collect(&Monomial::of([var]));
        let (new, equation) = self.alias(&(&(&Poly::var(var) - &rest) * &sign));
        self.substitute(var, &(&(&new * &sign) + &rest), &equation.reasons)
    }

    /// Divides equations by their non-zero factors, and splits a non-zero product into its factors.
    fn cancel_factors(&mut self) -> bool {
        let common = |poly: &Poly| {
            let first = poly.terms().first().map_or(&[][..], |term| term.0.vars());
            first
                .iter()
                .filter(|var| poly.terms().iter().all(|term| term.0.vars().contains(var)))
                .map(|&var| Poly::var(var))
                .collect::<Vec<_>>()
        };
        let mut changed = false;
        for i in 0..self.equations.len() {
            let Row { poly, reasons } = &self.equations[i];
            let factors = common(poly)
                .into_iter()
                .chain(self.divisors.iter().filter(|divisor| divisor.degree() > 0).cloned());
            let cancel = |factor: Poly| {
                let (quotient, _) = Some(poly.div_rem(&factor)).filter(|division| division.1.is_zero())?;
                // A power vanishes only with its base.
                let is_repeated = quotient.div_rem(&factor).1.is_zero();
                let why = if is_repeated { Reasons::none() } else { self.why_non_zero(&factor)? };
                let hints = || vec![Hint::Factor([factor.clone(), quotient.clone()])];
                if !is_repeated {
                    return Some(self.derive(Predicate::Zero, quotient.clone(), reasons.with(&why), hints));
                }
                let square = || vec![Hint::Times(reasons.clone(), quotient.div_rem(&factor).0)];
                let square = self.derive(Predicate::Zero, &quotient * &quotient, reasons.clone(), square);
                Some(self.derive(Predicate::Zero, quotient.clone(), square.reasons, || {
                    vec![Hint::Factor([quotient.clone(), quotient.clone()])]
                }))
            };
            if let Some(row) = factors.filter(|_| poly.degree() > 1).find_map(cancel) {
                (self.equations[i], changed) = (row, true);
            }
        }
        for i in 0..self.disequations.len() {
            let row = &self.disequations[i];
            if let Some(factor) = common(&row.poly).pop().filter(|_| row.poly.degree() > 1) {
                let rest = row.poly.div_rem(&factor).0;
                let [rest, own] = [[&rest, &factor], [&factor, &rest]].map(|[own, other]| {
                    self.derive(Predicate::NonZero, own.clone(), row.reasons.clone(), || {
                        vec![Hint::Times(Reasons::none(), other.clone())]
                    })
                });
                self.disequations[i] = rest;
                self.disequations.push(own);
                changed = true;
            }
        }
        changed
    }
}
