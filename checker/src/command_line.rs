//! The `bezout-check` command.

use crate::encoding::decode;
use crate::syntax::quoted;
use crate::{Checker, Report};
use std::ffi::OsString;
use std::io::{Write, stderr, stdout};

const USAGE: &str = "Checks a proof that bezout has written for an SMT-LIB script

Usage: bezout-check [OPTIONS] SCRIPT PROOF

Options:
      --check N            Require that check N is refuted, counting from 1; may be repeated
      --all                Require that every check is refuted
      --budget N           Allow N times the work and memory that a small input gets
      --zero-divides-zero  Make (divides 0 0) true, as the solver's flag does
  -h, --help               Print help
  -V, --version            Print version

The exit status is 0 if the proof refutes a check of the script, and each that is required, with every step valid
and none taken on trust. It is 1 if not, and 2 if the checker could not be run.";

/// So many checks that are not refuted are named in a message.
const MAX_LISTED: usize = 10;

enum Failure {
    NotProved(String),
    CannotRun(String),
}

/// What a run with the exit status 0 prints.
struct Success {
    output: String,
    warning: Option<String>,
}

#[derive(Default)]
struct Options {
    required: Vec<usize>,
    requires_all: bool,
    budget: Option<usize>,
    zero_divides_zero: bool,
    paths: Vec<OsString>,
}

impl Options {
    fn parse(arguments: Vec<OsString>) -> Result<Self, Failure> {
        let mut options = Self::default();
        let mut arguments = arguments.into_iter();
        while let Some(argument) = arguments.next() {
            let text = argument.to_str().unwrap_or_default();
            let (flag, attached) = match text.split_once('=') {
                Some((flag, value)) => (flag, Some(OsString::from(value))),
                None => (text, None),
            };
            match (flag, attached) {
                ("--all", None) => options.requires_all = true,
                ("--zero-divides-zero", None) => options.zero_divides_zero = true,
                ("--check", value) => {
                    options.required.push(positive(flag, value.or_else(|| arguments.next()))?)
                }
                ("--budget", value) => {
                    options.budget = Some(positive(flag, value.or_else(|| arguments.next()))?)
                }
                _ => options.paths.push(argument),
            }
        }
        Ok(options)
    }
}

fn positive(flag: &str, value: Option<OsString>) -> Result<usize, Failure> {
    let value = value.unwrap_or_default();
    let text = value.to_string_lossy();
    match text.parse() {
        Ok(number) if number > 0 => Ok(number),
        _ => Err(Failure::CannotRun(format!("{flag} needs a positive number, not {}", quoted(&text)))),
    }
}

fn read(path: &OsString) -> Result<String, Failure> {
    let text = std::fs::read(path).map_err(|error| error.to_string()).and_then(decode);
    text.map_err(|why| Failure::CannotRun(format!("{}: {why}", path.display())))
}

fn verdict(arguments: Vec<OsString>) -> Result<Success, Failure> {
    let has = |flag: &str| arguments.iter().any(|argument| argument == flag);
    if has("-h") || has("--help") {
        return Ok(Success { output: USAGE.into(), warning: None });
    }
    if has("-V") || has("--version") {
        return Ok(Success {
            output: concat!("bezout-check ", env!("CARGO_PKG_VERSION")).into(),
            warning: None,
        });
    }
    let options = Options::parse(arguments)?;
    let [script, proof] = &options.paths[..] else {
        return Err(Failure::CannotRun(format!("expected a script and a proof\n\n{USAGE}")));
    };
    let mut checker =
        if options.zero_divides_zero { Checker::with_zero_divides_zero() } else { Checker::default() };
    if let Some(factor) = options.budget {
        checker.script.store.budget.scale(factor as u64);
    }
    let report = checker
        .check(&read(script)?, &read(proof)?)
        .map_err(|error| Failure::NotProved(error.to_string()))?;
    expect_complete(&report)?;
    if let Some(number) = options.required.iter().find(|number| !report.refuted.contains(number)) {
        return Err(Failure::NotProved(format!("the proof does not refute check {number}")));
    }
    let warning = match shortfall(&checker, &report) {
        Some(why) if options.requires_all => return Err(Failure::NotProved(why)),
        Some(why) if options.required.is_empty() => Some(why),
        _ => None,
    };
    let lines: Vec<String> = report.refuted.iter().map(|number| format!("check {number} is unsat")).collect();
    Ok(Success { output: lines.join("\n"), warning })
}

fn expect_complete(report: &Report) -> Result<(), Failure> {
    if report.refuted.is_empty() {
        return Err(Failure::NotProved("the proof refutes no check".into()));
    }
    if !report.is_complete() {
        let holes: Vec<String> = report.holes.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
        let why = format!("the proof has holes, which are steps taken on trust: {}", holes.join(", "));
        return Err(Failure::NotProved(why));
    }
    Ok(())
}

/// Why it is not known that the proof refutes every check of the script, unless it is.
fn shortfall(checker: &Checker, report: &Report) -> Option<String> {
    if let Some(failure) = &checker.failure {
        return Some(format!("the script may have checks that the proof does not refute: {failure}"));
    }
    let total = checker.script.checks;
    let mut others = (1..=total).filter(|number| report.refuted.binary_search(number).is_err());
    let mut listed: Vec<String> = others.by_ref().take(MAX_LISTED).map(|number| number.to_string()).collect();
    if listed.is_empty() {
        return None;
    }
    if others.next().is_some() {
        listed.push("...".into());
    }
    let refuted = report.refuted.len();
    Some(format!("the proof refutes only {refuted} of {total} checks; not refuted: {}", listed.join(", ")))
}

/// Runs the command with these arguments, which do not include its name, and gives its exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    // A reader that has gone changes nothing about the verdict, so errors in writing are ignored.
    let (status, why) = match verdict(arguments.into_iter().collect()) {
        Ok(Success { output, warning }) => {
            _ = writeln!(stdout(), "{output}");
            if let Some(warning) = warning {
                _ = writeln!(stderr(), "bezout-check: warning: {warning}");
            }
            return 0;
        }
        Err(Failure::NotProved(why)) => (1, why),
        Err(Failure::CannotRun(why)) => (2, why),
    };
    _ = writeln!(stderr(), "bezout-check: {why}");
    status
}
