//! Conjunctions of linear constraints, divisibilities and gcd equations.

use crate::base::{Context, Reasons, Stop};
use crate::lia::Constraint;
use crate::num::{Change, Changes, Congruences, Int, Linear, Var};
use crate::theory::Predicate;
use std::slice;

/// A relation between `N` forms, and the assumptions that it follows from.
#[derive(Clone, Debug)]
pub struct Fact<const N: usize> {
    pub forms: [Linear; N],
    pub reasons: Reasons,
}

impl<const N: usize> Fact<N> {
    pub fn new(forms: [Linear; N], reasons: &Reasons) -> Self {
        Self { forms, reasons: reasons.clone() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct System {
    pub vars: usize,
    /// `form >= 0`.
    pub inequalities: Vec<Constraint>,
    pub equations: Vec<Constraint>,
    pub disequations: Vec<Constraint>,
    /// `[f, g]` for `f | g`.
    pub divisibilities: Vec<Fact<2>>,
    pub non_divisibilities: Vec<Fact<2>>,
    /// `[h, f, g]` for `h = gcd(f, g)`. The inequalities must imply `h >= 0`.
    pub gcds: Vec<Fact<3>>,
    /// A form that must take arbitrarily large values. The inequalities must imply `goal >= 0`.
    pub goal: Option<Constraint>,
    /// Only when explaining: each variable in terms of the caller's, unless it is auxiliary.
    pub meanings: Option<Vec<Option<Linear>>>,
}

impl System {
    pub fn new_var(&mut self) -> Var {
        self.meanings.iter_mut().for_each(|meanings| meanings.push(None));
        self.vars += 1;
        Var::new(self.vars - 1)
    }

    pub fn of(
        vars: usize,
        goal: Option<Linear>,
        constraints: impl IntoIterator<Item = (Predicate, Reasons)>,
    ) -> Self {
        let mut system = Self { vars, ..Self::default() };
        goal.into_iter().for_each(|goal| system.set_goal(goal));
        constraints.into_iter().for_each(|(predicate, reasons)| system.add(predicate, reasons));
        system
    }

    pub fn add(&mut self, predicate: Predicate, reasons: Reasons) {
        match predicate {
            Predicate::NonNegative(form) => self.inequalities.push(Constraint { form, reasons }),
            Predicate::Zero(form) => self.equations.push(Constraint { form, reasons }),
            Predicate::NonZero(form) => self.disequations.push(Constraint { form, reasons }),
            Predicate::Divides(forms) => self.divisibilities.push(Fact { forms, reasons }),
            Predicate::DoesNotDivide(forms) => self.non_divisibilities.push(Fact { forms, reasons }),
            Predicate::Gcd(forms) => self.add_gcd(forms, &reasons),
            // All that can be said of a product here is that its factors divide it.
            Predicate::Product([product, x, y]) => self
                .divisibilities
                .extend([x, y].map(|factor| Fact::new([factor, product.clone()], &reasons))),
        }
    }

    pub fn add_gcd(&mut self, forms: [Linear; 3], reasons: &Reasons) {
        self.inequalities.push(Constraint::new(forms[0].clone(), reasons));
        self.gcds.push(Fact::new(forms, reasons));
    }

    pub fn set_goal(&mut self, goal: Linear) {
        self.inequalities.push(Constraint::new(goal.clone(), &Reasons::none()));
        self.goal = Some(Constraint::new(goal, &Reasons::none()));
    }

    /// The forms and reasons of every constraint.
    pub fn parts(&self) -> impl Iterator<Item = (&[Linear], &Reasons)> {
        let linear =
            self.inequalities.iter().chain(&self.equations).chain(&self.disequations).chain(&self.goal);
        let pairs = self.divisibilities.iter().chain(&self.non_divisibilities);
        (linear.map(|c| (slice::from_ref(&c.form), &c.reasons)))
            .chain(pairs.map(|fact| (&fact.forms[..], &fact.reasons)))
            .chain(self.gcds.iter().map(|fact| (&fact.forms[..], &fact.reasons)))
    }

    fn parts_mut(&mut self) -> impl Iterator<Item = (&mut [Linear], &mut Reasons)> {
        let linear = self.inequalities.iter_mut().chain(&mut self.equations).chain(&mut self.disequations);
        let pairs = self.divisibilities.iter_mut().chain(&mut self.non_divisibilities);
        (linear.chain(&mut self.goal).map(|c| (slice::from_mut(&mut c.form), &mut c.reasons)))
            .chain(pairs.map(|fact| (&mut fact.forms[..], &mut fact.reasons)))
            .chain(self.gcds.iter_mut().map(|fact| (&mut fact.forms[..], &mut fact.reasons)))
    }

    pub fn forms(&self) -> impl Iterator<Item = &Linear> {
        self.parts().flat_map(|part| part.0)
    }

    /// Roughly the steps that one pass over the system takes.
    pub fn cost(&self) -> usize {
        self.forms().map(Linear::cost).sum()
    }

    /// Copies each constraint into the system that `choose` picks for it, if any.
    pub fn distribute(&self, targets: &mut [Self], choose: impl Fn(&[Linear], &Reasons) -> Option<usize>) {
        macro_rules! copy {
            ($($list:ident)* : $item:ident => $forms:expr) => {$(
                for $item in &self.$list {
                    choose($forms, &$item.reasons).into_iter().for_each(|i| targets[i].$list.push($item.clone()));
                }
            )*};
        }
        copy!(inequalities equations disequations: c => slice::from_ref(&c.form));
        copy!(divisibilities non_divisibilities gcds: fact => &fact.forms);
        if let Some(goal) = &self.goal
            && let Some(i) = choose(slice::from_ref(&goal.form), &goal.reasons)
        {
            targets[i].goal = Some(goal.clone());
        }
    }

    /// The constraints that `keep` accepts.
    pub fn filtered(&self, keep: impl Fn(&[Linear], &Reasons) -> bool) -> Self {
        let mut kept = Self { vars: self.vars, meanings: self.meanings.clone(), ..Self::default() };
        self.distribute(slice::from_mut(&mut kept), |forms, reasons| keep(forms, reasons).then_some(0));
        kept
    }

    /// Renames `order[i]` to variable `i`. No other variable may occur.
    pub fn reorder(&mut self, order: &[Var]) {
        let names: crate::base::Map<Var, Var> =
            order.iter().enumerate().map(|(i, &var)| (var, Var::new(i))).collect();
        self.parts_mut().flat_map(|part| part.0).for_each(|form| *form = form.rename(|var| names[&var]));
        self.meanings =
            self.meanings.take().map(|old| order.iter().map(|var| old[var.index()].clone()).collect());
        self.vars = order.len();
    }

    /// The groups of constraints that share no variable, each with the variables that it renamed.
    pub fn components(&self) -> Vec<(Vec<Var>, Self)> {
        let mut parent: Vec<usize> = (0..self.vars).collect();
        let root = |parent: &mut [usize], mut i: usize| {
            while parent[i] != i {
                parent[i] = parent[parent[i]];
                i = parent[i];
            }
            i
        };
        let mut occurs = vec![false; self.vars];
        for (forms, _) in self.parts() {
            let mut first = None;
            for var in forms.iter().flat_map(Linear::vars) {
                occurs[var.index()] = true;
                let own = root(&mut parent, var.index());
                parent[own] = *first.get_or_insert(own);
            }
        }
        let (mut group_of, mut groups) = (vec![None; self.vars], Vec::<Vec<Var>>::new());
        for i in (0..self.vars).filter(|&i| occurs[i]) {
            let group = *group_of[root(&mut parent, i)].get_or_insert(groups.len());
            groups.resize(groups.len().max(group + 1), Vec::new());
            groups[group].push(Var::new(i));
            group_of[i] = Some(group);
        }
        let mut systems = vec![Self { meanings: self.meanings.clone(), ..Self::default() }; groups.len()];
        self.distribute(&mut systems, |forms, _| {
            group_of[forms.iter().find_map(Linear::leading_var)?.index()]
        });
        groups.iter().zip(&mut systems).for_each(|(vars, system)| system.reorder(vars));
        groups.into_iter().zip(systems).collect()
    }

    /// Changes variables. If that uses up an equation, the constraints affected gain its `reasons`.
    pub fn apply(&mut self, change: &Change, reasons: &Reasons, cx: &Context) -> Result<(), Stop> {
        let eliminates = change.eliminates();
        for (forms, own) in self.parts_mut() {
            cx.tick(1)?;
            for form in forms {
                if change.apply(form) {
                    cx.spend(form.cost());
                    if eliminates {
                        own.add(reasons);
                    }
                }
            }
        }
        if self.meanings.is_some() && !eliminates {
            let (mut undo, mut new) = (Changes::default(), Linear::var(change.var));
            undo.push(change.clone());
            undo.restore_form(&mut new);
            let meaning = self.meaning(&new);
            self.meanings.iter_mut().for_each(|meanings| meanings[change.var.index()].clone_from(&meaning));
        }
        Ok(())
    }

    /// A form in the caller's variables, when explaining and if it holds no auxiliary variable.
    pub fn meaning(&self, form: &Linear) -> Option<Linear> {
        let meanings = self.meanings.as_ref()?;
        form.terms().iter().try_fold(Linear::number(form.constant.clone()), |sum, (var, a)| {
            Some(sum.combine(&Int::ONE, a, meanings[var.index()].as_ref()?))
        })
    }

    /// The divisibilities, among them that a gcd divides its arguments.
    pub fn all_divisibilities(&self) -> impl Iterator<Item = (&Linear, &Linear, &Reasons)> {
        let of_gcds = self
            .gcds
            .iter()
            .flat_map(|Fact { forms: [h, f, g], reasons }| [(h, f, reasons), (h, g, reasons)]);
        self.divisibilities.iter().map(|Fact { forms: [f, g], reasons }| (f, g, reasons)).chain(of_gcds)
    }

    /// The divisibilities by a constant greater than 1.
    pub fn all_congruences(&self) -> impl Iterator<Item = (&Int, &Linear, &Reasons)> {
        self.all_divisibilities()
            .filter_map(|(f, g, reasons)| Some((f.as_constant().filter(|c| **c > Int::ONE)?, g, reasons)))
    }

    /// The congruences in triangular form, or the modulus at which they clash.
    pub fn triangular(&self, cx: &Context) -> Result<Result<Congruences, (Int, Reasons)>, Stop> {
        let mut congruences = Congruences::new(self.vars);
        for (modulus, form, reasons) in self.all_congruences() {
            if let Err(clash) = congruences.insert(modulus, form, reasons, &[], cx)? {
                return Ok(Err(clash));
            }
        }
        Ok(Ok(congruences))
    }

    /// The inequalities, and all that a constant divisor makes linear, with a new variable per quotient.
    pub fn linearised(&self) -> Self {
        let mut linear = Self { vars: self.vars, inequalities: self.inequalities.clone(), ..Self::default() };
        for (modulus, form, reasons) in self.all_congruences() {
            let multiple = &Linear::var(linear.new_var()) * modulus;
            linear.equations.push(Constraint::new(form - &multiple, reasons));
        }
        for Fact { forms: [modulus, form], reasons } in
            self.non_divisibilities.iter().filter(|fact| fact.forms[0].is_constant())
        {
            let remainder = form - &(&Linear::var(linear.new_var()) * &modulus.constant);
            linear
                .inequalities
                .extend([modulus - &remainder - 1, remainder - 1].map(|form| Constraint::new(form, reasons)));
        }
        linear
    }

    /// Why one constraint alone keeps `form` from being zero, if it does.
    pub fn why_non_zero(&self, form: &Linear) -> Option<Reasons> {
        if !form.stride().divides(&form.constant) {
            return Some(Reasons::none());
        } else if form.is_zero() {
            return None;
        }
        let form = form.primitive();
        let excludes = |c: &&Constraint| {
            let offset = if c.form.leading_coefficient().is_negative() {
                -&form.constant
            } else {
                form.constant.clone()
            };
            c.form.cmp_direction(&form).is_eq() && c.form.constant < offset
        };
        let found = self
            .inequalities
            .iter()
            .find(excludes)
            .or_else(|| self.disequations.iter().find(|c| c.form == form));
        found.map(|c| c.reasons.clone())
    }

    /// This system with one more equation.
    pub fn assuming(&self, equation: Linear, reasons: &Reasons) -> Self {
        let mut system = self.clone();
        system.equations.push(Constraint::new(equation, reasons));
        system
    }
}

/// Undoes a reordering of all variables: item `i` goes to the place of `order[i]`.
pub fn scattered<T: Clone>(order: &[Var], items: Vec<T>) -> Vec<T> {
    let mut placed = items.clone();
    order.iter().zip(items).for_each(|(var, item)| placed[var.index()] = item);
    placed
}
