//! The flags of the `bezout` command, and the settings that they stand for.
//!
//! clap makes the parser, the help, the completions and the man page from [`Flags`]. So the doc comments on its fields,
//! and on the variants of [`EngineName`], are text that users see.
//!
//! In that text, the *oracle* is the procedure in `divisibility/` that decides conjunctions with `divides` and `gcd`.
//! The *paper* is the one that it follows: "Integer Programming with GCD Constraints", by Défossez, Haase, Mansutti and
//! Pérez.

use crate::smtlib::Settings;
use crate::solver::{Engine, Options};
use clap::builder::PossibleValuesParser;
use clap::{Parser, ValueEnum};
use std::path::PathBuf;
use std::time::{Duration, Instant};

// The values of `--engine`. They mirror `Engine`, so that the solver's own type need not know of clap.
#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    /// The complete oracle, with its tactics
    Default,
    /// The paper's reduction as the paper states it; slow, and for two classes of problems only
    Reference,
}

/// An SMT solver for integer arithmetic with divides and gcd
#[derive(Parser)]
#[command(name = "bezout", version, args_override_self = true, after_help = AFTER_HELP)]
pub struct Flags {
    /// The SMT-LIB script to run; without one, or with "-", commands are read from standard input
    pub file: Option<PathBuf>,
    /// Give up each check after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up all checks once this many seconds have passed since the start
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    deadline: Option<Duration>,
    /// Give up a check when the process holds more than this many megabytes
    #[arg(long, value_name = "MB")]
    memory: Option<u64>,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Race this many differently configured searches; with more than one, runs may differ
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..))]
    threads: u8,
    /// Print the model after each sat
    #[arg(long)]
    model: bool,
    /// Say after each verdict why it holds
    #[arg(long)]
    explain: bool,
    /// Write a proof of each unsat to this file, for bezout-check
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    /// Print unsat only once a proof of it has been checked
    #[arg(long)]
    check_proofs: bool,
    /// Print counters on standard error at the end
    #[arg(long)]
    pub stats: bool,
    /// Log the progress of long searches on standard error
    #[arg(short, long)]
    pub verbose: bool,
    /// Make (divides 0 0) true, as Why3 and most proof assistants do
    #[arg(long)]
    zero_divides_zero: bool,
    /// Make unsat cores minimal
    #[arg(long)]
    minimal_cores: bool,
    /// In models, give division by zero with refine-fun, as SMT-COMP asks
    #[arg(long)]
    refine_division: bool,
    /// The procedure that decides conjunctions
    #[arg(long, value_enum, default_value = "default")]
    engine: EngineName,
    /// Switch off tactics, which may slow a check or leave it unknown
    #[arg(long, value_name = "TACTIC", value_delimiter = ',', hide_short_help = true)]
    #[arg(value_parser = PossibleValuesParser::new(Options::tactic_names().chain(["all"])))]
    without: Vec<String>,
    /// Print a completion script for this shell, and exit
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,
    /// Print the man page, and exit
    #[arg(long)]
    pub man_page: bool,
}

const AFTER_HELP: &str = "The flags that clients pass to Z3, cvc5 and Yices are accepted too, and their limits honoured.\n\
    The exit status is 0 if every command was accepted, 1 if a file had an error, and 2 if it could not be run.";

/// Parses the value of a time limit, which may have a fraction or an exponent, as in `0.25` or `250e-3`.
fn seconds(text: &str) -> Result<Duration, String> {
    let number = text.parse().map_err(|_| "expected a number of seconds")?;
    Duration::try_from_secs_f64(number)
        .map_err(|_| "expected a number of seconds that is not negative".into())
}

impl Flags {
    /// The settings that the flags stand for. For every limit, zero means none.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings {
            zero_divides_zero: self.zero_divides_zero,
            print_models: self.model,
            explain: self.explain,
            keep_proofs: self.proof.is_some(),
            check_proofs: self.check_proofs,
            refine_division: self.refine_division,
            ..Settings::default()
        };
        let options = &mut settings.options;
        options.timeout = self.timeout.filter(|timeout| !timeout.is_zero());
        // A deadline too far off for the clock to hold counts as none.
        options.deadline =
            self.deadline.filter(|span| !span.is_zero()).and_then(|span| Instant::now().checked_add(span));
        options.memory =
            self.memory.filter(|&megabytes| megabytes > 0).map(|megabytes| megabytes.saturating_mul(1 << 20));
        options.seed = self.seed;
        options.threads = self.threads.into();
        options.minimal_cores = self.minimal_cores;
        options.engine = match self.engine {
            EngineName::Default => Engine::Default,
            EngineName::Reference => Engine::Reference,
        };
        for name in Options::tactic_names() {
            if self.without.iter().any(|off| off == name || off == "all") {
                options.disable_tactic(name);
            }
        }
        settings
    }
}
