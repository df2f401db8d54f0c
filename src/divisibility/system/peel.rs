//! Peeling: the search for an order of the variables in which a system is increasing.
//!
//! A *system* is a conjunction of integer constraints, called *facts*, such as `x >= 1` or `f | g` (`f`
//! divides `g`). The oracle (`decide/solve.rs`) can decide an increasing one prime by prime, and must split
//! any other into cases. The *module* of a divisor `f` is the set of all the forms that `f` is forced to
//! divide. It is a *lattice*: sums and differences of its forms are in it too.
//!
//! # Increasing systems
//!
//! Order the variables, and call the greatest one of a form its *leading* variable. A system is *increasing*
//! if every form in the [module](super::module) of a divisor either is a multiple of that divisor, or has a
//! greater leading variable. Values can then be chosen from the least variable up. Once a divisor has its
//! value, all that it asks of the later variables is congruences. It can never turn out that it must divide
//! something that is already fixed.
//!
//! # The search
//!
//! The order is found from the top down. A form is *in play* while it holds no variable that has been peeled,
//! and a divisor is *blocked* while its module holds a form in play that is not a multiple of it. Each round
//! looks for a direction along which
//!
//! - no blocked divisor changes, since the forms that block it could then have no greater variable than it
//!   has, and
//! - no inequality in play gets tighter, so that one can go as far along it as the congruences demand.
//!
//! A change of coordinates makes that direction a variable. It is *peeled*: it becomes the greatest of the
//! remaining variables, and the forms that hold it leave play. That may unblock some divisors. If in the end
//! no variable remains, the system is increasing, and the inequalities that a variable leads all bound it on
//! the same side. Otherwise peeling is *stuck*.
//!
//! # Example
//!
//! Take `x >= 2`, `y >= 1`, `x | y` and `x + 2 | y + 1`. Both divisors are blocked, by `y` and by `y + 1`. As
//! `y` grows, neither divisor changes and no inequality gets tighter, so `y` is peeled. Then nothing is
//! blocked, and `x` follows. The system is increasing for `x < y`. With `y <= 5x` as well, neither variable
//! could be peeled first.

use super::facts::System;
use super::module::{Module, modules_of};
use super::variables::undo_reordering;
use crate::base::{Context, IdVec, Justified, Reasons, Stop};
use crate::lia::Polyhedron;
use crate::num::{Bezout, Change, Changes, Int, Linear, Var, align};

/// A form in the module of a divisor, and the reasons why it is there.
#[derive(Clone, Debug)]
pub struct Multiple {
    pub form: Linear,
    pub reasons: Reasons,
}

/// A divisor that cannot be peeled yet.
#[derive(Clone, Debug)]
pub struct Blocked {
    pub divisor: Linear,
    /// A basis of the part of its module that is in play. The divisor is in that part itself, so to be
    /// blocked is to have more than one form here.
    pub multiples: Vec<Multiple>,
}

/// How far peeling has come. After [`Peeling::new`], it has either found an order or is stuck.
#[derive(Debug)]
pub struct Peeling {
    /// The changes of coordinates, from the system's variables to those that all the other fields use.
    changes: Vec<Change>,
    /// The variables that have been peeled, the greatest first.
    peeled: Vec<Var>,
    /// The variables that are still in play. If peeling is stuck, they are bounded wherever the blocked
    /// divisors are.
    pub remaining: Vec<Var>,
    pub blocked: Vec<Blocked>,
    /// The inequalities in play. Their constants are left out, since only directions matter.
    inequalities: Vec<Linear>,
}

/// The directions in which a variable cannot move on its own, because an inequality would get tighter or a
/// blocked divisor would change.
#[derive(Clone, Copy, Default)]
struct Obstacles {
    downwards: bool,
    upwards: bool,
}

impl Peeling {
    /// Peels as many variables as possible. `modules` are those of the system's divisors.
    pub fn new(system: &System, modules: &[Module], cx: &Context) -> Result<Self, Stop> {
        let mut peeling = Self::start(system, modules);
        while !peeling.has_increasing_order() {
            // The axes are tried first, since they need no linear programming.
            let has_peeled =
                peeling.peel_axes(system.vars, cx)? || peeling.peel_direction(system.vars, cx)?;
            if !has_peeled {
                break;
            }
        }
        Ok(peeling)
    }

    /// The state in which every form is in play.
    fn start(system: &System, modules: &[Module]) -> Self {
        let mut blocked = Vec::new();
        // A module of rank 1 holds only the multiples of its divisor, and so blocks nothing.
        for module in modules.iter().filter(|module| module.multiples.rank() > 1) {
            let basis = module.multiples.basis().cloned();
            let multiples =
                basis.map(|Justified { value: form, reasons }| Multiple { form, reasons }).collect();
            blocked.push(Blocked { divisor: module.divisor.clone(), multiples });
        }
        Self {
            changes: Vec::new(),
            peeled: Vec::new(),
            remaining: system.variables().collect(),
            blocked,
            inequalities: system.inequalities.iter().map(|row| row.form.homogeneous()).collect(),
        }
    }

    /// Whether every variable has been peeled. The system is then increasing in the reverse of the order of
    /// peeling.
    pub fn has_increasing_order(&self) -> bool {
        self.remaining.is_empty()
    }

    /// Peels all the variables that can move on their own, upwards or downwards. Tells whether there were
    /// any.
    fn peel_axes(&mut self, vars: usize, cx: &Context) -> Result<bool, Stop> {
        let mut obstacles: IdVec<Var, Obstacles> = vec![Obstacles::default(); vars].into();
        for (var, coefficient) in self.inequalities.iter().flat_map(Linear::terms) {
            if coefficient.is_negative() {
                obstacles[*var].upwards = true;
            } else {
                obstacles[*var].downwards = true;
            }
        }
        for var in self.blocked.iter().flat_map(|blocked| blocked.divisor.vars()) {
            obstacles[var] = Obstacles { downwards: true, upwards: true };
        }
        let can_move = |var: &Var| !obstacles[*var].downwards || !obstacles[*var].upwards;
        // The greatest goes first, so that these variables keep their order among themselves.
        let movable: Vec<Var> = self.remaining.iter().rev().copied().filter(can_move).collect();
        for &var in &movable {
            self.peel(var, cx)?;
        }
        Ok(!movable.is_empty())
    }

    /// Peels one direction that linear programming finds, and tells whether there was one.
    fn peel_direction(&mut self, vars: usize, cx: &Context) -> Result<bool, Stop> {
        // The directions that may be peeled make a cone: `f = 0` for each blocked divisor, and `g >= 0` for
        // each inequality, all without their constants.
        let mut cone = Polyhedron::new(vars, &[], cx);
        for blocked in &self.blocked {
            let divisor = blocked.divisor.homogeneous();
            cone.require(&-&divisor, &Reasons::none(), cx);
            cone.require(&divisor, &Reasons::none(), cx);
        }
        for form in &self.inequalities {
            cone.require(form, &Reasons::none(), cx);
        }

        // The best direction loosens every inequality that any direction does, since all of those then leave
        // play. An inequality is *flat* if none loosens it. If all are flat, what is left of the cone
        // consists of whole lines.
        let inequalities: Vec<&Linear> = self.inequalities.iter().collect();
        let is_flat = cone.flat_forms(&inequalities, cx)?;
        let direction = if is_flat.contains(&false) {
            Some(cone.direction())
        } else {
            cone.lineality(&self.remaining, cx)?.pop()
        };

        let Some(direction) = direction else { return Ok(false) };
        // Change coordinates until the direction is the axis of one variable.
        let Some(axis) = align(direction, &mut [], |change| self.change_coordinates(change, cx)) else {
            return Ok(false);
        };
        self.peel(axis, cx)?;
        Ok(true)
    }

    /// Rewrites all the forms in play by a change of coordinates, and records it. The change is unimodular,
    /// as `x := x - 2y` is, so it maps the integer points one to one onto themselves.
    fn change_coordinates(&mut self, change: Change, cx: &Context) {
        let rewrite = |form: &mut Linear| {
            let has_changed = change.apply(form);
            cx.spend(if has_changed { form.cost() } else { 1 });
        };
        for blocked in &mut self.blocked {
            for multiple in &mut blocked.multiples {
                rewrite(&mut multiple.form);
            }
            rewrite(&mut blocked.divisor);
        }
        for form in &mut self.inequalities {
            rewrite(form);
        }
        self.changes.push(change);
    }

    /// Makes `var` the greatest remaining variable, and takes the forms that hold it out of play.
    fn peel(&mut self, var: Var, cx: &Context) -> Result<(), Stop> {
        cx.tick(self.remaining.len() + self.inequalities.len())?;
        self.peeled.push(var);
        self.remaining.retain(|&other| other != var);
        self.inequalities.retain(|form| form.coefficient(var).is_none());
        for blocked in &mut self.blocked {
            debug_assert!(blocked.divisor.coefficient(var).is_none(), "a blocked divisor stays in play");
            blocked.drop_variable(var, cx)?;
        }
        self.blocked.retain(|blocked| blocked.multiples.len() > 1);
        Ok(())
    }

    /// The changes of coordinates that were made, with which points and forms can be carried back.
    pub fn history(&self) -> Changes {
        let mut history = Changes::default();
        for change in &self.changes {
            history.push(change.clone());
        }
        history
    }

    /// Rewrites `system` in the new coordinates, and renumbers its variables so that it is increasing in the
    /// order 0, 1, 2, ... Peeling must have found an order for this same system.
    pub fn straighten(&self, system: &System, cx: &Context) -> Result<Straightened, Stop> {
        debug_assert!(self.has_increasing_order());
        let mut straight = system.clone();
        for change in &self.changes {
            straight.apply(change, &Reasons::none(), cx)?;
        }
        let order: Vec<Var> = self.peeled.iter().rev().copied().collect();
        straight.reorder(&order);
        Ok(Straightened { system: straight, way_back: WayBack { order, history: self.history() } })
    }
}

impl Blocked {
    /// Leaves a basis of the forms of the lattice that do not hold `var`.
    ///
    /// To drop the basis forms that hold it would lose too much, since it may cancel in their combinations.
    /// So Euclid's algorithm gathers `var` in one form, the *carrier*, and only that form is dropped.
    fn drop_variable(&mut self, var: Var, cx: &Context) -> Result<(), Stop> {
        cx.tick(self.multiples.len())?;
        let holds_var = |multiple: &mut Multiple| multiple.form.coefficient(var).is_some();
        let mut holding: Vec<Multiple> = self.multiples.extract_if(.., holds_var).collect();
        let Some(mut carrier) = holding.pop() else { return Ok(()) };
        let coefficient_in = |form: &Linear| form.coefficient(var).cloned().unwrap_or_default();
        for other in holding {
            cx.tick(4 * other.form.cost())?;
            // With `d = gcd(a, b) = s*a + t*b`, the forms `s*carrier + t*other` and
            // `(b/d)*carrier - (a/d)*other` generate the same lattice as the two did. The first has the
            // coefficient `d`, and the second has none.
            let a = coefficient_in(&carrier.form);
            let b = coefficient_in(&other.form);
            let Bezout { gcd: d, s, t } = a.bezout(&b);
            let cancelled = carrier.form.combine(&b.div_exact(&d), &-a.div_exact(&d), &other.form);
            carrier.form = carrier.form.combine(&s, &t, &other.form);
            carrier.reasons.add(&other.reasons);
            self.multiples.push(Multiple { form: cancelled, reasons: carrier.reasons.clone() });
        }
        Ok(())
    }
}

/// A system that is increasing in the order of its variables' numbers.
pub struct Straightened {
    pub system: System,
    pub way_back: WayBack,
}

/// The renumbering and the changes of coordinates that straightening made, kept so that a model of the
/// straightened system can be turned into one of the original.
pub struct WayBack {
    order: Vec<Var>,
    history: Changes,
}

impl WayBack {
    /// The same point in the old coordinates.
    pub fn restore(&self, values: Vec<Int>) -> Vec<Int> {
        let mut point = undo_reordering(&self.order, values);
        self.history.restore_point(&mut point);
        point
    }
}

/// The fewest blocks of variables, least first, such that the system is increasing in every order that
/// respects them. No coordinates are changed, so this is `None` if the system is increasing in no order of
/// its own variables.
pub fn increasing_partition(system: &System, cx: &Context) -> Result<Option<Vec<Vec<Var>>>, Stop> {
    let mut peeling = Peeling::start(system, &modules_of(system, cx)?);
    let mut blocks = Vec::new();
    // All the variables that can be peeled at one time make a block.
    while peeling.peel_axes(system.vars, cx)? {
        blocks.push(peeling.peeled.drain(..).rev().collect());
    }
    blocks.reverse();
    Ok(peeling.has_increasing_order().then_some(blocks))
}
