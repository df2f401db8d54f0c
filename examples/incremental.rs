//! Scopes, models, cores and optimisation through the Rust API: `cargo run --example incremental`.

use bezout::{Error, Op, Optimum, Solver, Sort, Verdict};

fn main() -> Result<(), Error> {
    let mut solver = Solver::new();
    let tile = solver.declare("tile", Sort::Int);
    for side in [252, 588] {
        let side = solver.int(side);
        let fits = solver.apply(Op::Divides, &[tile, side])?;
        solver.assert(fits)?;
    }

    solver.push()?;
    let hundred = solver.int(100);
    let large = solver.apply(Op::Ge, &[tile, hundred])?;
    solver.assert_tracked(large)?;
    assert_eq!(solver.check(), Verdict::Unsat);
    assert_eq!(solver.unsat_core()?, [large]);
    println!("{}", solver.explain()?.steps.join("\n"));
    solver.pop()?;

    solver.maximize(tile)?;
    assert_eq!(solver.check(), Verdict::Sat);
    assert_eq!(solver.optima()?, [Optimum::Attained(84.into())]);
    println!("The largest tile is {}.", solver.value(tile)?);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
