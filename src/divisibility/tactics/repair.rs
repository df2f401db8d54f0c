//! Repair: take a point deep inside the inequalities, and lift a model near it.
//!
//! Two random forms are coprime three times in five, so with some slack in each variable this solves
//! most satisfiable programs outright, whether or not they are increasing.

use crate::base::{Context, Outcome, Reasons, Stop};
use crate::divisibility::lift::greedy::{Lift, lift};
use crate::divisibility::system::checks::{Allowed, loose_gcds};
use crate::divisibility::system::facts::System;
use crate::divisibility::tuning::{
    CRAMPED_PENALTY, DEEP_SLACK, FIRST_SLACK, MAX_USEFUL_ROOM, RETREAT, ROUNDS_IN_PLACE, THIN_BITS,
};
use crate::lia::Polyhedron;
use crate::num::{Changes, Int, Linear, Var, reduce_equation, scope};

/// Looks for a model. It also refutes the system if the inequalities have no rational solution.
pub fn repair(system: &System, rounds: usize, cx: &Context) -> Outcome<Option<Vec<Int>>> {
    let (found, thin) = repair_in_place(system, rounds.min(ROUNDS_IN_PLACE), cx)?;
    if found.is_some() || rounds <= ROUNDS_IN_PLACE {
        return Ok(found);
    }
    let (mut system, mut changes) = (system.clone(), Changes::default());
    make_coordinates(thin, &mut system, &mut changes, cx)?;
    let (mut found, _) = repair_in_place(&system, rounds, cx)?;
    found.iter_mut().for_each(|point| changes.restore_point(point));
    Ok(found)
}

/// Changes variables so that the `thin` forms depend on as few as possible. Where the polyhedron is thin
/// across the axes, no variable has any room; afterwards only those few have none.
fn make_coordinates(
    mut thin: Vec<Linear>,
    system: &mut System,
    changes: &mut Changes,
    cx: &Context,
) -> Result<(), Stop> {
    let mut is_thin = vec![false; system.vars];
    thin.reverse();
    while let Some(form) = thin.pop() {
        let mut rest = Linear::new(
            form.terms().iter().filter(|term| !is_thin[term.0.index()]).cloned().collect(),
            Int::ZERO,
        )
        .tightened();
        while let Some(mut change) = reduce_equation(&rest, |_| 0).filter(|_| rest.len() > 1) {
            if change.eliminates() {
                change.value = change.value + &Linear::var(change.var);
            }
            thin.iter_mut().chain([&mut rest]).for_each(|form| _ = change.apply(form));
            system.apply(&change, &Reasons::none(), cx)?;
            changes.push(change);
        }
        rest.vars().for_each(|var| is_thin[var.index()] = true);
    }
    Ok(())
}

/// A model, or else the inequalities that leave little slack, the tightest first.
fn repair_in_place(system: &System, rounds: usize, cx: &Context) -> Outcome<(Option<Vec<Int>>, Vec<Linear>)> {
    let loose = loose_gcds(system);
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
    let (mut slack, mut room, mut thin) =
        (vec![FIRST_SLACK; system.vars], Vec::new(), Vec::<(u64, &Linear)>::new());
    for round in 0..rounds {
        if round < 2 {
            let asked = vec![[FIRST_SLACK, DEEP_SLACK][round]; system.vars];
            let point = interior_point(&mut polyhedron, &forms, &asked, cx)?;
            room = room_at(&point, &forms);
            thin =
                forms.iter().map(|&form| (form.eval(&point).div_floor(&form.norm()).bits(), form)).collect();
        }
        let scatter = if round % 4 == 3 { 4 } else { 0 };
        let jittered = room.iter().map(|bits| bits + cx.below(1 + round / 2) as i64).collect();
        let mut order = spread_congruences(system, &loose, jittered, cx)?;
        order.sort_by_key(|var| !is_divisor[var.index()]);
        match lift(system, &order, &interior_point(&mut polyhedron, &forms, &slack, cx)?, scatter, cx)? {
            Lift::Model(point) => return Ok((Some(point), Vec::new())),
            Lift::TooLarge => break,
            Lift::Stuck(strains) => {
                for (var, strain) in strains.into_iter().enumerate() {
                    slack[var] = slack[var]
                        .max(strain.spacing + FIRST_SLACK + round as u64)
                        .min(MAX_USEFUL_ROOM as u64);
                    room[var] -= if strain.cramped { CRAMPED_PENALTY } else { 0 };
                }
            }
        }
    }
    thin.retain(|row| row.0 < THIN_BITS);
    thin.sort_by_key(|row| (row.0, row.1.len()));
    Ok((None, thin.into_iter().map(|row| row.1.clone()).collect()))
}

/// A point from which each variable can move by its `slack` in bits, as far as the inequalities allow.
fn interior_point(
    polyhedron: &mut Polyhedron,
    forms: &[&Linear],
    slack: &[u64],
    cx: &Context,
) -> Result<Vec<Int>, Stop> {
    let margin = |form: &&Linear| {
        form.terms().iter().map(|(var, a)| a.abs() * Int::from(1u64 << slack[var.index()])).sum()
    };
    polyhedron.move_inside(forms, forms.iter().map(margin).collect(), &RETREAT.into(), cx)?;
    Ok(polyhedron.point())
}

/// The bits by which each variable can move from `point`.
fn room_at(point: &[Int], forms: &[&Linear]) -> Vec<i64> {
    let mut room = vec![MAX_USEFUL_ROOM; point.len()];
    for form in forms {
        let value = form.eval(point);
        for (var, a) in form.terms() {
            room[var.index()] = room[var.index()].min(value.div_floor(a).bits() as i64);
        }
    }
    room
}

/// An order of the variables in which none leads more congruences than it has `room` for, if possible.
///
/// The greatest variable is chosen first: the one with the most bits to spare if it led all of its
/// congruences. Where two of their moduli share a factor, a congruence is left for its neighbours.
fn spread_congruences(
    system: &System,
    loose: &[Option<Allowed>],
    room: Vec<i64>,
    cx: &Context,
) -> Result<Vec<Var>, Stop> {
    let modulus = |divisor: &Linear| match divisor.as_var().and_then(|var| loose[var.index()].as_ref()) {
        Some(allowed) => allowed.least.clone(),
        None => divisor.as_constant().cloned().unwrap_or_default(),
    };
    let congruences = system
        .all_divisibilities()
        .map(|(f, g, _)| (modulus(f), g.vars().collect()))
        .filter(|edge| edge.0 > Int::ONE);
    // Being coprime costs a variable about as much as a congruence modulo 2.
    let coprimalities = system.gcds.iter().map(|gcd| (Int::ONE, scope(&gcd.forms[1..])));
    let mut edges: Vec<(Int, Vec<Var>)> = congruences.chain(coprimalities).collect();
    let mut touching = vec![Vec::new(); system.vars];
    edges
        .iter()
        .enumerate()
        .for_each(|(i, edge)| edge.1.iter().for_each(|var| touching[var.index()].push(i)));
    let spare = |var: Var, edges: &[(Int, Vec<Var>)], touching: &[Vec<usize>]| {
        let moduli = || touching[var.index()].iter().map(|&i| &edges[i].0);
        let load = moduli().fold(Int::ONE, |lcm, modulus| lcm.lcm(modulus)).bits() as usize
            + moduli().filter(|m| m.is_one()).count();
        room[var.index()] - load as i64
    };
    let mut open: Vec<Var> = (0..system.vars).map(Var::new).collect();
    let mut spares: Vec<i64> = open.iter().map(|&var| spare(var, &edges, &touching)).collect();
    let mut order = Vec::new();
    while let Some(best) = (0..open.len()).max_by_key(|&i| spares[open[i].index()]) {
        cx.tick(open.len() / 4)?;
        let var = open.remove(best);
        let (mut led, mut neighbours): (Vec<usize>, Vec<Var>) = (Vec::new(), Vec::new());
        for i in std::mem::take(&mut touching[var.index()]) {
            edges[i].1.retain(|&other| other != var);
            edges[i].1.iter().for_each(|other| touching[other.index()].retain(|&edge| edge != i));
            neighbours.extend(&edges[i].1);
            if let Some((shared, j)) =
                led.iter().map(|&j| (edges[i].0.gcd(&edges[j].0), j)).max().filter(|best| !best.0.is_one())
            {
                let mut vars = [&edges[i].1[..], &edges[j].1].concat();
                vars.sort_unstable();
                vars.dedup();
                vars.iter().for_each(|other| touching[other.index()].push(edges.len()));
                edges.push((shared, vars));
            }
            led.push(i);
        }
        for other in neighbours {
            cx.tick(4 * touching[other.index()].len())?;
            spares[other.index()] = spare(other, &edges, &touching);
        }
        order.push(var);
    }
    order.reverse();
    Ok(order)
}
