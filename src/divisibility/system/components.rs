//! The independent parts of a system.
//!
//! A *system* is a conjunction of integer constraints, called *facts*, such as `x >= 1` or `f | g` (`f`
//! divides `g`). The oracle, which decides systems, takes each one apart here after it has simplified it.
//!
//! Call two variables *connected* if a chain of facts leads from one to the other. Each class of connected
//! variables, with its facts, is a *component*. A system is satisfiable exactly if all of its components are,
//! so they are solved apart, and the cases of one are never multiplied by the cases of another.
//!
//! For example, `x | y`, `y >= 1` and `3 | z` have two components: one on `x` and `y`, and one on `z`.

use super::facts::System;
use crate::base::IdVec;
use crate::num::{Linear, Var};

/// A system of its own, made of the facts on one class of connected variables.
pub struct Component {
    /// For each variable of the component, its name in the whole system.
    pub original_vars: Vec<Var>,
    pub system: System,
}

/// The components of a simplified system, in the order of their least variables. A variable that no fact
/// mentions is in none of them. Nor is a fact with no variable, but simplification leaves no such fact.
pub fn components_of(whole: &System) -> Vec<Component> {
    // Join the variables of each fact.
    let mut classes = UnionFind { parent: whole.variables().collect() };
    let mut occurs: IdVec<Var, bool> = vec![false; whole.vars].into();
    for fact in whole.facts() {
        let mut first_root = None;
        for var in fact.forms().flat_map(Linear::vars) {
            occurs[var] = true;
            let root = classes.find(var);
            classes.parent[root] = *first_root.get_or_insert(root);
        }
    }

    // Open a component when the first variable of its class is met.
    let mut components: Vec<Component> = Vec::new();
    let mut component_of: IdVec<Var, Option<usize>> = vec![None; whole.vars].into();
    for var in whole.variables().filter(|&var| occurs[var]) {
        let position = *component_of[classes.find(var)].get_or_insert(components.len());
        if position == components.len() {
            let system = System { meanings: whole.meanings.clone(), ..System::default() };
            components.push(Component { original_vars: Vec::new(), system });
        }
        components[position].original_vars.push(var);
        component_of[var] = Some(position);
    }

    // Hand out the facts, and number the variables of each component from 0.
    for fact in whole.facts() {
        if let Some(var) = fact.forms().find_map(Linear::leading_var)
            && let Some(position) = component_of[var]
        {
            components[position].system.copy_in(fact);
        }
    }
    for component in &mut components {
        component.system.reorder(&component.original_vars);
    }
    components
}

/// Classes of variables. Each class is a tree, whose root is its own parent and stands for the class.
struct UnionFind {
    parent: IdVec<Var, Var>,
}

impl UnionFind {
    /// The root of the class of `var`. The path to it is halved on the way, which keeps the trees shallow.
    fn find(&mut self, mut var: Var) -> Var {
        while self.parent[var] != var {
            let grandparent = self.parent[self.parent[var]];
            self.parent[var] = grandparent;
            var = grandparent;
        }
        var
    }
}
