//! Which formulas a proof may assume: those that the checker has read as the standard and the solver do.

use bezout_check::Checker;

fn assume_false(check: usize) -> String {
    format!("(bezout-proof 1 (refutation {check} (0 assume false)))")
}

/// Whether the checker finds `false` among the assertions that `commands` leave.
fn finds_false(commands: &str) -> bool {
    Checker::default().check(&format!("{commands}\n(check-sat)"), &assume_false(1)).is_ok()
}

fn scripts(file: &str) -> Vec<&str> {
    let scripts: Vec<&str> = file.lines().filter(|line| line.starts_with('(')).collect();
    assert!(scripts.len() > 30);
    scripts
}

#[test]
fn what_readers_differ_on_cannot_be_assumed() {
    let mut wrong = scripts(include_str!("scripts/misread.txt"));
    wrong.retain(|script| finds_false(script));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn what_they_agree_on_can() {
    let mut wrong = scripts(include_str!("scripts/read.txt"));
    wrong.retain(|script| !finds_false(script));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_global_equation_outlives_reset_assertions_only_where_all_agree() {
    let proof = "(bezout-proof 1 (refutation 1 (t0 exists true)
        (0 assume -t0) (1 instance t0) (2 propagate () 1 0) (3 propagate () 2)))";
    let is_refuted_after = |command: &str| {
        let start = "(set-option :global-declarations true) (define-fun-rec c () Int (+ c 1))";
        Checker::default().check(&format!("{start} {command} (reset-assertions) (check-sat)"), proof).is_ok()
    };
    assert!(is_refuted_after(""));
    assert!(!is_refuted_after("(set-option :global-declarations false)"));
}

#[test]
fn a_character_that_is_a_space_only_to_the_solver_hides_no_declaration() {
    for space in ['\u{a0}', '\u{2003}', '\u{200b}', '\u{feff}', '\x0b', '\x1a'] {
        assert!(!finds_false(&format!("(declare-fun abs{space}(Int) Int) (assert (< (abs 1) 0))")));
        assert!(!finds_false(&format!("(assert (! true :named{space}abs)) (assert (< (abs 1) 0))")));
    }
    assert!(finds_false("; a\u{a0}comment\n(echo \"a\u{a0}string\") (assert false)"));
}

#[test]
fn names_that_differ_only_in_their_line_ends_are_not_told_apart() {
    assert!(!finds_false("(define-const |a\nb| Bool false) (assert (let ((|a\rb| true)) |a\nb|))"));
    assert!(finds_false("(set-info :source |a\r\nb|) (assert false)"));
}

#[test]
fn what_the_solver_takes_for_utf16_is_not_read_as_ascii() {
    assert!(!finds_false(";\0\n(assert false)"));
}

#[test]
fn a_check_that_readers_count_differently_ends_the_script() {
    let script =
        |first: &str| format!("(declare-const x Int) (push 1) {first} (assert false) (check-sat) (pop 1)");
    let refutes_second = |first: &str| Checker::default().check(&script(first), &assume_false(2)).is_ok();
    assert!(refutes_second("(check-sat-assuming ((= x unknown)))"));
    assert!(!refutes_second("(check-sat-assuming ((= x 01)))"));
    assert!(!refutes_second("(|check-sat|)"));
}

#[test]
fn a_further_call_goes_on_from_the_end_of_the_script() {
    let script = "(push 1) (assert false) (check-sat) (pop 1) ; the end";
    for proof in
        [&assume_false(1), "(bezout-proof 1)", "(bezout-proof 1 (refutation 1 (0 wrong)))", "nonsense"]
    {
        let mut checker = Checker::default();
        assert_eq!(checker.check(script, proof).is_ok(), !proof.contains("wrong") && proof != "nonsense");
        assert!(checker.check("(check-sat)", &assume_false(2)).is_err());
        assert_eq!(checker.check("(assert false) (check-sat)", &assume_false(3)).unwrap().refuted, [3]);
    }
}

#[test]
fn a_command_that_cannot_be_followed_stops_only_what_comes_after_it() {
    let mut checker = Checker::default();
    assert!(checker.check("(assert false) (check-sat) (retract)", &assume_false(1)).is_ok());
    let error = checker.check("(check-sat)", &assume_false(2)).unwrap_err();
    assert!(error.to_string().contains("'retract' cannot be followed"), "{error}");
}

#[test]
fn a_recursive_function_keeps_its_equation_as_long_as_it_is_declared() {
    let proof = "(bezout-proof 1 (refutation 1
        (t0 exists true) (0 assume -t0) (1 instance t0) (2 propagate () 0 1)))";
    let is_refuted =
        |commands: &str| Checker::default().check(&format!("{commands} (check-sat)"), proof).is_ok();
    let scope = "(push 1) (define-fun-rec c () Int (+ c 1))";
    assert!(is_refuted(scope));
    assert!(!is_refuted(&format!("{scope} (pop 1)")));
    assert!(is_refuted(&format!(
        "(set-option :global-declarations true) {scope} (pop 1) (reset-assertions)"
    )));
}
