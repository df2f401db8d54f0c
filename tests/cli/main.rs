//! Tests that run the real binary.

mod clients;
mod flags;
mod inputs;
mod limits;
mod proofs;
mod scripts;
mod tactics;
mod tour;

use std::io::Write;
use std::process::{Command, Output, Stdio};

const BEZOUT: &str = env!("CARGO_BIN_EXE_bezout");

fn piped(arguments: &[&str]) -> std::process::Child {
    Command::new(BEZOUT)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let (mut child, input) = (piped(arguments), input.as_ref().to_vec());
    let mut stdin = child.stdin.take().unwrap();
    // The process may rightly exit before it has read everything.
    std::thread::spawn(move || stdin.write_all(&input).ok());
    child.wait_with_output().unwrap()
}

/// The standard output of a run that must succeed with nothing on standard error.
fn replies(arguments: &[&str], input: impl AsRef<[u8]>) -> String {
    let output = run(arguments, input);
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// A problem that no search will finish: it asks for a factor of a product of two 100-bit primes.
const ENDLESS: &str = "(declare-const n Int) (assert (< 1 n (** 2 600)))
    (assert (divides n (* (- (** 2 521) 1) (- (** 2 607) 1))))";
