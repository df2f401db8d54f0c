//! An order of the variables in which [repair](super::repair) is likely to succeed.
//!
//! Repair builds a model by *lifting*: it gives the variables values one at a time, and never goes back. A
//! *congruence* is a constraint such as `7 | x + y`, that a constant *modulus* divides a form.
//!
//! During lifting, a congruence is met by the variable that *leads* it, which is the last of its variables to
//! get a value. A variable that leads congruences with the moduli 7 and 9 can take only one value in 63, and
//! so needs 6 bits of *room* between its bounds. The aim is an order in which no variable leads more than it
//! has room for.
//!
//! The order is built from its end. The last variable is the one that has the most bits to spare if it leads
//! all of its congruences. Those are then dealt with, which relieves the other variables in them.

use crate::base::{Context, IdVec, Stop, handle};
use crate::divisibility::system::facts::System;
use crate::divisibility::system::loose::LooseGcds;
use crate::num::{Int, Linear, Var, scope};

handle! {
    /// One of the demands of a [`DemandGraph`].
    DemandId
}

/// Something that the last of some variables must meet.
struct Demand {
    /// The modulus of a congruence. The number 1 stands for a gcd that must not be too large, which costs a
    /// variable about as much as a congruence modulo 2.
    modulus: Int,
    /// The variables that could still lead it.
    vars: Vec<Var>,
}

/// The variables that have no place in the order yet, and the demands that join them.
struct DemandGraph {
    demands: IdVec<DemandId, Demand>,
    /// For each variable, the demands on it that no variable leads yet.
    open_demands: IdVec<Var, Vec<DemandId>>,
}

/// An order of all the variables, least first. `room` has the bits by which each of them can move.
pub fn spread_congruences(
    system: &System,
    loose: &LooseGcds,
    room: &IdVec<Var, i64>,
    cx: &Context,
) -> Result<Vec<Var>, Stop> {
    let mut graph = DemandGraph::of(system, loose);
    let mut spare_bits: IdVec<Var, i64> = system.variables().map(|var| room[var] - graph.load(var)).collect();
    let mut unplaced: Vec<Var> = system.variables().collect();
    let mut order = Vec::new();
    while let Some(best) = (0..unplaced.len()).max_by_key(|&position| spare_bits[unplaced[position]]) {
        cx.tick(unplaced.len() / 4)?;
        let var = unplaced.remove(best);
        for neighbour in graph.eliminate(var) {
            cx.tick(4 * graph.open_demands[neighbour].len())?;
            spare_bits[neighbour] = room[neighbour] - graph.load(neighbour);
        }
        order.push(var);
    }
    order.reverse();
    Ok(order)
}

impl DemandGraph {
    /// One demand for each divisibility whose divisor can be foreseen to be above 1, and one for each gcd.
    fn of(system: &System, loose: &LooseGcds) -> Self {
        let mut graph =
            Self { demands: IdVec::default(), open_demands: vec![Vec::new(); system.vars].into() };
        // The result of a loose gcd, one that is only compared with constants, will be about the least value
        // that it is allowed. Any other divisor that is not constant cannot be foreseen.
        let expected_value = |divisor: &Linear| match loose.get(divisor) {
            Some(result) => Some(result.allowed.least.clone()),
            None => divisor.as_constant().cloned(),
        };
        for fact in system.all_divisibilities() {
            if let Some(modulus) = expected_value(fact.divisor)
                && modulus > Int::ONE
            {
                graph.add(Demand { modulus, vars: fact.multiple.vars().collect() });
            }
        }
        for gcd in &system.gcds {
            graph.add(Demand { modulus: Int::ONE, vars: scope(gcd.arguments()) });
        }
        graph
    }

    /// Adds a demand, which is open for each of its variables.
    fn add(&mut self, demand: Demand) {
        let id = self.demands.next_id();
        for &var in &demand.vars {
            self.open_demands[var].push(id);
        }
        self.demands.push(demand);
    }

    /// The bits of room that `var` needs to lead all of its open demands: those of the lcm of the moduli, and
    /// one for each gcd.
    fn load(&self, var: Var) -> i64 {
        let mut lcm = Int::ONE;
        let mut gcds = 0;
        for &id in &self.open_demands[var] {
            let modulus = &self.demands[id].modulus;
            lcm = lcm.lcm(modulus);
            if modulus.is_one() {
                gcds += 1;
            }
        }
        lcm.bits() as i64 + gcds
    }

    /// Lets `var` lead all of its open demands. Gives the other variables of those demands, some perhaps more
    /// than once.
    fn eliminate(&mut self, var: Var) -> Vec<Var> {
        let mut led: Vec<DemandId> = Vec::new();
        let mut neighbours = Vec::new();
        for id in std::mem::take(&mut self.open_demands[var]) {
            self.demands[id].vars.retain(|&other| other != var);
            for &other in &self.demands[id].vars {
                self.open_demands[other].retain(|&open| open != id);
                neighbours.push(other);
            }
            self.pass_on_shared_factor(id, &led);
            led.push(id);
        }
        neighbours
    }

    /// One variable can meet two congruences only if they agree modulo the gcd of their moduli. That is a new
    /// congruence on their other variables. It is added for `id` and the one of the `led` demands with which
    /// it shares the most.
    fn pass_on_shared_factor(&mut self, id: DemandId, led: &[DemandId]) {
        let demand = &self.demands[id];
        let shared_factors =
            led.iter().map(|&other| (demand.modulus.gcd(&self.demands[other].modulus), other));
        let Some((shared, other)) = shared_factors.max() else { return };
        if shared.is_one() {
            return;
        }
        let mut vars = [&demand.vars[..], &self.demands[other].vars].concat();
        vars.sort_unstable();
        vars.dedup();
        self.add(Demand { modulus: shared, vars });
    }
}
