//! The `bezout` command.

mod flags;
mod foreign;
mod proof_file;

use bezout::Script;
use clap::{CommandFactory, Parser};
use flags::Flags;
use proof_file::ProofFile;
use signal_hook::consts::SIGINT;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: bezout::Allocator = bezout::Allocator;

fn main() -> ExitCode {
    let (arguments, parameters) = foreign::translate(std::env::args_os());
    match run(&Flags::parse_from(arguments), &parameters) {
        Ok(status) => status,
        // The client has gone, and there is nobody to tell.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(io::stderr(), "bezout: {error}");
            ExitCode::from(2)
        }
    }
}

fn about(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

fn run(flags: &Flags, parameters: &[(String, String)]) -> io::Result<ExitCode> {
    if flags.man_page || flags.completions.is_some() {
        let mut text = Vec::new();
        match flags.completions {
            Some(shell) => clap_complete::generate(shell, &mut Flags::command(), "bezout", &mut text),
            None => clap_mangen::Man::new(Flags::command()).render(&mut text)?,
        }
        return io::stdout().write_all(&text).map(|()| ExitCode::SUCCESS);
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
    Ok(ExitCode::from(u8::from(failed)))
}
