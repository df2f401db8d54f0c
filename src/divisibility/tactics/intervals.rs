//! Interval propagation through inequalities and the sizes that divisibility forces.
//!
//! Each variable, and each direction that some form takes, is a *quantity* with an interval.

use crate::base::{Context, Map, Outcome, Reasons};
use crate::divisibility::system::facts::{Fact, System};
use crate::divisibility::tuning::{MAX_CODIVISORS, MAX_INTERVAL_BITS, MAX_INTERVAL_ROUNDS};
use crate::lia::Side;
use crate::lia::Side::Lower;
use crate::num::{Int, Linear, Var};

type Bound = (Int, Reasons);

#[derive(Debug)]
pub struct Intervals {
    /// The variables first.
    bounds: Vec<[Option<Bound>; 2]>,
    index: Map<Linear, usize>,
    /// For each other quantity, a form over quantities that is zero.
    definitions: Vec<Linear>,
    changed: bool,
}

impl Intervals {
    /// Propagates through `system` and the further divisibilities `derived`.
    pub fn new(system: &System, derived: &[Fact<2>], cx: &Context) -> Outcome<Self> {
        let mut intervals = Self {
            bounds: vec![[None, None]; system.vars],
            index: Map::default(),
            definitions: Vec::new(),
            changed: true,
        };
        cx.tick(8 * system.cost())?;
        for row in &system.inequalities {
            let form = intervals.quantify(&row.form);
            intervals.limit(&form, Lower, Int::ZERO, &row.reasons)?;
        }
        let derived = derived.iter().map(|Fact { forms: [f, g], reasons }| (f, g, reasons));
        let quantified = |(f, g, reasons)| Fact::new([f, g].map(|form| intervals.quantify(form)), reasons);
        let mut divisibilities: Vec<Fact<2>> =
            system.all_divisibilities().chain(derived).map(quantified).collect();
        divisibilities.sort_by(|a, b| a.forms[1].cmp(&b.forms[1]));
        let coprime = system.gcds.iter().filter(|gcd| gcd.forms[0].as_constant().is_some_and(Int::is_one));
        let coprime: Map<[Linear; 2], &Reasons> = coprime
            .flat_map(|gcd| {
                [[1, 2], [2, 1]].map(|pair| (pair.map(|i| intervals.quantify(&gcd.forms[i])), &gcd.reasons))
            })
            .collect();
        let definitions = std::mem::take(&mut intervals.definitions);
        for _ in 0..MAX_INTERVAL_ROUNDS {
            if !std::mem::take(&mut intervals.changed) {
                break;
            }
            for form in &definitions {
                cx.tick(form.len() * form.cost())?;
                intervals.propagate_sum(form)?;
            }
            for group in divisibilities.chunk_by(|a, b| a.forms[1] == b.forms[1]) {
                cx.tick(16 * group.len())?;
                intervals.propagate_multiple(group)?;
                intervals.multiply_coprime(group, &coprime)?;
            }
        }
        Ok(intervals)
    }

    pub fn of_var(&self, var: Var, side: Side) -> Option<&Bound> {
        self.bounds[var.index()][side as usize].as_ref()
    }

    /// `form` as a multiple of one quantity, plus a constant.
    fn quantify(&mut self, form: &Linear) -> Linear {
        if form.len() < 2 {
            return form.clone();
        }
        let direction = form.homogeneous().primitive();
        let factor = form.leading_coefficient().div_exact(direction.leading_coefficient());
        let quantity = *self.index.entry(direction).or_insert_with_key(|direction| {
            self.definitions.push(direction - &Linear::var(Var::new(self.bounds.len())));
            self.bounds.push([None, None]);
            self.bounds.len() - 1
        });
        Linear::new(vec![(Var::new(quantity), factor)], form.constant.clone())
    }

    /// The bound of `form`, leaving out the term of `skipped`.
    fn bound(&self, form: &Linear, side: Side, skipped: Option<Var>) -> Option<Bound> {
        let (mut sum, mut reasons) = (form.constant.clone(), Reasons::none());
        for (var, a) in form.terms().iter().filter(|term| Some(term.0) != skipped) {
            let (value, why) = self.of_var(*var, side.through(a))?;
            sum.add_product(a, value);
            reasons.add(why);
        }
        Some((sum, reasons))
    }

    /// Bounds a form that has at most one quantity.
    fn limit(&mut self, form: &Linear, side: Side, value: Int, reasons: &Reasons) -> Result<(), Reasons> {
        match form.terms().first() {
            Some((var, a)) => self.limit_term(*var, a, side, value - &form.constant, reasons),
            None if form.constant.cmp(&value) == side.beyond() => Err(reasons.clone()),
            None => Ok(()),
        }
    }

    fn limit_term(
        &mut self,
        var: Var,
        a: &Int,
        side: Side,
        value: Int,
        reasons: &Reasons,
    ) -> Result<(), Reasons> {
        let side = side.through(a);
        let value = side.round(&value, a);
        if let Some((_, why)) =
            self.of_var(var, side.opposite()).filter(|other| other.0.cmp(&value) == side.beyond())
        {
            return Err(reasons.with(why));
        }
        if value.bits() <= MAX_INTERVAL_BITS
            && self.of_var(var, side).is_none_or(|old| old.0.cmp(&value) == side.beyond())
        {
            self.bounds[var.index()][side as usize] = Some((value, reasons.clone()));
            self.changed = true;
        }
        Ok(())
    }

    fn propagate_sum(&mut self, zero: &Linear) -> Result<(), Reasons> {
        for ((var, a), side) in zero.terms().iter().flat_map(|term| Side::BOTH.map(|side| (term, side))) {
            if let Some((rest, reasons)) = self.bound(zero, side, Some(*var)) {
                self.limit_term(*var, a, side.opposite(), -rest, &reasons)?;
            }
        }
        Ok(())
    }

    /// A positive lower bound on the absolute value.
    fn least_size(&self, form: &Linear) -> Option<Bound> {
        let beyond_zero = |side: Side| {
            self.bound(form, side, None).filter(|bound| Int::ZERO.cmp(&bound.0) == side.beyond())
        };
        Side::BOTH.into_iter().find_map(beyond_zero).map(|(value, reasons)| (value.abs(), reasons))
    }

    /// Learns that `form` is not strictly between `-size` and `size`, unless it is zero and may be.
    fn exclude_small(
        &mut self,
        form: &Linear,
        (size, reasons): &Bound,
        may_be_zero: bool,
    ) -> Result<(), Reasons> {
        for (side, form) in [(Lower, form.clone()), (Lower, -form)] {
            if let Some((least, why)) = self.bound(&form, side, None).filter(|bound| bound.0 > -size) {
                let value = if may_be_zero && !least.is_positive() { Int::ZERO } else { size.clone() };
                self.limit(&form, side, value, &reasons.with(&why))?;
            }
        }
        Ok(())
    }

    /// Divisors that are pairwise coprime divide their multiple as a product.
    fn multiply_coprime(
        &mut self,
        group: &[Fact<2>],
        coprime: &Map<[Linear; 2], &Reasons>,
    ) -> Result<(), Reasons> {
        let (mut chosen, mut product, mut why) = (Vec::<&Linear>::new(), Int::ONE, Reasons::none());
        for Fact { forms: [divisor, _], reasons } in group
            .iter()
            .filter(|fact| !fact.forms[0].is_constant() && !coprime.is_empty())
            .take(MAX_CODIVISORS)
        {
            let apart: Option<Vec<&Reasons>> =
                chosen.iter().map(|&other| coprime.get(&[divisor.clone(), other.clone()]).copied()).collect();
            if let Some((apart, (size, also))) = apart.zip(self.least_size(divisor)) {
                chosen.push(divisor);
                product *= &size;
                why.add(&Reasons::union(apart.into_iter().chain([reasons, &also])));
            }
        }
        if chosen.len() > 1 { self.exclude_small(&group[0].forms[1], &(product, why), true) } else { Ok(()) }
    }

    /// Propagates through divisibilities that all have the same multiple.
    fn propagate_multiple(&mut self, group: &[Fact<2>]) -> Result<(), Reasons> {
        let multiple = &group[0].forms[1];
        for (i, Fact { forms: [divisor, _], reasons }) in group.iter().enumerate() {
            if let Some((_, non_zero)) = self.least_size(multiple) {
                let reasons = reasons.with(&non_zero);
                self.exclude_small(divisor, &(Int::ONE, reasons.clone()), false)?;
                if let [Some(low), Some(high)] = Side::BOTH.map(|side| self.bound(multiple, side, None)) {
                    let (size, why) = (low.0.abs().max(high.0.abs()), low.1.with(&high.1));
                    Side::BOTH.into_iter().try_for_each(|side| {
                        self.limit(divisor, side, &size * side.step(), &reasons.with(&why))
                    })?;
                }
            }
            let Some((size, why)) = self.least_size(divisor) else { continue };
            let why = why.with(reasons);
            self.exclude_small(multiple, &(size.clone(), why.clone()), true)?;
            // If a combination of two divisors is the constant c, their lcm is at least their product over c.
            for Fact { forms: [other, _], reasons } in group[..i].iter().take(MAX_CODIVISORS) {
                let shared = match (divisor.terms(), other.terms()) {
                    ([], []) => Linear::number(divisor.constant.gcd(&other.constant)),
                    ([(_, a)], [(_, b)]) => divisor.combine(b, &-a, other),
                    _ => continue,
                };
                if let Some(shared) = shared.as_constant().filter(|c| !c.is_zero())
                    && let Some((second, also)) = self.least_size(other)
                {
                    self.exclude_small(
                        multiple,
                        &((&size * second).div_ceil(&shared.abs()), why.with(&also).with(reasons)),
                        true,
                    )?;
                }
            }
        }
        Ok(())
    }
}
