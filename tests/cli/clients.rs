//! The binary as the back end of a client.

mod operators;

use crate::{BEZOUT, ENDLESS, piped, replies};
use easy_smt::{ContextBuilder, Response};
use std::io::{BufRead, BufReader, Write};

#[test]
fn easy_smt_drives_it_with_the_flags_of_z3_and_of_cvc5() -> std::io::Result<()> {
    for flags in [["-smt2", "-in", "-v:0"], ["--quiet", "--lang=smt2", "--incremental"]] {
        let mut smt = ContextBuilder::new().solver(BEZOUT).solver_args(flags).build()?;
        let x = smt.declare_const("x", smt.int_sort())?;
        let gcd = smt.list(vec![smt.atom("gcd"), x, smt.numeral(12)]);
        smt.assert(smt.named("shares", smt.eq(gcd, smt.numeral(6))))?;
        smt.assert(smt.and(smt.gt(x, smt.numeral(6)), smt.lt(x, smt.numeral(30))))?;
        assert_eq!(smt.check()?, Response::Sat);
        assert_eq!(smt.get_value(vec![x])?[0].1, smt.numeral(18));
        smt.push()?;
        smt.assert(smt.gt(x, smt.numeral(18)))?;
        assert_eq!(smt.check()?, Response::Unsat);
        let core = smt.get_unsat_core()?;
        assert_eq!(smt.display(core).to_string(), "(shares)");
        smt.pop()?;
        assert_eq!(smt.check_assuming([smt.lt(x, smt.numeral(18))])?, Response::Unsat);
        assert_eq!(smt.check()?, Response::Sat);
        smt.exit()?;
    }
    Ok(())
}

#[test]
fn a_command_is_answered_as_soon_as_it_closes() {
    let mut child = piped(&[]);
    let (mut stdin, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (command, reply) in
        [("(set-option :print-success true)", "success"), ("(check-sat)", "sat"), ("(exit)", "success")]
    {
        stdin.write_all(command.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), reply);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_time_limit_is_obeyed_under_each_of_its_names() {
    for name in ["TIMEOUT", "SOFT_TIMEOUT", "soft_timeout", "Timeout", "smt.timeout"] {
        let script = format!(
            "(set-option :{name} 20) (get-option :timeout) {ENDLESS} (check-sat) (get-info :reason-unknown)
            (set-option :{name} 0) (get-option :timeout)"
        );
        assert_eq!(replies(&[], script), "20\nunknown\n(:reason-unknown timeout)\n0\n", "{name}");
    }
}

#[test]
fn capitals_are_accepted_for_any_option_that_changes_no_meaning() {
    let script = "(set-option :print-success true) (set-option :RANDOM_SEED 7) (get-option :random-seed)
        (set-option :AUTO_CONFIG false) (set-option :ZERO_DIVIDES_ZERO true) (check-sat-assuming ((divides 0 0)))";
    assert_eq!(replies(&[], script), "success\nsuccess\n7\nsuccess\nunsupported\nunsat\n");
}

/// Boogie asks again for each path that it is given, and each such check would take the whole limit.
#[test]
fn a_timeout_has_no_failing_path_and_the_next_check_has_its_own() {
    let script = format!(
        "(declare-const skip Bool) (declare-const k Int) (assert (not (! (or skip (> k 0)) :lblneg @goal)))
        (push) (set-option :TIMEOUT 20) {ENDLESS} (check-sat) (labels) (pop)
        (set-option :TIMEOUT 0) (check-sat) (labels)"
    );
    assert_eq!(replies(&[], script), "unknown\n(labels)\nsat\n(labels @goal)\n");
}

#[test]
fn a_false_claim_about_floats_has_a_failing_path() {
    let script = "(declare-const x Float32) (declare-const first Bool) (declare-const second Bool)
        (assert (not (and
            (! (or first (= (fp.abs x) (fp.abs x))) :lblneg @holds)
            (! (or second (fp.lt x (fp.add RNE x ((_ to_fp 8 24) RNE 1.0)))) :lblneg @fails))))
        (check-sat) (labels) (assert second) (check-sat)";
    assert_eq!(replies(&[], script), "unknown\n(labels @fails)\nunsat\n");
}

#[test]
fn a_closed_pipe_ends_the_process_quietly() {
    let mut child = piped(&[]);
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"(check-sat)(check-sat)").unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn replies_follow_the_regular_output_channel() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("channel.txt");
    std::fs::write(&path, "").unwrap();
    let channel = |name: &str| format!("(set-option :regular-output-channel \"{name}\")");
    assert_eq!(
        replies(
            &[],
            format!("{} (echo \"a\") {} (echo \"b\")", channel(path.to_str().unwrap()), channel("stdout"))
        ),
        "\"b\"\n"
    );
    assert_eq!(std::fs::read_to_string(path).unwrap(), "\"a\"\n");
}
