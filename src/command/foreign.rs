//! The flags of Z3, cvc5 and Yices, so that a client need change only the name of the executable.
//!
//! `run_command` has the command line rewritten here before it is parsed. A *foreign* flag, which is another solver's,
//! is dropped, or becomes one of ours, or sets an option by name as `set-option` would.
//!
//! For example, `-smt2 -T:5 smt.random_seed=3 a.smt2` becomes `--deadline=5 a.smt2`, with a [`Parameter`] for the seed.

use std::ffi::OsString;

/// Flags that ask for what we do anyway, or that tune something we do not have.
const IGNORED: [&str; 27] = [
    "-smt2",
    "-in",
    "-nw",
    "-v:0",
    "-q",
    "-i",
    "-m",
    "--quiet",
    "--lang",
    "--input-language",
    "--output-lang",
    "--incremental",
    "--interactive",
    "--no-interactive",
    "--produce-models",
    "--produce-unsat-cores",
    "--produce-unsat-assumptions",
    "--produce-assignments",
    "--smt2-model-format",
    "--ext-rew-prep",
    "--mbqi",
    "--full-saturate-quant",
    "--nl-cov",
    "--no-strict-parsing",
    "--no-condense-function-values",
    "--stats-internal",
    "--verbosity",
];
/// The foreign flags whose value may be the next argument.
const WITH_VALUE: [&str; 7] =
    ["--lang", "--input-language", "--output-lang", "--tlimit", "--tlimit-per", "--rlimit", "--rlimit-per"];

/// An option that the command line sets by its name, for `Settings::set`.
#[derive(Debug)]
pub struct Parameter {
    pub name: String,
    pub value: String,
}

/// A command line in our own terms.
pub struct Translation {
    /// The name of the program, and then what is left for the parser of our own flags.
    pub arguments: Vec<OsString>,
    pub parameters: Vec<Parameter>,
}

/// Rewrites a command line, which starts with the name of the program. What is not foreign stays as it is.
pub fn translate(given: impl IntoIterator<Item = OsString>) -> Translation {
    let mut given = given.into_iter();
    let mut arguments = Vec::from_iter(given.next());
    let mut parameters = Vec::new();
    while let Some(argument) = given.next() {
        let text = argument.to_string_lossy();
        // Z3 writes `-name:value`. Long flags and parameters have `=`.
        let separator = if text.starts_with('-') && !text.starts_with("--") { ':' } else { '=' };
        let (name, mut value) = match text.split_once(separator) {
            Some((name, value)) => (name, Some(value.to_string())),
            None => (&*text, None),
        };
        if value.is_none() && WITH_VALUE.contains(&name) {
            value = given.next().map(|next| next.to_string_lossy().into_owned());
        }
        // The whole text is looked up too, since `-v:0` is ignored and `-v:2` is not.
        if IGNORED.contains(&name) || IGNORED.contains(&&*text) {
            continue;
        }
        let is_resource_limit = matches!(name, "--rlimit" | "--rlimit-per");
        if let Some(flag) = own_flag(name, value.as_deref()) {
            arguments.push(flag.into());
        } else if let Some(value) = value
            && (is_resource_limit || is_parameter(name, &argument))
        {
            parameters.push(Parameter { name: name.trim_start_matches('-').to_string(), value });
        } else {
            arguments.push(argument);
        }
    }
    Translation { arguments, parameters }
}

/// Our flag for a foreign one, if there is one. Our times are in seconds, so `e-3` converts milliseconds.
fn own_flag(name: &str, value: Option<&str>) -> Option<String> {
    Some(match (name, value) {
        ("-T", Some(seconds)) => format!("--deadline={seconds}"),
        ("--tlimit", Some(milliseconds)) => format!("--deadline={milliseconds}e-3"),
        ("-t" | "--tlimit-per", Some(milliseconds)) => format!("--timeout={milliseconds}e-3"),
        ("-memory", Some(megabytes)) => format!("--memory={megabytes}"),
        ("-v", Some(_)) => "--verbose".into(),
        ("-st", None) => "--stats".into(),
        ("-model" | "--dump-models", None) => "--model".into(),
        ("-version", None) => "--version".into(),
        _ => return None,
    })
}

/// Whether the argument `whole`, which is `name=value`, sets one of Z3's parameters. It does not if it is a flag, or if
/// it may be the path of a script, such as `n=3.smt2`.
fn is_parameter(name: &str, whole: &OsString) -> bool {
    let is_name = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._".contains(&byte));
    is_name && !whole.to_string_lossy().ends_with(".smt2") && !std::path::Path::new(whole).exists()
}
