//! Files as people save them, and files that are very deep.

use crate::replies;

const SCRIPT: &str = "; caf\u{e9}\n(declare-const |gr\u{f6}\u{df}e| Int)\n(assert (= |gr\u{f6}\u{df}e| -3)) ; why\n(check-sat)\n(get-model)\n  (oops)";

#[test]
fn encodings_and_line_endings_make_no_difference() {
    let expected = "sat\n(\n  (define-fun |gr\u{f6}\u{df}e| () Int (- 3))\n)\n(error \"line 6 column 4: unknown command 'oops'\")\n";
    for text in [SCRIPT.to_string(), SCRIPT.replace('\n', "\r\n"), SCRIPT.replace('\n', "\r")] {
        let marked = format!("\u{feff}{text}");
        let mut variants: Vec<Vec<u8>> = vec![text.chars().map(|c| c as u8).collect()];
        for text in [&text, &marked] {
            variants.push(text.bytes().collect());
            variants.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            variants.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            variants.push(text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        }
        variants.iter().for_each(|bytes| assert_eq!(replies(&[], bytes), expected));
    }
}

#[test]
fn texts_that_differ_in_a_line_ending_are_different() {
    for ending in ["\r", "\r\n"] {
        let strings = format!("(assert (distinct \"a{ending}b\" \"a\nb\")) (check-sat)");
        assert_eq!(replies(&[], strings), "unknown\n");
        let names = format!(
            "(declare-const |a\nb| Int) (assert (let ((|a{ending}b| 1)) (distinct |a\nb| 1))) (check-sat)"
        );
        assert_eq!(replies(&[], names), "sat\n");
        assert_eq!(replies(&[], format!("(echo \"a{ending}b\")")), "\"a\nb\"\n");
    }
}

#[test]
fn depth_needs_no_call_stack() {
    let depth = 100_000;
    let nested = |open: &str, core: &str| format!("{}{core}{}", open.repeat(depth), ")".repeat(depth));
    let formulas = [
        nested("(let ((x (+ x 1))) ", "(= x 0)"),
        nested("(and p ", "(> x 0)"),
        nested("(not ", "p"),
        format!("(= 1 {})", nested("(- x ", "1")),
        format!("(= 2 {})", nested("(ite p 1 ", "x")),
    ];
    for formula in formulas {
        assert_eq!(
            replies(
                &[],
                format!("(declare-const x Int) (declare-const p Bool) (assert {formula}) (check-sat)")
            ),
            "sat\n"
        );
    }
    for command in ["set-option :a", "declare-const x", "echo"] {
        assert!(replies(&[], format!("({command} {})", nested("(a ", ""))).starts_with("(error \"line 1"));
    }
}
