//! Proofs as releases have written them. Every later checker must accept them, so none may be edited or regenerated.

use bezout_check::Checker;
use fastrand::Rng;

macro_rules! stored {
    ($($name:literal)*) => {
        [$([include_str!(concat!("proofs/", $name, ".smt2")), include_str!(concat!("proofs/", $name, ".proof"))]),*]
    };
}

const STORED: [[&str; 2]; 5] = stored!("linear" "divisibility" "theories" "quantifiers" "rare");

fn error(script: &str, proof: &str) -> String {
    Checker::default().check(script, proof).unwrap_err().to_string()
}

#[test]
fn stored_proofs_are_accepted() {
    for [script, proof] in STORED {
        assert!(Checker::default().check(script, proof).unwrap().is_complete(), "{script}");
    }
}

#[test]
fn they_use_every_rule_and_operator() {
    let lines = STORED.iter().flat_map(|pair| pair[1].lines());
    let used: Vec<&str> = lines.filter_map(|line| line.trim_end_matches(')').split(' ').nth(1)).collect();
    let known = "assume propagate sum define range congruence skolem instance substitute replace product factor exact prime \
        coprime gap enumerate variable and ite >= = distinct exists witness alias quot rem gcd gcd-part div0 mod0 real-div floor \
        bit-and select store const diff default construct field tag rank";
    known.split(' ').for_each(|name| assert!(used.contains(&name), "{name}"));
}

#[test]
fn a_truncated_proof_is_an_error() {
    let [script, proof] = STORED[0];
    (0..proof.trim_end().len())
        .for_each(|length| assert!(error(script, &proof[..length]).contains("of the proof")));
}

#[test]
fn a_proof_for_another_script_is_an_error() {
    for (script, proof) in STORED.iter().zip(STORED.iter().skip(1)) {
        assert!(Checker::default().check(script[0], proof[1]).is_err());
    }
    let [script, proof] = STORED[4];
    assert!(
        error(&script.replace(" 3)", " 1)"), proof)
            .contains("step '5' is wrong: the script asserts no such formula")
    );
    assert!(error(script, &proof.replace("proof 1", "proof 2")).contains("version"));
}

#[test]
fn a_hole_is_reported() {
    let report =
        Checker::default().check("(check-sat)", "(bezout-proof 1 (refutation 1 (0 hole limit ())))").unwrap();
    assert!(!report.is_complete() && report.holes["limit"] == 1);
}

#[test]
fn depth_needs_no_stack_and_growth_ends_at_a_limit() {
    let (depth, proof) = (300_000, "(bezout-proof 1 (refutation 1 (0 assume false)))");
    let deep = format!("(assert {}false{}) (check-sat)", "(not (not ".repeat(depth), "))".repeat(depth));
    assert!(Checker::default().check(&deep, proof).unwrap().is_complete());
    let squares = format!(
        "(assert (let ((x 3)) {}(< x 0){})) (check-sat)",
        "(let ((x (* x x))) ".repeat(60),
        ")".repeat(60)
    );
    assert!(error(&squares, proof).contains("limit exceeded"));
    assert!(error("(check-sat)", &"(".repeat(depth)).contains("of the proof"));
}

/// Damage never makes the checker panic. `BEZOUT_CASES` and `BEZOUT_SEED` make a longer run of it.
#[test]
fn damaged_files_get_an_answer() {
    let setting =
        |name: &str, default: u64| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let cases =
        setting("BEZOUT_CASES", if std::env::var_os("BEZOUT_THOROUGH").is_some() { 20_000 } else { 2000 });
    let mut random = Rng::with_seed(setting("BEZOUT_SEED", 0));
    let mut refused = 0;
    let split = |text: &str| -> Vec<String> {
        let lines = text.lines().filter(|line| !line.starts_with(';')).collect::<Vec<_>>().join(" ");
        lines.replace('(', " ( ").replace(')', " ) ").split_whitespace().map(String::from).collect()
    };
    let originals = STORED.map(|pair| pair.map(split));
    let odd = split(
        "0 -1 4096 4294967296 18446744073709551615 99999999999999999999999999 | \" ; # #b1 #x é \0 _ ! as let match par \
        forall lambda :named 0.5 ** div extract repeat rotate_left zero_extend bvmul bvshl int2bv to_int push pop reset hole forget /",
    );
    for case in 0..cases {
        let mut files = random
            .choice(&originals)
            .unwrap()
            .each_ref()
            .map(|words| words.iter().map(String::as_str).collect::<Vec<_>>());
        for _ in 0..random.u8(1..4) {
            let (side, other) = (random.usize(..2), random.choice(&originals).unwrap());
            let (words, source) = (&mut files[side], if random.u8(..3) == 0 { &odd } else { &other[side] });
            let (place, start) = (random.usize(..words.len()), random.usize(..source.len()));
            let [removed, added] =
                if random.bool() { [1, 1] } else { [random.usize(..4), random.usize(..9)] };
            words.splice(
                place..words.len().min(place + removed),
                source[start..].iter().take(added).map(String::as_str),
            );
        }
        let [script, proof] = files.map(|words| words.join(" "));
        let outcome = std::panic::catch_unwind(|| Checker::default().check(&script, &proof).is_err());
        refused += u64::from(outcome.unwrap_or_else(|_| panic!("case {case}:\n{script}\n{proof}")));
    }
    assert!(refused > cases / 2);
}

/// In each case some value on the way is beyond a machine word, or at its edge.
#[test]
fn values_are_tried_exactly_whatever_their_size() {
    let accepts = |terms: &str, low: i128, high: i128| {
        let step = format!("(0 enumerate (t2) t0 {low} {high}) (1 assume false)");
        let proof = format!("(bezout-proof 1 (refutation 1 (t0 variable Int) {terms} {step}))");
        Checker::default().check("(check-sat false)", &proof).is_ok()
    };
    let edge = i128::from(i64::MAX);
    let square = "(t1 alias (+ 1 t0 t0)) (t2 >= t1)";
    assert!(accepts(square, 3_037_000_498, 3_037_000_502));
    assert!(!accepts("(t1 alias (+ -1 t0 t0)) (t2 >= t1)", 1 << 32, 1 << 32));
    assert!(accepts("(t1 gcd t0 0) (t2 >= (+ -1 1 t1))", -edge - 1, -edge + 2));
    assert!(accepts("(t1 quot t0 (+ 9223372036854775807 1 t0)) (t2 >= t1)", -edge - 1, -edge - 1));
    assert!(accepts("(t1 rem t0 (+ -1 t0)) (t2 = t1 0)", edge - 2, edge + 2));
    assert!(!accepts("(t1 alias t0) (t2 >= (+ 9223372036854775807 -1 t1))", edge - 2, edge + 1));
}
