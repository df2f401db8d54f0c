//! The `bezout-check` command.

use crate::Checker;
use std::ffi::OsString;
use std::io::{Write, stderr, stdout};
use std::string::FromUtf8Error;

const USAGE: &str = "Checks a proof that bezout has written for an SMT-LIB script

Usage: bezout-check [--zero-divides-zero] SCRIPT PROOF

Options:
      --zero-divides-zero  Make (divides 0 0) true, as the solver's flag does
  -h, --help               Print help
  -V, --version            Print version

The exit status is 0 if the proof refutes a check of the script, with every step valid and none taken on trust.
It is 1 if not, and 2 if the checker could not be run.";

/// A file's text. If that is neither UTF-8 nor marked as UTF-16, it is taken for Latin-1, so that different names stay
/// different.
fn read(path: &OsString) -> Result<String, (u8, String)> {
    let refuse = |why: &dyn std::fmt::Display| (2, format!("{}: {why}", path.display()));
    let mut bytes = std::fs::read(path).map_err(|error| refuse(&error))?;
    let unit = match bytes[..] {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => {
            bytes.drain(..3 * usize::from(bytes.starts_with("\u{feff}".as_bytes())));
            let latin = |error: FromUtf8Error| error.into_bytes().into_iter().map(char::from).collect();
            return Ok(String::from_utf8(bytes).unwrap_or_else(latin));
        }
    };
    let units: Vec<u16> = bytes[2..].as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16(&units).map_err(|error| refuse(&error))
}

fn verdict(mut arguments: Vec<OsString>) -> Result<String, (u8, String)> {
    let mut flag = |names: &[&str]| {
        arguments.extract_if(.., |argument| names.iter().any(|name| argument == name)).count() > 0
    };
    if flag(&["-h", "--help"]) {
        return Ok(USAGE.into());
    } else if flag(&["-V", "--version"]) {
        return Ok(concat!("bezout-check ", env!("CARGO_PKG_VERSION")).into());
    }
    let mut checker =
        if flag(&["--zero-divides-zero"]) { Checker::with_zero_divides_zero() } else { Checker::default() };
    let [script, proof] = &arguments[..] else {
        return Err((2, format!("expected a script and a proof\n\n{USAGE}")));
    };
    let report = checker.check(&read(script)?, &read(proof)?).map_err(|error| (1, error.to_string()))?;
    if report.refuted.is_empty() {
        return Err((1, "the proof refutes no check".into()));
    } else if !report.is_complete() {
        let holes: Vec<String> = report.holes.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
        return Err((
            1,
            format!("the proof has holes, which are steps taken on trust: {}", holes.join(", ")),
        ));
    }
    Ok(report.refuted.iter().map(|number| format!("check {number} is unsat")).collect::<Vec<_>>().join("\n"))
}

/// Runs the command with these arguments, which do not include its name, and gives its exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    // A reader that has gone changes nothing about the verdict.
    match verdict(arguments.into_iter().collect()) {
        Ok(text) => (writeln!(stdout(), "{text}"), 0).1,
        Err((status, why)) => (writeln!(stderr(), "bezout-check: {why}"), status).1,
    }
}
