use super::paper::*;
use crate::base::{Choices, Set, property};
use crate::num::{Int, grid};

fn system(pairs: &[(&[i64], i64, &[i64], i64)]) -> DivisibilitySystem {
    let mut system = DivisibilitySystem::new(0);
    for &(f, c, g, d) in pairs {
        system.require(&Polynomial::new(f.to_vec(), c), &Polynomial::new(g.to_vec(), d));
    }
    system
}

fn random_polynomial(random: &mut Choices) -> Polynomial {
    Polynomial::new([random.range(-2, 2), random.range(-2, 2)], random.range(-4, 4))
}

#[test]
fn the_chain_family_needs_a_block_for_each_variable() {
    for n in 2..8 {
        let mut chain = DivisibilitySystem::new(n);
        let x = |i: usize, constant| Polynomial::new((0..n).map(|j| i64::from(i == j)), constant);
        for i in 1..n {
            chain.require(&x(i - 1, 0), &x(i, 0));
            chain.require(&x(i - 1, 1), &x(i, 0));
        }
        assert_eq!(chain.increasing_partition(), Some((0..n).map(|i| vec![i]).collect()));
    }
}

#[test]
fn a_second_divisibility_stops_the_introductory_example_being_increasing() {
    assert!(system(&[(&[1], 1, &[0, 1], -2)]).is_increasing());
    let both = system(&[(&[1], 1, &[0, 1], -2), (&[1], 1, &[1, 1], 0)]);
    assert!(!both.is_increasing() && both.increasing_partition().is_none());
}

#[test]
fn an_s_term_excludes_the_value_that_would_lose_the_increasing_form() {
    // The variables are u, v, x, y, z.
    let example = |u: i64, constant: i64| {
        let v: &[i64] = &[0, 1];
        system(&[
            (v, 0, &[u, 0, 1, 1], constant),
            (v, 0, &[0, 0, 1], 0),
            (&[0, 0, 0, 1], 2, &[0, 0, 0, 0, 1], 1),
            (v, 0, &[0, 0, 0, 0, 1], 0),
        ])
    };
    assert!(example(1, 0).is_increasing() && example(0, 3).is_increasing() && !example(0, 2).is_increasing());
    let s_terms = example(1, 0).with_elimination_property().s_terms();
    assert!(s_terms.contains(&Polynomial::new([1], -2)) || s_terms.contains(&Polynomial::new([-1], 2)));
}

#[test]
fn difficult_primes_are_as_the_paper_defines_them() {
    let example = system(&[(&[1], 0, &[0, 7], 22), (&[1], 1, &[0, 1], 0), (&[], 13, &[1], 0)]);
    assert_eq!(example.difficult_primes(), [2, 3, 7, 11, 13].map(Int::from));
    let extended = example.with_elimination_property().extended_difficult_primes();
    assert!(example.difficult_primes().iter().all(|p| extended.contains(p)) && extended.contains(&5.into()));
}

#[test]
fn the_crt_solution_is_the_least_and_passes_one_candidate_for_each_large_modulus() {
    property(300, |random| {
        let (d, count, k) = (random.range(1, 3), random.range(1, 4), random.range(-500, 500));
        let congruences = [4, 9].map(|m| (random.range(0, 40), m));
        let excluded: Vec<_> =
            (0..d * count).map(|i| (random.range(0, 40), [5, 7, 11, 13][(i / d) as usize])).collect();
        let meets = |x: i64, &(b, m): &(i64, i64)| (x - b) % m == 0;
        let least = (k..)
            .find(|&x| congruences.iter().all(|c| meets(x, c)) && !excluded.iter().any(|c| meets(x, c)))
            .unwrap();
        let big = |pairs: &[(i64, i64)]| pairs.iter().map(|&(b, m)| (b.into(), m.into())).collect::<Vec<_>>();
        assert_eq!(chinese_remainder(&big(&congruences), &big(&excluded), &k.into()), Some(least.into()));
        // The theorem says that the number of candidates does not grow with the moduli. Where those are
        // large, each non-congruence can spoil one candidate at most, and here each does.
        let first = chinese_remainder(&big(&congruences), &[], &k.into()).unwrap().to_i64().unwrap();
        let spoilers: Vec<_> = (0..d * count)
            .map(|i| (first + 36 * i, [1009, 10_007, 100_003, 1_000_003][(i / d) as usize]))
            .collect();
        assert_eq!(
            chinese_remainder(&big(&congruences), &big(&spoilers), &k.into()),
            Some((first + 36 * d * count).into())
        );
    });
    assert_eq!(chinese_remainder(&[], &[(0.into(), 2.into()), (1.into(), 2.into())], &0.into()), None);
}

#[test]
fn the_literal_lifting_solves_every_locally_solvable_increasing_system() {
    let mut solved = 0;
    property(150, |random| {
        let mut system = DivisibilitySystem::new(2);
        for _ in 0..2 {
            let divisor = Polynomial::new([random.range(0, 2)], random.range(1, 4));
            system.require(&divisor, &random_polynomial(random));
        }
        if system.increasing_partition().is_some() {
            let solution = system.solve_increasing();
            assert_eq!(
                solution.is_some(),
                system.difficult_primes().iter().all(|p| system.solve_modulo(p).is_some())
            );
            assert!(solution.iter().all(|point| system.holds(point) && point.iter().all(Int::is_positive)));
            solved += solution.iter().count();
        }
    });
    assert!(solved > 50);
}

/// The points of the box `[-4, 4]^2` that a triple generates.
fn generated(triple: &Triple) -> Vec<Vec<Int>> {
    let [zs, ys, ws] = triple.families;
    let mut found = Vec::new();
    for y in grid(ys, 0, 14) {
        let mut point = [vec![Int::ZERO; zs], y, vec![Int::ZERO; ws]].concat();
        let image: Vec<Int> = triple.image.iter().map(|row| row.eval(&point)).collect();
        if image.iter().all(|value| value.abs() <= Int::from(4)) {
            // Each z and each w has its own divisibilities, so they can be searched for one at a time.
            for var in (0..zs).chain(zs + ys..zs + ys + ws) {
                let pairs = triple.system.divisibilities();
                let own: Vec<_> = pairs
                    .iter()
                    .filter(|(f, g)| f.coefficient(var).is_one() || g.coefficient(var).is_one())
                    .collect();
                while point[var] < Int::from(400)
                    && !own.iter().all(|(f, g)| f.eval(&point).divides(&g.eval(&point)))
                {
                    point[var] += &Int::ONE;
                }
            }
            if triple.system.holds(&point) {
                found.push(image);
            }
        }
    }
    found
}

#[test]
fn triples_generate_exactly_the_solutions_and_become_3_increasing() {
    property(60, |random| {
        let (mut program, bound) = (GcdProgram::new(2), random_polynomial(random));
        program.require_non_negative(&bound);
        let mut expected: Set<Vec<Int>> =
            grid(2, -4, 4).filter(|point| !bound.eval(point).is_negative()).collect();
        for _ in 0..random.range(1, 2) {
            let (f, g, c) =
                (random_polynomial(random), random_polynomial(random), Int::from(random.range(1, 3)));
            type Test = fn(&Int, &Int) -> bool;
            let kinds: [(_, Test); 4] = [
                (Relation::AtMost, Int::le),
                (Relation::Equal, Int::eq),
                (Relation::Different, Int::ne),
                (Relation::AtLeast, Int::ge),
            ];
            let (relation, holds) = kinds[random.below(4)];
            expected.retain(|point| holds(&f.eval(point).gcd(&g.eval(point)), &c));
            program.require_gcd(&f, &g, relation, c);
        }
        assert_eq!(
            program.triples().flat_map(|triple| generated(&triple)).collect::<Set<_>>(),
            expected,
            "{program:?}"
        );
        let increasing: Vec<Triple> = program.increasing_triples().collect();
        assert_eq!(increasing.iter().flat_map(generated).collect::<Set<_>>(), expected, "{program:?}");
        assert!(increasing.iter().all(|triple| triple.system.is_increasing()
            && triple.system.increasing_partition().unwrap().len() <= 3));
    });
}

#[test]
fn the_three_way_test_tells_the_cases_apart() {
    let (x, y) = (Polynomial::new([1], 0), Polynomial::new([0, 1], 0));
    let mut program = GcdProgram::new(2);
    program.require_gcd(&x, &y, Relation::Equal, 6);
    program.require_non_negative(&x);
    assert_eq!(
        (program.boundedness(&x), program.boundedness(&y)),
        (Boundedness::Attained, Boundedness::Unbounded)
    );
    program.require_gcd(&Polynomial::new([1], 2), &y, Relation::Equal, 1);
    assert_eq!(program.boundedness(&x), Boundedness::Infeasible);
    assert_eq!(program.cones().count(), 2);
}
