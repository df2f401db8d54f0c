//! The inequalities of a linear system, in the form that the simplex takes. The provers for integers use this to find a
//! point, or the bounds of a form. A *system* is the `PolySystem` of constraints that such a prover works on.
//!
//! Substitution leaves a system with many variables that no inequality uses. The simplex would pay for each, so it gets
//! only those that are used, numbered again from 0. Those are the *dense* variables.

use crate::base::{Context, Outcome};
use crate::lia::{Constraint, Polyhedron, solve_conjunction};
use crate::nonlinear::prover::PolySystem;
use crate::nonlinear::prover::journal::{Deduction, Hint, falsehood};
use crate::num::{Int, Linear, Var, scope};

/// The dense variables of a system.
pub struct DenseVariables {
    /// For each dense variable, the system's. They are in increasing order.
    used: Vec<Var>,
}

impl DenseVariables {
    pub fn count(&self) -> usize {
        self.used.len()
    }

    /// Whether each variable of `form`, which is over the system's variables, has a dense one.
    pub fn covers(&self, form: &Linear) -> bool {
        form.vars().all(|var| self.used.binary_search(&var).is_ok())
    }

    /// Rewrites `form` over the dense variables. Each of its variables must have one.
    pub fn to_dense(&self, form: &Linear) -> Linear {
        debug_assert!(self.covers(form));
        form.rename(|var| Var::new(self.used.partition_point(|&other| other < var)))
    }

    /// Rewrites `form`, which is over the dense variables, over the system's.
    pub fn to_system(&self, form: &Linear) -> Linear {
        form.rename(|dense| self.used[dense.index()])
    }
}

/// The linear inequalities of a system, over its dense variables.
pub struct DenseInequalities {
    pub variables: DenseVariables,
    pub constraints: Vec<Constraint>,
}

impl DenseInequalities {
    /// The inequalities of `system`. Any that is not linear is left out.
    pub fn of(system: &PolySystem) -> Self {
        let mut constraints: Vec<Constraint> = system
            .inequalities
            .iter()
            .filter_map(|row| Some(Constraint::new(row.poly.as_linear()?, &row.reasons)))
            .collect();
        let variables = DenseVariables { used: scope(constraints.iter().map(|constraint| &constraint.form)) };
        for constraint in &mut constraints {
            constraint.form = variables.to_dense(&constraint.form);
        }
        Self { variables, constraints }
    }

    pub fn polyhedron(&self, cx: &Context) -> Polyhedron {
        Polyhedron::new(self.variables.count(), &self.constraints, cx)
    }
}

/// An integer point of the inequalities of `system`, or else the conflict among them. A variable that none uses is 0.
pub fn integer_point(system: &PolySystem, cx: &Context) -> Outcome<Vec<Int>> {
    let inequalities = DenseInequalities::of(system);
    let mut polyhedron = inequalities.polyhedron(cx);
    // The first `?` passes on a stop, and the second a conflict over the rationals.
    polyhedron.check(cx)??;
    let DenseInequalities { variables, constraints } = inequalities;
    let values = if polyhedron.is_integral() {
        polyhedron.point()
    } else {
        // A conflict here needs the variables to be integers, so no linear sum proves it. It gets an entry of its own
        // in the system's log of deductions, and `integers.rs` will find its proof if it is used.
        let record = |conflict| {
            system
                .journal
                .conclude(conflict, || Deduction { claim: falsehood(), hints: vec![Hint::Integral] })
        };
        solve_conjunction(variables.count(), constraints, Vec::new(), cx)?.map_err(record)?
    };
    let mut point = vec![Int::ZERO; system.vars];
    for (var, value) in variables.used.into_iter().zip(values) {
        point[var.index()] = value;
    }
    Ok(point)
}
