//! The scripts of the repository, against their recorded output.

use crate::{replies, run};

#[test]
fn smtlib_tests_match_their_snapshots() {
    insta::glob!("../../smtlib-tests", "*/*.smt2", |path| {
        let output = run(&[path.to_str().unwrap()], "");
        let text = String::from_utf8(output.stdout).unwrap();
        assert_eq!(output.status.code(), Some(i32::from(text.contains("(error "))));
        insta::with_settings!({ snapshot_path => path.parent().unwrap(), snapshot_suffix => "", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), text);
        });
    });
}

#[test]
fn examples_print_their_expected_output() {
    insta::glob!("../../examples", "*.smt2", |path| {
        assert_eq!(
            replies(&[path.to_str().unwrap()], ""),
            std::fs::read_to_string(path.with_extension("out")).unwrap()
        );
    });
}

#[test]
fn benchmark_instances_get_their_known_answers() {
    insta::glob!("../../benchmarks", "*/*.smt2", |path| {
        let verdict = replies(&[path.to_str().unwrap()], "");
        assert!(
            std::fs::read_to_string(path)
                .unwrap()
                .contains(&format!("(set-info :status {})", verdict.trim()))
        );
    });
}

#[test]
fn a_model_that_is_too_large_is_explained() {
    let link = |i: usize| {
        format!(
            "(declare-const x{} Int) (assert (and (> x{0} 1) (divides x{i} x{0}) (divides (+ x{i} 1) x{0})))",
            i + 1
        )
    };
    let chain: String = (0..20).map(link).collect();
    let text =
        replies(&[], format!("(declare-const x0 Int) (assert (> x0 1)) {chain} (check-sat) (get-model)"));
    assert!(text.starts_with("sat\n(error") && text.contains("model is not available: one exists"), "{text}");
}

#[test]
fn the_tutorial_shows_what_its_scripts_print() {
    let blocks: Vec<&str> = include_str!("../../docs/tutorial.md").split("```").skip(1).step_by(2).collect();
    assert_eq!(blocks.len(), 8);
    for pair in blocks.chunks(2) {
        assert_eq!(Some(replies(&[], &pair[0]["smt2".len()..]).as_str()), pair[1].strip_prefix("text\n"));
    }
}
