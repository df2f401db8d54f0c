//! Finding the multipliers with which constraints add up to a contradiction. Each monomial counts as a variable.
//!
//! A conflict that the simplex gives is minimal, so its multipliers are the one linear dependency of its forms, which
//! elimination finds. Any other set goes through the simplex first.

use crate::base::{Context, Map, Reasons, Stop};
use crate::lia::{Constraint, Polyhedron};
use crate::num::{Int, Linear, Monomial, Poly, Var};
use crate::proof::calculus::steps::{Argument, StepId, Steps};
use crate::proof::calculus::terms::{Head, Prop, Store};

/// A variable for each monomial, in the order that they are met.
#[derive(Default)]
pub struct Columns {
    index: Map<Monomial, Var>,
    pub monomials: Vec<Monomial>,
}

impl Columns {
    pub fn form(&mut self, poly: &Poly) -> Linear {
        let mut column = |monomial: &Monomial| {
            self.index.get(monomial).copied().unwrap_or_else(|| {
                self.monomials.push(monomial.clone());
                *self.index.entry(monomial.clone()).or_insert(Var::new(self.monomials.len() - 1))
            })
        };
        Linear::new(
            poly.varying().iter().map(|(monomial, a)| (column(monomial), a.clone())).collect(),
            poly.constant(),
        )
    }
}

/// In the order in which elimination takes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    Zero,
    NonZero,
    NonNegative,
    Positive,
}

/// What a true atom says.
pub fn constraint(terms: &Store, atom: Prop) -> Option<(Relation, Poly)> {
    let node = terms.node(atom.node());
    Some(match (node.head, atom.is_positive()) {
        (Head::Zero, true) => (Relation::Zero, node.poly(0).clone()),
        (Head::Zero, false) => (Relation::NonZero, node.poly(0).clone()),
        (Head::NonNegative, true) => (Relation::NonNegative, node.poly(0).clone()),
        (Head::NonNegative, false) if terms.is_real(node.poly(0)) => (Relation::Positive, -node.poly(0)),
        (Head::NonNegative, false) => (Relation::NonNegative, &-node.poly(0) - 1),
        _ => return None,
    })
}

/// Forms with different leading variables, each with the combination of the given ones that it is.
#[derive(Default)]
pub struct Echelon(Map<Var, [Linear; 2]>);

impl Echelon {
    /// Cancels the term of `var` in a form and its combination, if a row leads with that.
    fn cancel(&self, [form, combination]: &mut [Linear; 2], var: Var, cx: &Context) -> bool {
        let Some([row, own]) = self.0.get(&var) else { return false };
        let (a, b) = (row.leading_coefficient(), form.coefficient(var).expect("the form has the variable"));
        cx.spend(form.cost() + row.cost() + own.len());
        let common = a.gcd(b);
        let (scale, factor) =
            (a.abs().div_exact(&common), b.div_exact(&common) * if a.is_negative() { 1 } else { -1 });
        if scale.is_one() {
            form.add_scaled(&factor, row);
            combination.add_scaled(&factor, own);
        } else {
            (*form, *combination) =
                (form.combine(&scale, &factor, row), combination.combine(&scale, &factor, own));
            let content = combination.content();
            let content = if content.is_one() { content } else { content.gcd(&form.content()) };
            if !content.is_one() {
                (*form, *combination) = (form.div_exact(&content), combination.div_exact(&content));
            }
        }
        true
    }

    /// Reduces the `number`-th form until it is constant, or no row leads as it does.
    pub fn reduce(&self, form: Linear, number: usize, cx: &Context) -> [Linear; 2] {
        let mut pair = [form, Linear::var(Var::new(number))];
        while pair[0].leading_var().is_some_and(|var| self.cancel(&mut pair, var, cx)) {}
        pair
    }

    /// Adds a reduced form, unless it is constant.
    pub fn insert(&mut self, pair: [Linear; 2]) {
        pair[0].leading_var().inspect(|&var| _ = self.0.insert(var, pair));
    }

    /// A numerator and a denominator that are the same for all forms that the rows make equal.
    pub fn normal_form(&self, form: Linear, cx: &Context) -> (Linear, Int) {
        let mut pair = [form, Linear::number(1)];
        while let Some(var) = pair[0].vars().filter(|var| self.0.contains_key(var)).last() {
            self.cancel(&mut pair, var, cx);
            pair[1] = Linear::number(pair[1].constant.clone());
        }
        let common = pair[0].content().gcd(&pair[1].constant);
        (pair[0].div_exact(&common), pair[1].constant.div_exact(&common))
    }
}

/// A true atom, perhaps times a polynomial.
pub struct Hypothesis<'a> {
    pub atom: Prop,
    pub factor: Option<&'a Poly>,
    pub relation: Relation,
    pub form: Linear,
}

/// The step for a combination of `hypotheses` that is a contradiction.
pub fn sum(steps: &mut Steps, hypotheses: &[Hypothesis], combination: &Linear) -> StepId {
    let (mut clause, mut arguments) = (Vec::new(), Vec::new());
    for (number, a) in combination.terms() {
        let Hypothesis { atom, factor, .. } = hypotheses[number.index()];
        clause.extend((factor.is_none() || !clause.contains(&!atom)).then_some(!atom));
        arguments.extend([
            factor
                .map_or_else(|| Argument::Integer(a.clone()), |factor| Argument::Number((factor * a).into())),
            Argument::Prop(atom),
        ]);
    }
    clause.sort_unstable();
    clause.dedup();
    steps.build(clause, "sum", arguments)
}

/// A contradictory combination of the hypotheses with these `numbers`, if elimination meets one.
fn eliminate(
    hypotheses: &[Hypothesis],
    mut numbers: Vec<usize>,
    cx: &Context,
) -> Result<Option<Linear>, Stop> {
    numbers.sort_by_key(|&number| {
        (hypotheses[number].relation.min(Relation::NonNegative), hypotheses[number].form.len())
    });
    let mut echelon = Echelon::default();
    for number in numbers {
        cx.tick(4)?;
        let Hypothesis { relation, form, .. } = &hypotheses[number];
        let [rest, combination] = echelon.reduce(form.clone(), number, cx);
        let relations =
            || combination.terms().iter().map(|(number, a)| (hypotheses[number.index()].relation, a));
        match (relation, rest.as_constant()) {
            (Relation::NonZero, _) if !rest.is_zero() => {}
            (Relation::NonZero, _) => return Ok(Some(combination)),
            (_, None) => echelon.insert([rest, combination]),
            (Relation::Zero, Some(total)) if !total.is_zero() => {
                return Ok(Some(if total.is_negative() { combination } else { -combination }));
            }
            (_, Some(total)) => {
                let is_absurd = total.is_negative()
                    || (total.is_zero() && relations().any(|pair| pair.0 == Relation::Positive));
                if is_absurd && relations().all(|(relation, a)| relation == Relation::Zero || a.is_positive())
                {
                    return Ok(Some(combination));
                }
            }
        }
    }
    Ok(None)
}

/// The numbers of a minimal set of hypotheses that has no rational solution, if there is one. The simplex has only
/// integers for bounds, so reals are scaled by a further variable.
fn conflict(
    hypotheses: &[Hypothesis],
    vars: usize,
    has_reals: bool,
    cx: &Context,
) -> Result<Option<Vec<usize>>, Stop> {
    let unit = Linear::var(Var::new(vars));
    let mut rows = Vec::from_iter(has_reals.then(|| Constraint::new(unit.clone() - 1, &Reasons::none())));
    for (number, Hypothesis { relation, form, .. }) in
        hypotheses.iter().enumerate().filter(|pair| pair.1.relation != Relation::NonZero)
    {
        let form = if has_reals {
            form.homogeneous().combine(&Int::ONE, &form.constant, &unit)
        } else {
            form.clone()
        };
        rows.extend((*relation == Relation::Zero).then(|| Constraint::new(-&form, &Reasons::single(number))));
        rows.push(Constraint::new(
            form - i64::from(*relation == Relation::Positive),
            &Reasons::single(number),
        ));
    }
    Ok(Polyhedron::new(vars + 1, &rows, cx).check(cx)?.err().map(|reasons| reasons.iter().collect()))
}

/// A step that denies some of the true `atoms`. The equations among them may be multiplied as `multiples` say.
pub fn refute_linear(
    steps: &mut Steps,
    atoms: &[Prop],
    multiples: &[(Prop, Poly)],
    cx: &Context,
) -> Result<Option<StepId>, Stop> {
    let (mut columns, mut hypotheses, mut has_reals) = (Columns::default(), Vec::new(), false);
    let multiples = multiples
        .iter()
        .filter(|pair| pair.0.is_positive() && atoms.contains(&pair.0))
        .map(|pair| (pair.0, Some(&pair.1)));
    for (atom, factor) in atoms.iter().map(|&atom| (atom, None)).chain(multiples) {
        let Some((relation, poly)) =
            constraint(&steps.terms, atom).filter(|found| factor.is_none() || found.0 == Relation::Zero)
        else {
            continue;
        };
        let poly = factor.map_or_else(|| poly.clone(), |factor| &poly * factor);
        cx.tick(4 * poly.cost())?;
        has_reals |= steps.terms.is_real(&poly);
        hypotheses.push(Hypothesis { atom, factor, relation, form: columns.form(&poly) });
    }
    let mut found = eliminate(&hypotheses, (0..hypotheses.len()).collect(), cx)?;
    if found.is_none()
        && hypotheses.iter().filter(|hypothesis| hypothesis.relation >= Relation::NonNegative).count() > 1
        && let Some(numbers) = conflict(&hypotheses, columns.monomials.len(), has_reals, cx)?
    {
        found = eliminate(&hypotheses, numbers, cx)?;
    }
    Ok(found.map(|combination| sum(steps, &hypotheses, &combination)))
}
