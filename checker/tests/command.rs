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
