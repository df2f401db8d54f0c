//! The `bezout` command.

mod flags;
mod foreign;
mod proof_file;

use crate::smtlib::Script;
use clap::{CommandFactory, Parser};
use flags::Flags;
use proof_file::ProofFile;
use signal_hook::consts::SIGINT;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

/// Runs the `bezout` command, whose name is the first of `arguments`, and gives its exit status. This is for a program's
/// `main`: it takes over the standard streams and Ctrl-C, and exits the process on `--help` or a bad flag.
pub fn run_command(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let (arguments, parameters) = foreign::translate(arguments);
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

fn about(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

fn run(flags: &Flags, parameters: &[(String, String)]) -> io::Result<u8> {
    if flags.man_page || flags.completions.is_some() {
        let mut text = Vec::new();
        match flags.completions {
            Some(shell) => clap_complete::generate(shell, &mut Flags::command(), "bezout", &mut text),
            None => clap_mangen::Man::new(Flags::command()).render(&mut text)?,
        }
        return io::stdout().write_all(&text).map(|()| 0);
    }
    if flags.verbose {
        env_logger::Builder::new()
            .filter_level(log::LevelFilter::Info)
            .format(|out, record| writeln!(out, "; {}", record.args()))
            .init();
    }
    let mut settings = flags.settings();
    for (name, value) in parameters {
        if !settings.set(name, value) {
            log::info!("ignoring {name}={value}");
        }
    }
    // Ctrl-C stops a running check, and otherwise the process.
    signal_hook::flag::register_conditional_default(SIGINT, settings.idle.clone())?;
    signal_hook::flag::register(SIGINT, settings.options.interrupt.clone())?;

    let mut script = Script::new(settings);
    let path = flags.file.as_ref().filter(|path| path.as_os_str() != "-");
    let proof = flags
        .proof
        .as_ref()
        .map(|target| ProofFile::open(target, path).map_err(about(target)))
        .transpose()?;
    match path {
        Some(path) => {
            File::open(path).and_then(|file| script.run(file, io::stdout().lock())).map_err(about(path))?
        }
        None => script.run(io::stdin().lock(), io::stdout().lock())?,
    }
    if let Some((file, target)) = proof.zip(flags.proof.as_ref()) {
        file.write(script.proof()).map_err(about(target))?;
        script
            .proof()
            .describe_holes()
            .iter()
            .try_for_each(|holes| writeln!(io::stderr(), "bezout: {holes}"))?;
    }
    if flags.stats {
        script
            .solver()
            .statistics()
            .try_for_each(|(name, count)| writeln!(io::stderr(), "{name:<20} {count}"))?;
    }
    // A client on a pipe has read each error already, and some take any other status for a crash.
    let failed = path.is_some() && script.errors() > 0;
    // Freeing a large problem piece by piece would only delay the exit.
    std::mem::forget(script);
    Ok(u8::from(failed))
}
