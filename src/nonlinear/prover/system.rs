//! Polynomial constraints with reasons, and their normal form.

use crate::base::{Context, Map, Outcome, Reasons, Stop};
use crate::nonlinear::relax::{as_polynomials, definitions};
use crate::nonlinear::tuning::{MAX_DEGREE, MAX_TERMS};
use crate::num::{Int, Poly, Var, reduce_equation};
use crate::sat::Predicate;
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

    /// The product of two inequalities.
    pub fn times(&self, other: &Self) -> Self {
        Self { poly: &self.poly * &other.poly, reasons: self.reasons.with(&other.reasons) }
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
                Predicate::NonNegative(poly) => system.inequalities.push(Row { poly, reasons }),
                Predicate::Zero(poly) => system.equations.push(Row { poly, reasons }),
                Predicate::NonZero(poly) => system.disequations.push(Row { poly, reasons }),
                Predicate::Divides([f, g]) => _ = system.add_multiple(&f, &g, &reasons),
                Predicate::DoesNotDivide([f, poly]) if f.degree() == 0 && !f.is_zero() => {
                    system.add_remainder(&f.positive(), &poly, &reasons)
                }
                Predicate::DoesNotDivide([f, poly]) => system.non_multiples.push((f, Row { poly, reasons })),
                Predicate::Gcd([h, f, g]) => {
                    // The cofactors are coprime, or may be taken so if all three are zero.
                    let [s, t] = [f, g]
                        .map(|multiple| &system.add_multiple(&h, &multiple, &reasons) * &system.new_var());
                    system.equations.push(Row::new(&(&s + &t) - 1, &reasons));
                    system.inequalities.push(Row { poly: h, reasons });
                }
                Predicate::Product(_) => unreachable!("products have become equations"),
            }
        }
        system
    }

    pub fn new_var(&mut self) -> Poly {
        self.vars += 1;
        Poly::var(Var::new(self.vars - 1))
    }

    /// Adds `multiple = divisor * k`, and gives the new `k`.
    pub fn add_multiple(&mut self, divisor: &Poly, multiple: &Poly, reasons: &Reasons) -> Poly {
        let witness = self.new_var();
        self.equations.push(Row::new(multiple - &(divisor * &witness), reasons));
        witness
    }

    /// Adds that `dividend` lies strictly between two multiples of the positive `divisor`.
    pub fn add_remainder(&mut self, divisor: &Poly, dividend: &Poly, reasons: &Reasons) {
        let remainder = dividend - &(divisor * &self.new_var());
        self.inequalities
            .extend([&remainder - 1, &(divisor - &remainder) - 1].map(|poly| Row::new(poly, reasons)));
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
        self.inequalities.extend(is_new.then_some(Row { poly, reasons: row.reasons }));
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
        [poly - 1, &-poly - 1]
            .into_iter()
            .find_map(|side| self.why_non_negative(&side.tightened()))
            .or_else(stated)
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

    fn tidy(&mut self) -> Result<(), Reasons> {
        for (divisor, Row { poly, reasons }) in take(&mut self.non_multiples) {
            match divisor.as_constant() {
                Some(constant) if constant.is_zero() => self.disequations.push(Row { poly, reasons }),
                Some(_) => self.add_remainder(&divisor.positive(), &poly, &reasons),
                None if poly.div_rem(&divisor).1.is_zero() => return Err(reasons),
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
                    *bound = Row::new(&side - 1, &bound.reasons.with(&reasons));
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
            self.equations.push(slab);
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

    /// Replaces `var` everywhere, unless some polynomial would grow too large.
    fn substitute(&mut self, var: Var, value: &Poly, reasons: &Reasons) -> bool {
        let rows = self.equations.iter_mut().chain(&mut self.inequalities).chain(&mut self.disequations);
        let mut changes: Vec<(&mut Poly, Poly)> = Vec::new();
        let mut blamed: Vec<&mut Reasons> = Vec::new();
        let mut groups: Vec<([Option<&mut Poly>; 2], Option<&mut Reasons>)> =
            rows.map(|row| ([Some(&mut row.poly), None], Some(&mut row.reasons))).collect();
        groups.extend(
            self.non_multiples
                .iter_mut()
                .map(|(divisor, row)| ([Some(divisor), Some(&mut row.poly)], Some(&mut row.reasons))),
        );
        groups.extend(self.divisors.iter_mut().map(|divisor| ([Some(divisor), None], None)));
        for (polys, own) in groups {
            let before = changes.len();
            for poly in polys.into_iter().flatten().filter(|poly| poly.mentions(var)) {
                let Some(new) =
                    poly.substitute(var, value, MAX_TERMS).filter(|new| new.degree() <= MAX_DEGREE)
                else {
                    return false;
                };
                changes.push((poly, new));
            }
            blamed.extend(own.filter(|_| changes.len() > before));
        }
        changes.into_iter().for_each(|(poly, new)| *poly = new);
        blamed.into_iter().for_each(|own| own.add(reasons));
        true
    }

    /// One round of Euclid's algorithm on a linear equation that has no unit coefficient.
    fn reduce_linear_equation(&mut self) -> bool {
        let change = self.equations.iter().find_map(|row| {
            reduce_equation(&row.poly.as_linear()?, |_| 0).filter(|change| !change.eliminates())
        });
        change.is_some_and(|change| self.substitute(change.var, &(&change.value).into(), &Reasons::none()))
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
                Some(Row::new(quotient, &reasons.with(&why)))
            };
            if let Some(row) = factors.filter(|_| poly.degree() > 1).find_map(cancel) {
                (self.equations[i], changed) = (row, true);
            }
        }
        for i in 0..self.disequations.len() {
            let row = &mut self.disequations[i];
            if let Some(factor) = common(&row.poly).pop().filter(|_| row.poly.degree() > 1) {
                row.poly = row.poly.div_rem(&factor).0;
                let own = Row::new(factor, &row.reasons);
                self.disequations.push(own);
                changed = true;
            }
        }
        changed
    }
}
