//! The flags of Z3, cvc5 and Yices, so that a client need change only the name of the executable.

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

/// Rewrites the arguments into our own flags, and `name=value` pairs for `Settings::set`.
pub fn translate(arguments: impl IntoIterator<Item = OsString>) -> (Vec<OsString>, Vec<(String, String)>) {
    let mut arguments = arguments.into_iter();
    let (mut own, mut pairs) = (Vec::from_iter(arguments.next()), Vec::new());
    while let Some(argument) = arguments.next() {
        let text = argument.to_string_lossy();
        let (name, value) =
            text.split_once(if text.starts_with('-') && !text.starts_with("--") { ':' } else { '=' }).unzip();
        let name = name.unwrap_or(&text);
        let next = || {
            WITH_VALUE
                .contains(&name)
                .then(|| arguments.next())
                .flatten()
                .map(|next| next.to_string_lossy().into_owned())
        };
        let value = value.map(String::from).or_else(next);
        own.push(match (name, value) {
            _ if IGNORED.contains(&name) || IGNORED.contains(&&*text) => continue,
            ("-T", Some(seconds)) => format!("--deadline={seconds}").into(),
            ("--tlimit", Some(milliseconds)) => format!("--deadline={milliseconds}e-3").into(),
            ("-t" | "--tlimit-per", Some(milliseconds)) => format!("--timeout={milliseconds}e-3").into(),
            ("-memory", Some(megabytes)) => format!("--memory={megabytes}").into(),
            ("-v", Some(_)) => "--verbose".into(),
            ("-st", None) => "--stats".into(),
            ("-model" | "--dump-models", None) => "--model".into(),
            ("-version", None) => "--version".into(),
            (_, Some(value))
                if matches!(name, "--rlimit" | "--rlimit-per") || is_parameter(name, &argument) =>
            {
                pairs.push((name.trim_start_matches('-').to_string(), value));
                continue;
            }
            _ => argument.clone(),
        });
    }
    (own, pairs)
}

/// Whether `name=...` is one of Z3's parameters, and not a flag or a file.
fn is_parameter(name: &str, whole: &OsString) -> bool {
    let is_name = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._".contains(&byte));
    is_name && !whole.to_string_lossy().ends_with(".smt2") && !std::path::Path::new(whole).exists()
}
