use super::oracle::{Shrinking, consult};
use crate::base::{Context, Tactics, costly, property};
use crate::divisibility::system::outcome::Resolution;
use crate::divisibility::system::tests::{holds, random_system};
use crate::num::grid;

#[test]
fn the_oracle_agrees_with_brute_force_with_and_without_tactics() {
    let (mut refuted, mut undecided) = (0, 0);
    let total = property(costly(3000), |random| {
        let system = random_system(random);
        let mut verdicts = Vec::new();
        for tactics in [Tactics::ALL, Tactics::NONE] {
            let mut cx = Context::default();
            cx.tactics = tactics;
            let shrinking = if random.below(2) == 0 { Shrinking::Wanted } else { Shrinking::Skipped };
            match cx.within(3_000_000, || consult(&system, 100_000, shrinking, &cx)).unwrap() {
                Some(Resolution::Model(point)) => {
                    assert!(holds(&system, &point), "{system:?} at {point:?}");
                    verdicts.push(true);
                }
                Some(Resolution::Conflict(conflict)) => {
                    let core = system.following_from(&conflict);
                    assert!(!grid(3, -9, 9).any(|point| holds(&core, &point)), "{core:?}");
                    verdicts.push(false);
                    refuted += 1;
                }
                Some(Resolution::Satisfiable) => panic!("no model for {system:?}"),
                None => undecided += 1,
            }
        }
        assert!(verdicts.windows(2).all(|pair| pair[0] == pair[1]), "{system:?}");
    });
    assert!(refuted > total / 10 && undecided * 50 < refuted, "{refuted} refuted, {undecided} undecided");
}
