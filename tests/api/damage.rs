//! A slip in an unsatisfiable script must get an error, and must never turn it into `sat`.

use crate::choices::{Choices, costly, property};
use bezout::{Script, Settings};

/// Every assertion of each is needed, so that losing any one would give `sat`. Tokens stand apart.
const SCRIPTS: [&str; 4] = [
    "( set-logic QF_LIA ) ( declare-const x Int ) ( assert ( > x 0 ) ) ( set-info :status unsat ) ( assert ( < x 0 ) ) ( check-sat )",
    "( declare-const p Bool ) ( set-option :produce-models true ) ( assert ( ! p :named a ) ) ( echo \"go\" ) ( assert ( not p ) ) ( check-sat )",
    "( define-fun abs ( ( n Int ) ) Int ( - 1 ) ) ( declare-fun y ( ) Int ) ( assert ( let ( ( z y ) ) ( >= ( abs z ) 0 ) ) ) ( check-sat )",
    "( declare-const |a b| Int ) ( assert ( = |a b| 4 ) ) ( push 1 ) ( get-info :name ) ( pop 1 ) ( assert ( divides 3 |a b| ) ) ( check-sat )",
];

fn damaged(script: &str, random: &mut Choices) -> String {
    let by_token = random.below(2) == 0;
    let mut pieces: Vec<String> = if by_token {
        script.split_inclusive(' ').map(String::from).collect()
    } else {
        script.chars().map(String::from).collect()
    };
    let place = random.below(pieces.len());
    let stray =
        random.pick(&["(", ")", "|", "\"", "\\", "#", ":", "'", "\u{e9}", "\0", "7", "q", " "]).to_string();
    match random.below(4) {
        0 => _ = pieces.remove(place),
        1 => pieces.insert(place, pieces[place].clone()),
        2 => pieces.insert(place, stray + if by_token { " " } else { "" }),
        _ => pieces[place] = stray + if by_token { " " } else { "" },
    }
    pieces.concat()
}

/// Whether an independent parser finds fault with `text`. It takes a bad token for the end of the input, so
/// a last command shows whether it got through.
fn is_ill_formed(text: &str) -> bool {
    use smt2parser::concrete::{Command, SyntaxBuilder};
    let text = format!("{text}\n(exit)");
    let commands = smt2parser::CommandStream::new(text.as_bytes(), SyntaxBuilder, None)
        .take(100)
        .collect::<Result<Vec<_>, _>>();
    !commands.is_ok_and(|commands| commands.last() == Some(&Command::Exit))
}

fn run(text: &str) -> (String, usize) {
    let (mut script, mut output) = (Script::new(Settings::default()), Vec::new());
    script.run(text.as_bytes(), &mut output).unwrap();
    (String::from_utf8(output).unwrap(), script.errors())
}

/// Whether the verdict is right, and the damage is something that we accept beyond the standard: any atoms
/// inside `set-info`, a bare `(push)` or `(pop)`, or a `#` or `:` in a symbol.
fn is_tolerated(text: &str, output: &str) -> bool {
    let compact: String = text.split_whitespace().collect();
    let within_info = compact
        .split_once("(set-info:")
        .and_then(|rest| rest.1.split_once(')'))
        .is_some_and(|rest| !rest.0.contains('(') && !text.contains("set-info :status unsat )"));
    output.ends_with("unsat\n")
        && (within_info || ["(push)", "(pop)", "#", "((:"].iter().any(|part| compact.contains(part)))
}

#[test]
fn a_damaged_script_gets_an_error_and_never_sat() {
    assert!(SCRIPTS.iter().all(|script| run(script).0.ends_with("unsat\n") && !is_ill_formed(script)));
    let mut ill_formed = 0;
    let total = property(costly(20_000), |random| {
        let text = damaged(random.pick(&SCRIPTS), random);
        // If a name itself is hit, nothing tells that `abs` was not meant to be the built-in.
        if text.contains("abs") && text.matches(" abs ").count() < 2 {
            return;
        }
        let (output, errors) = run(&text);
        if is_ill_formed(&text) {
            assert!(errors > 0 || is_tolerated(&text, &output), "{text}\n{output}");
            ill_formed += 1;
        }
        if errors > 0 {
            assert!(!output.lines().any(|line| line == "sat"), "{text}\n{output}");
        }
    });
    assert!(ill_formed > total / 2);
}

fn last_reply(text: &str) -> String {
    let (output, errors) = run(text);
    assert!(errors > 0, "{text}");
    output.lines().last().unwrap().to_string()
}

#[test]
fn a_lost_pop_is_noticed_however_it_is_damaged() {
    let slips = [
        "(pop, 1)",
        "(pop,1)",
        "(p'op 1)",
        "(7pop 1)",
        "(|pop| one)",
        "[pop 1]",
        "\u{ff08}pop 1\u{ff09}",
        "(reset-assertions,)",
        "((pop 1))",
        "(get-value (x) (pop 1))",
        "(check-sat-assuming ((> x 0)) (pop 1))",
        "(assert (< |x 5)) (pop 1) (assert (> |x 0))",
    ];
    for slip in slips {
        for name in ["y", "pop"] {
            let before =
                format!("(declare-const x Int) (declare-const {name} Int) (push 1) (assert (< x 0))");
            assert_eq!(
                last_reply(&format!("{before} {slip} (assert (> x 0)) (check-sat)")),
                "unknown",
                "{slip}"
            );
        }
    }
}

#[test]
fn a_lost_meaning_is_noticed_however_it_is_damaged() {
    let scripts = [
        "(set-option :zero-divides-zero, true) (assert (divides 0 0))",
        "(set-option :zero-divides-zero,true) (assert (divides 0 0))",
        "(define-fun abs, ((n Int)) Int 0) (assert (= (abs 1) 0))",
        "(define-fun,abs ((n Int)) Int 0) (assert (= (abs 1) 0))",
        "(define\u{2013}fun abs ((n Int)) Int 0) (assert (= (abs 1) 0))",
        "(define-fun,divides ((a Int) (b Int)) Bool true) (assert (divides 2 3))",
        "(set-option :zero\u{2013}divides-zero true) (assert (divides 0 0))",
        "(set-option zero-divides-zero true) (assert (divides 0 0))",
        "(eval |x) (define-funs-rec ((abs ((n Int)) Int)) (0)) (eval |x) (assert (= (abs 1) 0))",
        "(define-fun,implies ((a Bool) (b Bool)) Bool true) (assert (implies true false))",
        "((define-fun abs ((n Int)) Int 0)) (assert (= (abs 1) 0))",
        "(get-value (|x)) (define-fun abs ((n Int)) Int 0) (get-value (|x)) (assert (= (abs 1) 0))",
        "(get-value (|x)) (assert false) (get-value (|x))",
    ];
    for script in scripts {
        assert_eq!(last_reply(&format!("{script} (check-sat)")), "unknown", "{script}");
    }
}

#[test]
fn a_bad_token_that_hides_no_command_leaves_unsat() {
    assert_eq!(last_reply("(declare-const x' Int) (assert false) (check-sat)"), "unsat");
}
