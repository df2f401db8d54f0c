//! Comparing the divisibility modules with the other facts, and with each other.
//!
//! This is a tactic of the oracle, which decides conjunctions of *facts*: linear constraints, gcds, and
//! divisibilities `f | g` (`f` divides `g`). The [module](crate::divisibility::system::module) of a divisor
//! `f` is the set of all the forms that `f` is forced to divide. Three rules draw conclusions from that
//! without any branching:
//!
//! ```text
//! f | g   and   not (f | g)                 is a conflict
//! f | g   and   0 <= g < f                  give   g = 0
//! f | g,  g | f,  f >= 0  and  g >= 0       give   f = g
//! ```
//!
//! Most laws of the gcd fall to these. Let `a = gcd(x, y)` and `b = gcd(y, x)`. Since `a` divides `x` and
//! `y`, its module holds `b`, and in the same way that of `b` holds `a`. Both are non-negative, so the third
//! rule gives `a = b`.

use crate::base::{Context, Justified, Outcome, Reasons, Stop, Tactic};
use crate::divisibility::system::facts::{DivisibilityFact, System};
use crate::divisibility::system::finding::{Finding, Findings};
use crate::divisibility::system::module::Module;
use crate::divisibility::tuning::MAX_COFACTOR_BITS;
use crate::lia::Constraint;
use crate::num::{Congruences, Insertion, Int, LeastConstant, Linear, factor};

/// Applies the three rules, up to the first that gives a conflict or an equation.
///
/// On the way, it adds to `derived` that a divisor divides a constant or another divisor, wherever the
/// modules show that. Other tactics can take bounds from those.
pub fn compare_modules(
    system: &System,
    modules: &[Module],
    derived: &mut Vec<DivisibilityFact>,
    findings: &Findings,
    cx: &Context,
) -> Outcome<Option<Constraint>> {
    let mut comparison = Comparison { system, modules, congruences: None, findings, cx };
    comparison.check_non_divisibilities()?;
    for module in modules {
        cx.tick(modules.len())?;
        if let Some(LeastConstant { value: constant, reasons }) = module.multiples.constant() {
            derived.push(DivisibilityFact::new(
                module.divisor.clone(),
                Linear::number(constant.clone()),
                reasons,
            ));
        }
        if let Some(equation) = comparison.find_small_multiple(module)? {
            return Ok(Some(equation));
        }
        if let Some(equation) = comparison.find_equal_divisor(module, derived)? {
            return Ok(Some(equation));
        }
    }
    Ok(None)
}

/// What the three rules share while they run on one system.
struct Comparison<'a> {
    system: &'a System,
    modules: &'a [Module],
    /// The facts with a constant divisor, solved so that a further one can be tested against them. They are
    /// set up when they are first needed.
    congruences: Option<Congruences>,
    findings: &'a Findings,
    cx: &'a Context,
}

impl<'a> Comparison<'a> {
    /// `f | g` and `not (f | g)` is a conflict.
    fn check_non_divisibilities(&mut self) -> Outcome<()> {
        for DivisibilityFact { divisor, multiple, reasons } in &self.system.non_divisibilities {
            if let Some(module) = self.modules.iter().find(|module| module.divisor == *divisor)
                && let Some(why_divides) = self.why_divides(module, multiple)?
            {
                self.note_implied(divisor, multiple);
                return Err(why_divides.with(reasons).into());
            }
        }
        Ok(())
    }

    /// `f | g` and `0 <= g < f` give `g = 0`. This is how a remainder is shown to vanish.
    fn find_small_multiple(&mut self, module: &Module) -> Outcome<Option<Constraint>> {
        let f = &module.divisor;
        self.cx.tick(self.system.inequalities.len())?;
        for row in &self.system.inequalities {
            // Only an inequality that has all the summands of `f` is tried as `g < f`.
            let holds_all_of_f = f.terms().iter().all(|(var, a)| row.form.coefficient(*var) == Some(a));
            if !holds_all_of_f {
                continue;
            }
            // Read the row as `f - g - 1 >= 0`, which is `g < f`.
            let g = f - &row.form - 1;
            if !g.is_constant()
                && let Some(why_divides) = self.why_divides(module, &g)?
                && let Some(why_non_negative) = self.why_non_negative(&g)
            {
                self.note_implied(f, &g);
                let reasons = Reasons::union([&why_divides, why_non_negative, &row.reasons]);
                return Ok(Some(Constraint { form: g, reasons }));
            }
        }
        Ok(None)
    }

    /// `f | g`, `g | f`, `f >= 0` and `g >= 0` give `f = g`. Where only `f | g` is found, that is added to
    /// `derived`.
    fn find_equal_divisor(
        &mut self,
        module: &Module,
        derived: &mut Vec<DivisibilityFact>,
    ) -> Outcome<Option<Constraint>> {
        let f = &module.divisor;
        for other in self.modules.iter().filter(|other| other.divisor != *f) {
            let g = &other.divisor;
            let Some(forwards) = self.why_divides(module, g)? else { continue };
            if let Some(backwards) = self.why_divides(other, f)?
                && let Some(sign_of_f) = self.why_non_negative(f)
                && let Some(sign_of_g) = self.why_non_negative(g)
            {
                self.note_implied(f, g);
                self.note_implied(g, f);
                let reasons = Reasons::union([&forwards, &backwards, sign_of_f, sign_of_g]);
                return Ok(Some(Constraint { form: f - g, reasons }));
            }
            derived.push(DivisibilityFact::new(f.clone(), g.clone(), &forwards));
        }
        Ok(None)
    }

    /// The reasons why the module's divisor `f` divides `form`, if that can be shown. `None` proves nothing.
    ///
    /// The module may hold only a multiple `b * form`. By Euclid's lemma that is enough if no prime of `b`
    /// divides `f`. This is tried only if `b` has at most [`MAX_COFACTOR_BITS`] bits, since it must be
    /// factored.
    fn why_divides(&mut self, module: &Module, form: &Linear) -> Outcome<Option<Reasons>> {
        let Some(Justified { value: cofactor, mut reasons }) = module.multiples.least_multiple(form) else {
            return Ok(None);
        };
        if cofactor.is_one() {
            return Ok(Some(reasons));
        }
        if cofactor.bits() > MAX_COFACTOR_BITS {
            return Ok(None);
        }
        let mut primes = factor(&cofactor, self.cx)?;
        primes.dedup();
        for prime in primes {
            let congruences = match &mut self.congruences {
                Some(known) => known,
                None => self.congruences.insert(self.system.triangular_congruences(self.cx)?),
            };
            let Some(why_coprime) = why_coprime(module, &prime, congruences, self.cx)? else {
                return Ok(None);
            };
            reasons.add(&why_coprime);
        }
        Ok(Some(reasons))
    }

    /// Why `form >= 0`, if one inequality says so.
    fn why_non_negative(&self, form: &Linear) -> Option<&'a Reasons> {
        let implies_it = |bound: &Linear| bound.terms() == form.terms() && bound.constant <= form.constant;
        self.system.inequalities.iter().find(|row| implies_it(&row.form)).map(|row| &row.reasons)
    }

    /// Records that a rule has applied with the help of `divisor | multiple`.
    fn note_implied(&self, divisor: &Linear, multiple: &Linear) {
        self.cx.fired(Tactic::ModuleBounds);
        self.findings.note(|| Finding::Implied(self.system.meaning(divisor), self.system.meaning(multiple)));
    }
}

/// Why `prime` cannot divide the module's divisor, if that can be shown. It would divide every form of the
/// module, and that may contradict itself or the `congruences`, which are left as they were.
fn why_coprime(
    module: &Module,
    prime: &Int,
    congruences: &mut Congruences,
    cx: &Context,
) -> Result<Option<Reasons>, Stop> {
    let mark = congruences.mark();
    let mut contradiction = None;
    for Justified { value: form, reasons } in module.multiples.basis() {
        if let Insertion::Contradiction { reasons: conflict, .. } =
            congruences.insert(prime, form, reasons, &[], cx)?
        {
            contradiction = Some(conflict);
            break;
        }
    }
    congruences.undo(mark);
    Ok(contradiction)
}
