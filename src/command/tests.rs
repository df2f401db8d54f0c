//! Other solvers' command lines, followed as far as the settings that they give.

use super::flags::Flags;
use super::foreign::{Translation, translate};
use clap::Parser;
use std::ffi::OsString;
use std::time::Duration;

fn translated(line: &str) -> Translation {
    translate(line.split(' ').map(OsString::from))
}

#[test]
fn foreign_flags_become_ours_and_others_stay() {
    for (given, wanted) in [
        ("z3 -smt2 -in -v:0", "z3"),
        ("z3 -T:5 -t:250 -memory:64 a.smt2", "z3 --deadline=5 --timeout=250e-3 --memory=64 a.smt2"),
        ("z3 -v:2 -st -model -version", "z3 --verbose --stats --model --version"),
        ("cvc5 --lang smt2 --incremental --tlimit 9 -", "cvc5 --deadline=9e-3 -"),
        ("cvc5 --lang=smt2 a.smt2 --dump-models", "cvc5 a.smt2 --model"),
        ("bezout -v --seed=3 --unheard-of --tlimit", "bezout -v --seed=3 --unheard-of --tlimit"),
        ("bezout n=3.smt2 folder/n=3", "bezout n=3.smt2 folder/n=3"),
        ("-q", "-q"),
    ] {
        let Translation { arguments, parameters } = translated(given);
        assert_eq!(arguments, wanted.split(' ').collect::<Vec<_>>());
        assert!(parameters.is_empty(), "{given} sets {parameters:?}");
    }
}

#[test]
fn foreign_limits_and_parameters_reach_the_settings() {
    let Translation { arguments, parameters } =
        translated("z3 -t:250 -memory:2 -T:0 smt.random_seed=7 --rlimit 10");
    let mut settings = Flags::try_parse_from(arguments).unwrap().settings();
    for parameter in &parameters {
        assert!(settings.set(&parameter.name, &parameter.value), "{parameter:?}");
    }
    assert_eq!(settings.options.timeout, Some(Duration::from_millis(250)));
    assert_eq!(settings.options.memory, Some(2 << 20));
    assert_eq!(settings.options.deadline, None);
    assert_eq!(settings.options.seed, 7);
    assert_eq!(settings.options.steps, Some(200));
}
