//! The binary: its exit status, and the encodings that it reads.

use std::process::Command;

fn check(name: &str, script: &[u8]) -> (i32, String) {
    let path = format!("{}/{name}.smt2", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, script).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_bezout-check"))
        .args([&path, "tests/proofs/rare.proof"])
        .output()
        .unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn a_script_is_read_as_editors_save_it() {
    let marked = format!("\u{feff}{}", include_str!("proofs/rare.smt2").replace('\n', "\r\n"));
    let [little, big] = [u16::to_le_bytes, u16::to_be_bytes]
        .map(|bytes| marked.encode_utf16().flat_map(bytes).collect::<Vec<u8>>());
    for script in [marked.as_bytes(), &little, &big] {
        assert_eq!(check("marked", script), (0, "check 1 is unsat\n".into()));
    }
}

#[test]
fn the_first_bad_step_is_named() {
    let (status, said) = check("other", b"(check-sat)");
    assert!(status == 1 && said.contains("step '5' is wrong"), "{said}");
}

struct Outcome {
    status: i32,
    output: String,
    errors: String,
}

/// Runs the binary on a proof that assumes `false` at each of the `refuted` checks.
fn run(name: &str, flags: &[&str], script: &[u8], refuted: &[usize]) -> Outcome {
    let [script_path, proof_path] =
        ["smt2", "proof"].map(|ending| format!("{}/{name}.{ending}", env!("CARGO_TARGET_TMPDIR")));
    let refutations: String =
        refuted.iter().map(|number| format!("(refutation {number} (0 assume false))")).collect();
    std::fs::write(&script_path, script).unwrap();
    std::fs::write(&proof_path, format!("(bezout-proof 1 {refutations})")).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_bezout-check"))
        .args([script_path, proof_path])
        .args(flags)
        .output()
        .unwrap();
    Outcome {
        status: output.status.code().unwrap(),
        output: String::from_utf8(output.stdout).unwrap(),
        errors: String::from_utf8(output.stderr).unwrap(),
    }
}

const THREE_CHECKS: &[u8] = b"(check-sat-assuming (false)) (check-sat-assuming (false)) (check-sat false)";

#[test]
fn a_check_that_is_not_refuted_gets_a_warning() {
    let some = run("warning", &[], THREE_CHECKS, &[2]);
    assert_eq!((some.status, some.output.as_str()), (0, "check 2 is unsat\n"));
    assert!(some.errors.contains("warning") && some.errors.contains("not refuted: 1, 3"), "{}", some.errors);
    assert_eq!(run("warning", &[], THREE_CHECKS, &[1, 2, 3]).errors, "");
}

#[test]
fn checks_can_be_required() {
    let status = |flags: &[&str], refuted: &[usize]| run("required", flags, THREE_CHECKS, refuted).status;
    assert_eq!(status(&["--check", "2"], &[2]), 0);
    assert_eq!(status(&["--check=2", "--check", "3"], &[2, 3]), 0);
    assert_eq!(status(&["--check", "2", "--check", "3"], &[2]), 1);
    assert_eq!(status(&["--check", "4"], &[1, 2, 3]), 1);
    assert_eq!(status(&["--all"], &[1, 2, 3]), 0);
    assert_eq!(status(&["--all"], &[1, 2]), 1);
    for flags in [&["--check"][..], &["--check", "0"], &["--check", "last"], &["--budget", "0"]] {
        assert_eq!(status(flags, &[1]), 2);
    }
}

#[test]
fn all_needs_the_whole_script() {
    let status = |flags: &[&str], script: &[u8]| run("whole", flags, script, &[1]).status;
    assert_eq!(status(&["--all"], b"(check-sat false) (exit) (check-sat)"), 0);
    assert_eq!(status(&["--all"], b"(check-sat false) (unknown) (check-sat)"), 1);
    assert_eq!(status(&[], b"(check-sat false) (unknown) (check-sat)"), 0);
}

#[test]
fn the_budget_can_be_raised() {
    // Each scope is charged some work, and the text is too short to pay for them.
    let script = format!("{} (check-sat false)", "(push 1000000) (pop 1000000)".repeat(600));
    assert!(run("budget", &[], script.as_bytes(), &[1]).errors.contains("too much work"));
    assert_eq!(run("budget", &["--budget", "2"], script.as_bytes(), &[1]).status, 0);
}

#[test]
fn a_name_in_two_encodings_is_refused() {
    let script = |bound: &[u8]| {
        [b"(define-const |\xe9| Bool false) (assert (let ((|", bound, b"| true)) |\xe9|)) (check-sat)"]
            .concat()
    };
    assert_eq!(run("encodings", &[], &script("è".as_bytes()), &[1]).status, 0);
    assert_eq!(run("encodings", &[], &script("é".as_bytes()), &[1]).status, 2);
}
