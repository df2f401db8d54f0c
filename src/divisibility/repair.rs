//! Repair: take a point deep inside the inequalities, and lift a model near it.
//!
//! Two random forms are coprime three times in five, so with some slack in each variable this solves
//! most satisfiable programs outright, whether or not they are increasing.

use super::lift::{Lift, lift};
use super::{Outcome, System};
use crate::base::{Context, Reasons};
use crate::lia::Polyhedron;
use crate::num::{Int, Linear, Var};

/// The slack asked for in each variable, in bits. Little slack gives small models, so it goes first.
const SLACK_BITS: [u32; 4] = [3, 12, 24, 48];
/// What a conflict takes off the slack of its inequalities.
const RETREAT_BITS: u32 = 2;

/// Looks for a model. It also refutes the system if the inequalities have no rational solution.
pub fn repair(system: &System, rounds: usize, cx: &Context) -> Outcome<Option<Vec<Int>>> {
    let loose = system.loose_gcds();
    let rows =
        system.inequalities.iter().filter(|row| row.form.vars().all(|var| loose[var.index()].is_none()));
    let rows: Vec<_> = rows.cloned().collect();
    let mut polyhedron = Polyhedron::new(system.vars, &rows, cx);
    polyhedron.check(cx)??;
    let forms: Vec<&Linear> = rows.iter().map(|row| &row.form).collect();
    let mut is_divisor = vec![false; system.vars];
    system
        .all_divisibilities()
        .flat_map(|divisibility| divisibility.0.vars())
        .for_each(|var| is_divisor[var.index()] = true);
    for round in 0..rounds {
        let (target, room) =
            interior_point(&mut polyhedron, &forms, SLACK_BITS[round % SLACK_BITS.len()], cx)?;
        // Divisors must precede their multiples, and the roomiest variables should lead the congruences.
        let mut order: Vec<Var> = (0..system.vars).map(Var::new).collect();
        let scatter = round / SLACK_BITS.len() * 4;
        order.sort_by_cached_key(|var| {
            (!is_divisor[var.index()], room[var.index()] + cx.below(scatter + 1) as u64)
        });
        if let Lift::Model(point) = lift(system, &order, &target, scatter, cx)? {
            return Ok(Some(point));
        }
    }
    Ok(None)
}

/// A point where each variable can move by `bits` bits, as far as the inequalities allow, and the bits
/// by which each really can.
fn interior_point(
    polyhedron: &mut Polyhedron,
    forms: &[&Linear],
    bits: u32,
    cx: &Context,
) -> Outcome<(Vec<Int>, Vec<u64>)> {
    let mut slack = vec![Some(bits); forms.len()];
    loop {
        let outcome = polyhedron.trying(|inner| {
            inner.forget_reasons();
            for (i, (form, bits)) in forms.iter().zip(&slack).enumerate() {
                bits.inspect(|&bits| {
                    inner.require(
                        &((*form).clone() - &(form.norm() * Int::from(1u64 << bits))),
                        &Reasons::single(i),
                        cx,
                    )
                });
            }
            inner.check(cx)
        })?;
        let Err(conflict) = outcome else { break };
        conflict.iter().for_each(|i| slack[i] = slack[i].and_then(|bits| bits.checked_sub(RETREAT_BITS)));
    }
    let point = polyhedron.point();
    let mut room = vec![u64::from(u32::MAX); point.len()];
    for form in forms {
        let value = form.eval(&point);
        form.terms()
            .iter()
            .for_each(|(var, a)| room[var.index()] = room[var.index()].min(value.div_floor(a).bits()));
    }
    Ok((point, room))
}
