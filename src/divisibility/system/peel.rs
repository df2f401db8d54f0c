//! Peeling: the search for an order of the variables in which the system is increasing.
//!
//! A divisor is *blocked* while its module holds a form in play that is not a multiple of it. A
//! direction along which no inequality gets tighter and no blocked divisor changes becomes the greatest
//! remaining variable, and the forms that hold it leave play. If no variable remains, the system is
//! increasing, and each inequality bounds its leading variable on the same side as all the others.

use super::facts::{System, scattered};
use super::module::{Module, modules_of};
use crate::base::{Context, Reasons, Stop};
use crate::lia::Polyhedron;
use crate::num::{Change, Changes, Int, Linear, Var, align};

#[derive(Clone, Debug)]
pub struct Blocked {
    pub divisor: Linear,
    /// A basis, with more than one form, of the part of its module that is in play.
    pub multiples: Vec<(Linear, Reasons)>,
}

#[derive(Debug)]
pub struct Peeling {
    /// From the system's variables to those that all other fields use.
    pub changes: Vec<Change>,
    /// The greatest variable first.
    pub peeled: Vec<Var>,
    /// The variables still in play. Where no blocked divisor changes, they are bounded.
    pub remaining: Vec<Var>,
    pub blocked: Vec<Blocked>,
    inequalities: Vec<Linear>,
}

/// Takes a point back to the coordinates that a system had before.
pub type Restore = Box<dyn Fn(Vec<Int>) -> Vec<Int>>;

impl Peeling {
    fn start(system: &System, modules: &[Module]) -> Self {
        let block = |m: &Module| Blocked {
            divisor: m.divisor.clone(),
            multiples: m.multiples.basis().cloned().collect(),
        };
        Self {
            changes: Vec::new(),
            peeled: Vec::new(),
            remaining: (0..system.vars).map(Var::new).collect(),
            blocked: modules.iter().filter(|module| module.multiples.rank() > 1).map(block).collect(),
            inequalities: system.inequalities.iter().map(|row| row.form.homogeneous()).collect(),
        }
    }

    pub fn new(system: &System, modules: &[Module], cx: &Context) -> Result<Self, Stop> {
        let mut peeling = Self::start(system, modules);
        while !peeling.remaining.is_empty()
            && (peeling.peel_axes(system.vars, cx)? || peeling.peel_direction(system.vars, cx)?)
        {}
        Ok(peeling)
    }

    /// The fewest blocks, least first, for which the system is increasing in its own variables.
    pub fn partition(system: &System, cx: &Context) -> Result<Option<Vec<Vec<Var>>>, Stop> {
        let (mut peeling, mut blocks) = (Self::start(system, &modules_of(system, cx)?), Vec::new());
        while peeling.peel_axes(system.vars, cx)? {
            blocks.insert(0, peeling.peeled.drain(..).rev().collect());
        }
        Ok(peeling.remaining.is_empty().then_some(blocks))
    }

    pub fn history(&self) -> Changes {
        let mut history = Changes::default();
        self.changes.iter().for_each(|change| history.push(change.clone()));
        history
    }

    /// The system in coordinates whose natural order is the increasing one, and the way back for a point.
    pub fn straighten(&self, system: &System, cx: &Context) -> Result<(System, Restore), Stop> {
        let mut straight = system.clone();
        self.changes.iter().try_for_each(|change| straight.apply(change, &Reasons::none(), cx))?;
        let order: Vec<Var> = self.peeled.iter().rev().copied().collect();
        straight.reorder(&order);
        let history = self.history();
        let restore = move |values: Vec<Int>| {
            let mut point = scattered(&order, values);
            history.restore_point(&mut point);
            point
        };
        Ok((straight, Box::new(restore)))
    }

    /// Peels the variables that need no change of coordinates.
    fn peel_axes(&mut self, vars: usize, cx: &Context) -> Result<bool, Stop> {
        let mut bounded = vec![[false; 2]; vars];
        for (var, a) in self.inequalities.iter().flat_map(Linear::terms) {
            bounded[var.index()][usize::from(a.is_negative())] = true;
        }
        self.blocked
            .iter()
            .flat_map(|blocked| blocked.divisor.vars())
            .for_each(|var| bounded[var.index()] = [true; 2]);
        let free: Vec<Var> =
            self.remaining.iter().rev().copied().filter(|var| bounded[var.index()] != [true; 2]).collect();
        free.iter().try_for_each(|&var| self.remove(var, cx))?;
        Ok(!free.is_empty())
    }

    /// Peels one direction that linear programming finds, loosening as many inequalities as possible.
    fn peel_direction(&mut self, vars: usize, cx: &Context) -> Result<bool, Stop> {
        let mut cone = Polyhedron::new(vars, &[], cx);
        let divisors = self.blocked.iter().map(|blocked| blocked.divisor.homogeneous());
        for form in divisors.flat_map(|form| [-&form, form]).chain(self.inequalities.iter().cloned()) {
            cone.require(&form, &Reasons::none(), cx);
        }
        let flat = cone.flat_forms(&self.inequalities.iter().collect::<Vec<_>>(), cx)?;
        let direction = if flat.contains(&false) {
            Some(cone.direction())
        } else {
            cone.lineality(&self.remaining, cx)?.pop()
        };
        let axis = direction.and_then(|direction| align(direction, &mut [], |change| self.apply(change, cx)));
        axis.map_or(Ok(false), |axis| self.remove(axis, cx).map(|()| true))
    }

    fn apply(&mut self, change: Change, cx: &Context) {
        let blocked = self
            .blocked
            .iter_mut()
            .flat_map(|b| b.multiples.iter_mut().map(|m| &mut m.0).chain([&mut b.divisor]));
        for form in blocked.chain(&mut self.inequalities) {
            cx.spend(if change.apply(form) { form.cost() } else { 1 });
        }
        self.changes.push(change);
    }

    /// Takes the forms that hold `var` out of play.
    fn remove(&mut self, var: Var, cx: &Context) -> Result<(), Stop> {
        cx.tick(self.remaining.len() + self.inequalities.len())?;
        self.peeled.push(var);
        self.remaining.retain(|&other| other != var);
        self.inequalities.retain(|form| form.coefficient(var).is_none());
        for blocked in &mut self.blocked {
            cx.tick(blocked.multiples.len())?;
            let holding = blocked.multiples.extract_if(.., |multiple| multiple.0.coefficient(var).is_some());
            let mut holding: Vec<_> = holding
                .filter_map(|(form, reasons)| Some((form.coefficient(var)?.clone(), form, reasons)))
                .collect();
            let Some((mut a, mut carrier, mut carried)) = holding.pop() else { continue };
            for (b, form, reasons) in holding {
                cx.tick(4 * form.cost())?;
                let (gcd, s, t) = a.bezout(&b);
                carried.add(&reasons);
                blocked
                    .multiples
                    .push((carrier.combine(&b.div_exact(&gcd), &-a.div_exact(&gcd), &form), carried.clone()));
                (carrier, a) = (carrier.combine(&s, &t, &form), gcd);
            }
        }
        self.blocked.retain(|blocked| blocked.multiples.len() > 1);
        Ok(())
    }
}
