//! The `bezout` command. It turns the command line into settings, runs a [`Script`] on a file or on the standard input,
//! and gives an exit status. `main.rs` calls [`run_command`].
//!
//! In reading order:
//! - `flags`: the command line, and the settings that it stands for.
//! - `foreign`: the flags of other solvers, which are rewritten into ours first.
//! - `proof_file`: the file for `--proof`.

mod flags;
mod foreign;
mod proof_file;
#[cfg(test)]
mod tests;

use crate::smtlib::{Script, Settings};
use clap::{CommandFactory, Parser};
use flags::Flags;
use foreign::{Parameter, Translation};
use proof_file::ProofFile;
use signal_hook::consts::SIGINT;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

/// Runs the `bezout` command, whose name is the first of `arguments`, and gives its exit status. This is for a
/// program's `main`: it takes over the standard streams and Ctrl-C, and exits the process on `--help` or a bad flag.
pub fn run_command(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Translation { arguments, parameters } = foreign::translate(arguments);
    match run(&Flags::parse_from(arguments), &parameters) {
        Ok(status) => status,
        // The client has gone, and there is nobody to tell.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => 0,
        Err(error) => {
            let _ = writeln!(io::stderr(), "bezout: {error}");
            2
        }
    }
}

/// A function for `map_err`, which puts `path` before the message of an error.
fn naming_path(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

/// Does what the flags ask for, and gives the exit status.
fn run(flags: &Flags, parameters: &[Parameter]) -> io::Result<u8> {
    if flags.man_page || flags.completions.is_some() {
        print_documentation(flags)?;
        return Ok(0);
    }
    if flags.verbose {
        env_logger::Builder::new()
            .filter_level(log::LevelFilter::Info)
            .format(|out, record| writeln!(out, "; {}", record.args()))
            .init();
    }
    let mut settings = flags.settings();
    for Parameter { name, value } in parameters {
        if !settings.set(name, value) {
            log::info!("ignoring {name}={value}");
        }
    }
    // While the script is idle, Ctrl-C ends the process as usual. During a check, it only sets the flag that stops the
    // check.
    signal_hook::flag::register_conditional_default(SIGINT, settings.idle.clone())?;
    signal_hook::flag::register(SIGINT, settings.options.interrupt.clone())?;
    run_script(flags, settings)
}

/// Prints the completion script if a shell is given, and otherwise the man page.
fn print_documentation(flags: &Flags) -> io::Result<()> {
    let mut text = Vec::new();
    match flags.completions {
        Some(shell) => clap_complete::generate(shell, &mut Flags::command(), "bezout", &mut text),
        None => clap_mangen::Man::new(Flags::command()).render(&mut text)?,
    }
    io::stdout().write_all(&text)
}

/// Runs the file or the standard input, writes the proof and the counters if they are asked for, and gives the exit
/// status.
fn run_script(flags: &Flags, settings: Settings) -> io::Result<u8> {
    let mut script = Script::new(settings);
    let path = flags.file.as_deref().filter(|path| path.as_os_str() != "-");
    let mut proof_output = None;
    if let Some(target) = &flags.proof {
        let file = ProofFile::open(target, path).map_err(naming_path(target))?;
        proof_output = Some((file, target));
    }
    match path {
        Some(path) => {
            let file = File::open(path).map_err(naming_path(path))?;
            script.run(file, io::stdout().lock()).map_err(naming_path(path))?;
        }
        None => script.run(io::stdin().lock(), io::stdout().lock())?,
    }
    if let Some((file, target)) = proof_output {
        file.write(script.proof()).map_err(naming_path(target))?;
        if let Some(holes) = script.proof().describe_holes() {
            writeln!(io::stderr(), "bezout: {holes}")?;
        }
    }
    if flags.stats {
        for (name, count) in script.solver().statistics() {
            writeln!(io::stderr(), "{name:<20} {count}")?;
        }
    }
    // Errors give the status 1 only for a file. A client on a pipe has read each error already, and some clients take
    // any status but 0 for a crash.
    let failed = path.is_some() && script.errors() > 0;
    // Freeing a large problem piece by piece would only delay the exit.
    std::mem::forget(script);
    Ok(u8::from(failed))
}
