//! A small input cannot take much time or memory, however its cost is spread over its lines.

use bezout_check::Checker;

const FALSE: &str = "(assert false) (check-sat)";

/// Checks a proof that has these lines, and then `steps` further steps before its last one.
fn check(script: &str, lines: &str, steps: usize) -> Result<(), String> {
    let proof = format!("(bezout-proof 1 (refutation 1 {lines} ({steps} assume false)))");
    Checker::default().check(script, &proof).map(drop).map_err(|error| error.to_string())
}

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect::<Vec<_>>().join("\n")
}

/// Each step is accepted once, and `count` of them are too many.
fn assert_adds_up(terms: &str, step: &str, count: usize, resource: &str) {
    let lines = |count: usize| format!("{terms} {}", repeated(count, |number| format!("({number} {step})")));
    assert_eq!(check(FALSE, &lines(1), 1), Ok(()));
    let error = check(FALSE, &lines(count), count).unwrap_err();
    assert!(error.contains(&format!("too much {resource}")), "{error}");
}

/// Defines the terms from `first` to `first + squarings`, of which each is the square of the one before, plus 1.
fn large_number(first: usize, seed: u64, squarings: usize) -> String {
    let square = |step: usize| format!("(t{} quot (+ 1 t{1} t{1} 1) 1)", first + step + 1, first + step);
    format!("(t{first} quot {seed} 1) {}", repeated(squarings, square))
}

#[test]
#[ignore = "slow unless optimised; .ci/run includes it"]
fn the_work_of_all_steps_adds_up() {
    assert_adds_up("(t0 variable Int) (t1 >= (+ 1 t0 t0))", "enumerate (t1) t0 0 1000000", 400, "work");
}

#[test]
#[ignore = "slow unless optimised; .ci/run includes it"]
fn a_gcd_is_work() {
    let numbers = format!("{} {}", large_number(0, 1 << 60, 11), large_number(12, 3 << 58, 11));
    let terms = format!("{numbers} (t24 variable Int) (t25 distinct (+ 1 t11 t24) t23 0)");
    assert_adds_up(&terms, "define t25 0", 2000, "work");
}

#[test]
fn each_atom_of_a_sum_is_work_before_the_sum_is_formed() {
    let square = |step: usize| format!("(t{} ite true (+ 1 t{step} t{step}) 0)", step + 1);
    let terms = format!("(t0 variable Int) {} (t16 >= (+ 1 t15 1 1))", repeated(15, square));
    // The last multiplier is refused, but only by one who has looked at all the atoms before it.
    let error_after = |count: usize| {
        check(FALSE, &format!("{terms} (0 sum {} -1 t16)", "1 t16 ".repeat(count)), 1).unwrap_err()
    };
    assert!(error_after(1).contains("cannot have this multiplier"), "{}", error_after(1));
    assert!(error_after(400_000).contains("too much work"));
}

#[test]
fn pairs_of_constants_are_work() {
    let error =
        check(FALSE, &format!("(t0 distinct {}) (0 define t0 0)", "0 ".repeat(50_000)), 1).unwrap_err();
    assert!(error.contains("limit exceeded"), "{error}");
}

#[test]
fn definitions_are_memory_and_one_that_is_too_large_is_left_out() {
    let variables = repeated(100, |number| format!("(declare-const x{number} Int)"));
    let sum = repeated(100, |number| format!("x{number}"));
    let definitions =
        repeated(60, |number| format!("(define-const d{number} Int (* large (+ {number} sum)))"));
    let script = |last: &str| {
        format!(
            "{variables} (define-const sum Int (+ {sum})) (define-const large Int (** 7 300000)) {definitions}
            (assert (let ((unused {last})) false)) (check-sat)"
        )
    };
    assert_eq!(check(&script("d0"), "", 0), Ok(()));
    assert!(check(&script("d59"), "", 0).unwrap_err().contains("left out"));
}

#[test]
fn the_values_of_terms_are_memory_and_a_longer_input_may_take_more() {
    let copies = repeated(1200, |number| format!("(t{} rem t14 0)", 15 + number));
    let lines = format!("{} {copies}", large_number(0, 1 << 60, 14));
    assert!(check(FALSE, &lines, 0).unwrap_err().contains("too much memory"));
    assert_eq!(check(&format!("{FALSE}{}", " ".repeat(1 << 20)), &lines, 0), Ok(()));
}
