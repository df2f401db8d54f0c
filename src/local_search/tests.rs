//! Random circuits: a change must agree with evaluating afresh, and the walk must find planted models.

use super::circuit::{Circuit, Gate, Operation, Sum};
use super::walk::Walk;
use crate::base::{Choices, Context, property};

const OPERATIONS: [Operation; 7] = [
    Operation::NonNegative,
    Operation::Zero,
    Operation::Select,
    Operation::Divides,
    Operation::Product,
    Operation::Gcd,
    Operation::Parity,
];

/// The gates of a circuit, in order, each as its operation and its operands.
type Plan = Vec<(Operation, Vec<Sum>)>;

/// Three inputs from -4 to 4, and five random gates above them.
fn random_plan(random: &mut Choices) -> Plan {
    let mut plan: Plan = vec![(Operation::Input, vec![Sum::from(-4), Sum::from(4)]); 3];
    for count in 3..8 {
        let operation = OPERATIONS[random.below(OPERATIONS.len())];
        let mut sum = || Sum {
            summands: (0..2)
                .map(|_| (Gate::new(random.below(count)), [-2, -1, 1, 3][random.below(4)]))
                .collect(),
            constant: random.below(5) as i64 - 2,
        };
        plan.push((operation, vec![sum(), sum(), sum()]));
    }
    plan
}

/// The circuit, evaluated from scratch with its first inputs fixed at `point`.
fn fixed_at(plan: &Plan, point: &[i64]) -> Circuit {
    let mut circuit = Circuit::default();
    for (place, (operation, sums)) in plan.iter().enumerate() {
        let sums = point.get(place).map_or_else(|| sums.clone(), |&value| vec![value.into(), value.into()]);
        circuit.add(*operation, sums).unwrap();
    }
    circuit
}

fn values(circuit: &Circuit) -> Vec<i64> {
    circuit.gates().map(|gate| circuit[gate].value).collect()
}

#[test]
fn a_change_agrees_with_evaluating_afresh() {
    property(300, |random| {
        let plan = random_plan(random);
        let mut circuit = fixed_at(&plan, &[]);
        let mut point = [0; 3];
        for _ in 0..8 {
            let input = random.below(3);
            let value = random.below(9) as i64 - 4;
            if circuit.change(Gate::new(input), value, &Context::default()).is_some() && random.below(2) == 0
            {
                point[input] = value;
            } else {
                circuit.revert();
            }
            assert_eq!(values(&circuit), values(&fixed_at(&plan, &point)));
        }
    });
}

#[test]
fn planted_models_are_mostly_found_and_always_right() {
    let found = std::cell::Cell::new(0);
    property(200, |random| {
        let mut plan = random_plan(random);
        let planted = values(&fixed_at(&plan, &[0; 3].map(|_| random.below(9) as i64 - 4)));
        // Two clauses ask the last two gates for the values that they have at the planted point.
        for gate in [6, 7] {
            plan.push((
                Operation::Zero,
                vec![Sum { summands: vec![(Gate::new(gate), 1)], constant: -planted[gate] }],
            ));
            plan.push((
                Operation::Clause,
                vec![Sum { summands: vec![(Gate::new(plan.len() - 1), 1)], constant: 0 }],
            ));
        }
        let mut walk = Walk::new(fixed_at(&plan, &[]));
        let cx = Context::default();
        if cx.within(200_000, || walk.run(&cx)).unwrap().is_some() {
            found.set(found.get() + 1);
            assert_eq!(values(&fixed_at(&plan, &values(&walk.circuit)[..3]))[6..8], planted[6..8]);
        }
    });
    assert!(found.get() > 150, "{}", found.get());
}
