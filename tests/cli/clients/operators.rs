//! The operators of other theories, and Z3's own, which clients send and the solver has no terms for.

use crate::replies;

const DECLARATIONS: &str = "(declare-const n Int) (declare-const r Real) (declare-const v (_ BitVec 8))
    (declare-const f (_ FloatingPoint 8 24)) (declare-const mode RoundingMode)
    (declare-const s String) (declare-const q (Seq Int)) (declare-const list (List Int))
    (declare-const a (Array Int Int)) (declare-const set (Array Int Bool))
    (declare-fun next (Int) Int) (declare-fun edge (Int Int) Bool)
    (declare-datatype Pair ((pair (first Int) (second Int))))";

/// Each line has a sort, and a term of it in which some operator is opaque.
const OPAQUE_TERMS: &str = include_str!("../../clients/opaque_terms.txt");

fn verdicts(script: &str) -> String {
    replies(&[], script).split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn an_opaque_term_has_its_sort_equals_itself_and_gives_no_sat() {
    for line in OPAQUE_TERMS.lines() {
        let (sort, term) = line.split_once(" | ").unwrap();
        let script = format!(
            "{DECLARATIONS} (declare-const result {sort}) (assert (= result {term})) (check-sat)
            (assert (distinct result {term})) (check-sat)"
        );
        // Each `lambda` is a function of its own.
        let expected = if term.contains("lambda") { "unknown unknown" } else { "unknown unsat" };
        assert_eq!(verdicts(&script), expected, "{line}");
    }
}

#[test]
fn nothing_is_assumed_of_an_opaque_operator_but_that_it_is_a_function() {
    let satisfiable = [
        r#"(= "A" "\u{41}")"#,
        r#"(distinct "A" "B")"#,
        "(= ((_ to_fp 8 24) RNE 1.0) ((_ to_fp 8 24) RTZ 1.0))",
        "(distinct ((_ partial-order 0) n 1) ((_ partial-order 1) n 1))",
        "(distinct ((_ re.loop 1 23) re.allchar) ((_ re.loop 12 3) re.allchar))",
        "(distinct ((_ map or) set (complement set)) ((_ map and) set (complement set)))",
        "(forall ((m RoundingMode)) (or (= m RNE) (= m RNA) (= m RTP) (= m RTN) (= m RTZ)))",
        "(forall ((k Int)) (= (select (lambda ((i Int)) (+ i k)) 0) k))",
        "(let ((k (+ n 1))) (distinct (lambda ((i Int)) k) (let ((k n)) (lambda ((i Int)) k))))",
    ];
    for formula in satisfiable {
        assert_eq!(
            verdicts(&format!("{DECLARATIONS} (assert {formula}) (check-sat)")),
            "unknown",
            "{formula}"
        );
    }
    let macro_with_lambda = "(define-fun filled ((k Int)) (Array Int Int) (lambda ((i Int)) k))
        (declare-const n Int) (check-sat-assuming ((distinct (filled 1) (filled n))))
        (check-sat-assuming ((= n 1) (distinct (filled 1) (filled n))))";
    assert_eq!(verdicts(macro_with_lambda), "unknown unsat");
}

#[test]
fn a_mapped_function_that_is_defined_anew_is_another_function() {
    let script = "(declare-const a (Array Int Int)) (define-fun step ((k Int)) Int (+ k 1))
        (define-const up (Array Int Int) ((_ map step) a)) (define-fun other ((k Int)) Int (- k 1))
        (check-sat-assuming ((distinct up ((_ map other) a)))) (check-sat-assuming ((distinct up ((_ map step) a))))";
    assert_eq!(verdicts(script), "unknown unsat");
}

#[test]
fn sorts_with_several_spellings_are_one() {
    let script = "(define-sort Row (T) (Seq T)) (define-sort Number () Int)
        (declare-const a (Row Number)) (declare-const b (Seq Int))
        (declare-const x Float64) (declare-const y (_ FloatingPoint 11 53))
        (assert (and (= a b) (= x y) (or (distinct (seq.len a) (seq.len b)) (distinct (fp.abs x) (fp.abs y)))))
        (check-sat)";
    assert_eq!(verdicts(script), "unsat");
}

#[test]
fn a_declaration_hides_an_operator_and_a_model_has_only_declarations() {
    let script = "(push) (assert (> (str.len \"a\") (sin 0.0))) (check-sat) (get-model) (pop)
        (declare-sort List 0) (declare-fun str.len (Int) Int) (declare-const pi Int)
        (define-fun implies ((p Bool) (q Bool)) Bool (and p q))
        (assert (= pi (str.len 1) 3)) (check-sat) (check-sat-assuming ((implies false true)))";
    assert_eq!(verdicts(script), "unknown ( ) sat unsat");
}

#[test]
fn an_operator_is_the_same_function_in_each_scope_and_no_other() {
    let round = "(push) (assert (> (^ 2 n) (^ 3 n))) (check-sat) (pop)
        (push) (declare-fun g (Int Int) Int) (declare-fun h (Int Int) Int)
        (assert (distinct (g 2 n) (h 2 n) (^ 2 n))) (check-sat) (assert (= (^ 2 (+ n 0)) (g 2 n))) (check-sat) (pop)";
    let script = format!("(declare-const n Int) {} (check-sat)", round.repeat(3));
    assert_eq!(verdicts(&script), format!("{}sat", "unknown unknown unsat ".repeat(3)));
}

#[test]
fn an_operator_with_the_wrong_arguments_is_an_error() {
    for (formula, complaint) in [
        ("(fp.lt f n)", "argument 2 of 'fp.lt' must be (_ FloatingPoint 8 24), not Int"),
        ("(fp.isNaN n)", "argument 1 of 'fp.isNaN' must be a float, not Int"),
        ("(= 0 (str.len s s))", "'str.len' takes 1 argument, not 2"),
        ("(= q seq.empty)", "the sort of 'seq.empty' is open"),
        ("((_ pbeq 1 1 1) true)", "'pbeq' takes 2 arguments, not 1"),
        ("(= a ((_ map next) set))", "must be Int, not Bool"),
        ("(= v ((_ repeat 0) v))", "a bit-vector needs a width"),
        ("(= v ((_ fp.to_ubv 0) RNE f))", "a bit-vector needs a width"),
    ] {
        let reply = replies(&[], format!("{DECLARATIONS} (assert {formula})"));
        assert!(
            reply.starts_with("(error \"line 6 column") && reply.contains(complaint),
            "{formula}: {reply}"
        );
    }
}

/// Asserts that each of the closed formulas is true, by refuting its negation.
fn assert_all_hold(claims: &[String]) {
    let script: String = claims.iter().map(|claim| format!("(check-sat-assuming ((not {claim})))")).collect();
    let output = replies(&[], script);
    assert_eq!(output.lines().count(), claims.len());
    for (claim, verdict) in claims.iter().zip(output.lines()) {
        assert_eq!(verdict, "unsat", "{claim}");
    }
}

#[test]
fn connectives_and_pseudo_boolean_sums_are_exact() {
    let mut claims = Vec::new();
    for bits in 0..8 {
        let [p, q, r] = [1, 2, 4].map(|bit| bits & bit != 0);
        claims.push(format!("(= (implies {p} {q}) {})", !p || q));
        claims.push(format!("(= (iff {p} {q}) {})", p == q));
        claims.push(format!("(= (if {p} {q} {r}) {})", if p { q } else { r }));
        let count = i32::from(p) + i32::from(q) + i32::from(r);
        let sum = 2 * i32::from(p) - i32::from(q) + 3 * i32::from(r);
        for bound in 0..6 {
            claims.push(format!("(= ((_ at-most {bound}) {p} {q} {r}) {})", count <= bound));
            claims.push(format!("(= ((_ at-least {bound}) {p} {q} {r}) {})", count >= bound));
            for (name, holds) in [("pble", sum <= bound), ("pbge", sum >= bound), ("pbeq", sum == bound)] {
                claims.push(format!("(= ((_ {name} {bound} 2 -1 3) {p} {q} {r}) {holds})"));
            }
        }
    }
    assert_all_hold(&claims);
    let script = "(declare-const p Bool) (declare-const q Bool) (assert ((_ pbeq 3 2 3) p q))
        (check-sat) (get-value (p q))";
    assert_eq!(verdicts(script), "sat ((p false) (q true))");
}

/// What each derived operator gives for two vectors of a width, which spell `a` and `b` without a sign.
fn claims_about(width: i64, a: i64, b: i64) -> Vec<String> {
    let size = 1 << width;
    let vector = |number: i64| format!("(_ bv{} {width})", number.rem_euclid(size));
    let signed = |number: i64| if 2 * number >= size { number - size } else { number };
    let is_outside = |number: i64| !(-size / 2..size / 2).contains(&number);
    let rotated_left = |distance: i64| (a << (distance % width)) | (a >> (width - distance % width));
    let rotated_right = |distance: i64| rotated_left(width - distance % width);
    let (s, t) = (signed(a), signed(b));
    let binary = [
        ("bvnand", vector(!(a & b))),
        ("bvnor", vector(!(a | b))),
        ("bvxnor", vector(!(a ^ b))),
        ("bvcomp", format!("#b{}", u8::from(a == b))),
        ("bvsdiv", vector(s.checked_div(t).unwrap_or(if s < 0 { 1 } else { -1 }))),
        ("bvsrem", vector(s.checked_rem(t).unwrap_or(s))),
        ("bvsmod", vector(if t == 0 { s } else { (s % t + t) % t })),
        ("ext_rotate_left", vector(rotated_left(b))),
        ("ext_rotate_right", vector(rotated_right(b))),
        ("bvuaddo", (a + b >= size).to_string()),
        ("bvusubo", (a < b).to_string()),
        ("bvumulo", (a * b >= size).to_string()),
        ("bvsaddo", is_outside(s + t).to_string()),
        ("bvssubo", is_outside(s - t).to_string()),
        ("bvsmulo", is_outside(s * t).to_string()),
        ("bvsdivo", s.checked_div(t).is_some_and(is_outside).to_string()),
        ("bvumul_noovfl", (a * b < size).to_string()),
        ("bvsmul_noovfl", (s * t < size / 2).to_string()),
        ("bvsmul_noudfl", (s * t >= -size / 2).to_string()),
    ];
    let unary = [
        (format!("(_ rotate_left {b})"), vector(rotated_left(b))),
        (format!("(_ rotate_right {b})"), vector(rotated_right(b))),
        (format!("(_ bit2bool {})", b % width), (a >> (b % width) & 1 == 1).to_string()),
        ("(_ repeat 3)".into(), format!("(_ bv{} {})", (a * size + a) * size + a, 3 * width)),
        ("bvnego".into(), is_outside(-s).to_string()),
        ("bvredor".into(), format!("#b{}", u8::from(a != 0))),
        ("bvredand".into(), format!("#b{}", u8::from(s == -1))),
    ];
    let (left, right) = (vector(a), vector(b));
    let joined = (a * size + b) * size + b;
    let mut claims = vec![format!("(= (concat {left} {right} {right}) (_ bv{joined} {}))", 3 * width)];
    claims.extend(binary.map(|(name, value)| format!("(= ({name} {left} {right}) {value})")));
    claims.extend(unary.map(|(name, value)| format!("(= ({name} {left}) {value})")));
    claims
}

#[test]
fn derived_operators_of_bit_vectors_agree_with_brute_force() {
    let mut claims = vec!["(= (mkbv true true false) ((_ nat2bv 3) 11) #b011)".to_string()];
    for width in 1..=4 {
        for a in 0..1 << width {
            for b in 0..1 << width {
                claims.extend(claims_about(width, a, b));
            }
        }
    }
    assert_all_hold(&claims);
}

#[test]
fn what_the_checker_does_not_read_is_a_hole_until_its_scope_is_popped() {
    let unread = [
        "(assert (implies (> n 0) (< n 0))) (assert (> n 0))",
        "(assert (distinct (bvsdiv #x9 #x1) #x9))",
        "(assert (< (str.len \"a\") n (str.len \"a\")))",
        "(define-fun big ((k Int)) Int (^ k k)) (assert (< (big n) (big n)))",
        "(declare-const x Float16) (declare-const y (_ FloatingPoint 5 11)) (assert (= x y)) (assert (distinct x y))",
        "(declare-sort U 0) (declare-const x (Seq U)) (declare-const y (Seq U)) (assert (and (= x y) (distinct x y)))",
        "(declare-const x (Set Int)) (assert (select x 0)) (assert (not (select x 0)))",
    ];
    let read = "(declare-const u Float32) (declare-const w (Seq Int)) (declare-fun g (Float32 (Seq Int)) Int)
        (assert (< (g u w) n (g u w)))";
    for commands in unread {
        let script = format!(
            "(declare-const n Int) (push) {commands} (check-sat) (get-info :reason-unknown) (pop) {read} (check-sat)"
        );
        let reason = "incomplete: the proof has holes, which are steps taken on trust: 1 extension";
        let expected = format!("unknown\n(:reason-unknown \"{reason}\")\nunsat\n");
        assert_eq!(replies(&["--check-proofs"], &script), expected, "{commands}");

        let script =
            format!("(set-option :produce-proofs true) (declare-const n Int) {commands} (check-sat)");
        let output = replies(&[], format!("{script} (get-proof)"));
        let proof = output.strip_prefix("unsat\n").unwrap();
        let report = bezout_check::Checker::default().check(&script, proof).unwrap();
        assert_eq!(report.holes.keys().collect::<Vec<_>>(), ["extension"], "{commands}");
    }
}
