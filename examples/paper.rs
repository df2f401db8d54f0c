//! The paper's pipeline, one stage at a time: `cargo run --example paper`.

use bezout::Int;
use bezout::paper::{Boundedness, GcdProgram, Polynomial, Relation};

fn main() {
    // x >= 1, y >= x and gcd(x, y) = 2.
    let (x, y) = (Polynomial::new([1, 0], 0), Polynomial::new([0, 1], 0));
    let mut program = GcdProgram::new(2);
    program.require_non_negative(&Polynomial::new([1, 0], -1));
    program.require_non_negative(&Polynomial::new([-1, 1], 0));
    program.require_gcd(&x, &y, Relation::Equal, 2);
    assert_eq!(program.boundedness(&y), Boundedness::Attained);

    let mut solved = 0;
    for triple in program.increasing_triples() {
        let primes = triple.system.difficult_primes();
        println!("blocks {:?}, difficult primes {primes:?}", triple.system.increasing_partition());
        if primes.iter().all(|prime| triple.system.solve_modulo(prime).is_some())
            && let Some(naturals) = triple.system.solve_increasing()
        {
            let point: Vec<Int> = triple.image.iter().map(|row| row.eval(&naturals)).collect();
            println!("the literal construction gives x = {}", point[0]);
            solved += 1;
        }
    }
    assert!(solved > 0);
}

#[test]
fn runs() {
    main();
}
