//! Limits and interrupts. Each leaves the solver usable.

use crate::{ENDLESS, piped, replies};

fn stopped_by(flag: &str) -> String {
    replies(&[flag], format!("(push) {ENDLESS} (check-sat) (get-info :reason-unknown) (pop) (check-sat)"))
}

#[test]
fn time_limits_give_unknown() {
    for flag in ["--timeout=0.3", "-t:300", "--tlimit-per=300"] {
        assert_eq!(stopped_by(flag), "unknown\n(:reason-unknown timeout)\nsat\n");
    }
    for flag in ["-T:0.1", "--tlimit=100"] {
        assert_eq!(stopped_by(flag), "unknown\n(:reason-unknown timeout)\nunknown\n");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_limit_gives_unknown() {
    let script = format!(
        "(push) {ENDLESS} (set-option :memory-max-size 1) (check-sat) (get-info :reason-unknown) (set-option :memory-max-size 0) (pop) (check-sat)"
    );
    assert_eq!(replies(&[], script), "unknown\n(:reason-unknown memout)\nsat\n");
}

#[test]
fn a_stopped_optimisation_keeps_its_best_model() {
    let script =
        ENDLESS.replace("(< 1 n", "(< 0 n") + "(maximize n) (check-sat) (get-objectives) (get-value (n))";
    assert_eq!(
        replies(&["rlimit=3000000"], script),
        "unknown\n(objectives\n (n (interval 1 oo))\n)\n((n 1))\n"
    );
}

#[test]
#[cfg(unix)]
fn ctrl_c_stops_the_check_and_not_the_session() {
    use std::io::{BufRead, BufReader, Write};
    let mut child = piped(&["-v"]);
    let script = format!("(push) {ENDLESS} (check-sat) (get-info :reason-unknown) (pop) (check-sat)");
    child.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.next().unwrap().unwrap().starts_with("; searching"));
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(child.wait_with_output().unwrap().stdout, b"unknown\n(:reason-unknown interrupted)\nsat\n");
}

#[test]
fn sizes_past_a_stated_limit_are_refused() {
    let doubling: String =
        (0..30).map(|i| format!("(define-fun f{} ((x Int)) Int (f{i} (f{i} x)))", i + 1)).collect();
    for script in [
        format!("(define-fun f0 ((x Int)) Int (+ x 1)) {doubling}"),
        format!("(assert (> {} 0))", "9".repeat(100_001)),
        "(push 1000001)".into(),
    ] {
        assert!(replies(&[], script).lines().next().unwrap().contains("limit exceeded"));
    }
}
