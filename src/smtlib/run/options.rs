//! The options of a script, for `set-option` and `get-option`. They are of three kinds:
//! - [`Settings`] bear on solving, as `:timeout` does. The command line can give them too.
//! - The [`Protocol`] governs the dialogue with the client, as `:print-success` does.
//! - *Foreign* options are other solvers'. One that asks for nothing we do not do is answered with `success`, and
//!   ignored.
//!
//! Any other option is answered with `unsupported`.

use super::reply::Reply;
use crate::smtlib::limits::STEPS_PER_RESOURCE_UNIT;
use crate::smtlib::read::syntax::string_literal;
use crate::solver::Options;
use smt2parser::concrete::{AttributeValue, Constant, Symbol};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// How a [`Script`](super::Script) starts, and what `(reset)` goes back to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The solver's options.
    pub options: Options,
    /// Whether `(divides 0 0)` is true.
    pub zero_divides_zero: bool,
    /// Whether the model follows each `sat`.
    pub print_models: bool,
    /// Whether an explanation follows each verdict, as comments.
    pub explain: bool,
    /// Whether models give division by zero as SMT-COMP's `refine-fun`, and not as Z3's `div0` and `mod0`.
    pub refine_division: bool,
    /// Whether each `unsat` gets a proof, for [`Script::proof`](super::Script::proof).
    pub keep_proofs: bool,
    /// Whether `unsat` is printed only once the checker has accepted a proof of it that has no hole.
    pub check_proofs: bool,
    /// The script keeps this set except while it is solving, for a signal handler to read.
    pub idle: Arc<AtomicBool>,
}

impl Settings {
    /// Sets an option as `(set-option :name value)` would, if it is one of the solver's or a name that another solver
    /// has for one. Tells whether the option was set, which needs a value that suits it.
    pub fn set(&mut self, name: &str, value: &str) -> bool {
        self.try_set(name, value) == Ok(true)
    }

    /// Sets one of the solver's options, and tells whether `name` is one. An error says what `value` should have been.
    fn try_set(&mut self, name: &str, value: &str) -> Result<bool, &'static str> {
        let options = &mut self.options;
        let name = name.replace('_', "-");
        // This option changes a meaning, so it has only the spellings that the proof checker follows.
        if name == "zero-divides-zero" {
            self.zero_divides_zero = flag(value)?;
            return Ok(true);
        }
        // Z3 ignores the case of its parameters, and Boogie sends them in capitals.
        match name.to_lowercase().as_str() {
            "timeout" | "soft-timeout" | "smt.timeout" | "smt.soft-timeout" | "tlimit-per" => {
                options.timeout = limit(value)?.map(Duration::from_millis);
            }
            "reproducible-resource-limit" | "rlimit" | "rlimit-per" => {
                options.steps = limit(value)?.map(|units| units.saturating_mul(STEPS_PER_RESOURCE_UNIT));
            }
            "memory-max-size" => {
                options.memory = limit(value)?.map(|megabytes| megabytes.saturating_mul(1 << 20))
            }
            "random-seed" | "seed" | "smt.random-seed" | "sat.random-seed" => options.seed = number(value)?,
            "minimal-unsat-cores" | "minimize-unsat-cores" | "smt.core.minimize" | "sat.core.minimize" => {
                options.minimal_cores = flag(value)?;
            }
            "produce-proofs" => options.proofs = flag(value)?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// Parses a Boolean value. As with the parsers below, an error says what was expected.
fn flag(value: &str) -> Result<bool, &'static str> {
    value.parse().map_err(|_| "true or false")
}

fn number(value: &str) -> Result<u64, &'static str> {
    value.parse().map_err(|_| "a numeral below 2^64")
}

/// The value of a limit. Zero means that there is none, and so does the largest 32-bit number, as in Z3.
fn limit(value: &str) -> Result<Option<u64>, &'static str> {
    let amount = number(value)?;
    Ok(if amount == 0 || amount == u64::from(u32::MAX) { None } else { Some(amount) })
}

/// Whether an option that we do not have may be answered with `success`, since it asks for nothing that we do not do.
fn is_harmless(name: &str, value: &str) -> bool {
    let name = &*name.to_lowercase();
    let is_foreign =
        FOREIGN.contains(&name) || FOREIGN_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
    // Several objectives are always optimised lexicographically, which is in the order in which they were given.
    let is_our_behaviour = name == "opt.priority" && value == "lex";
    // With this setting, Z3 lets a bit-vector that is divided by zero have any value.
    let changes_meaning = name.replace('-', "_") == "rewriter.hi_div0" && value == "false";
    (is_foreign && !changes_meaning) || is_our_behaviour
}

/// The options that govern the dialogue with the client, and not the search.
#[derive(Clone, Debug)]
pub struct Protocol {
    pub print_success: bool,
    pub global_declarations: bool,
    pub produce_assertions: bool,
    pub produce_unsat_cores: bool,
    /// Where replies go: "stdout", "stderr" or the path of a file.
    pub regular_channel: String,
    /// This is kept only for `get-option`.
    diagnostic_channel: String,
    /// The value of each option of [`INERT`].
    inert: [bool; 3],
}

/// Switches for things that are always on. Their values are kept only for `get-option`.
const INERT: [&str; 3] = ["produce-models", "produce-assignments", "produce-unsat-assumptions"];

/// Other solvers' options that cannot change a meaning. Clients insist on `success` for them.
const FOREIGN: [&str; 8] = [
    "incremental",
    "auto-config",
    "auto_config",
    "smtlib2_compliant",
    "verbosity",
    "type_check",
    "model_validate",
    "model",
];
const FOREIGN_PREFIXES: [&str; 8] =
    ["smt.", "sat.", "pp.", "model.", "model_evaluator.", "nlsat.", "rewriter.", "nnf."];

impl Default for Protocol {
    fn default() -> Self {
        Self {
            print_success: false,
            global_declarations: false,
            produce_assertions: false,
            produce_unsat_cores: false,
            regular_channel: "stdout".into(),
            diagnostic_channel: "stderr".into(),
            inert: [false; 3],
        }
    }
}

impl Protocol {
    /// The field for the Boolean option `name`, if the protocol has one.
    fn switch(&mut self, name: &str) -> Option<&mut bool> {
        match name {
            "print-success" => Some(&mut self.print_success),
            "global-declarations" | "global-decls" => Some(&mut self.global_declarations),
            "produce-assertions" | "interactive-mode" => Some(&mut self.produce_assertions),
            "produce-unsat-cores" => Some(&mut self.produce_unsat_cores),
            _ => INERT.iter().position(|inert| *inert == name).map(|i| &mut self.inert[i]),
        }
    }

    /// The field for the output channel `name`, if it is one.
    fn channel(&mut self, name: &str) -> Option<&mut String> {
        match name {
            "regular-output-channel" => Some(&mut self.regular_channel),
            "diagnostic-output-channel" => Some(&mut self.diagnostic_channel),
            _ => None,
        }
    }

    /// Sets an option of the protocol or of `settings`, and gives the reply. An error says what the value should have
    /// been.
    pub fn set(
        &mut self,
        settings: &mut Settings,
        name: &str,
        value: &AttributeValue,
    ) -> Result<Reply, &'static str> {
        let text = match value {
            AttributeValue::Symbol(Symbol(symbol)) => symbol.clone(),
            AttributeValue::Constant(Constant::Numeral(number)) => number.to_string(),
            _ => String::new(),
        };
        if let Some(switch) = self.switch(name) {
            *switch = flag(&text)?;
        } else if let Some(channel) = self.channel(name) {
            let AttributeValue::Constant(Constant::String(path)) = value else { return Err("a string") };
            channel.clone_from(path);
        } else {
            let is_solver_option = settings.try_set(name, &text)?;
            if !is_solver_option && !is_harmless(name, &text) {
                return Ok(Reply::Unsupported);
            }
        }
        Ok(Reply::Success)
    }

    /// The reply to `(get-option :name)`.
    pub fn get(&mut self, settings: &Settings, name: &str) -> Reply {
        let options = &settings.options;
        Reply::Text(match name {
            _ if let Some(switch) = self.switch(name) => switch.to_string(),
            _ if let Some(channel) = self.channel(name) => string_literal(channel),
            "timeout" => options.timeout.map_or(0, |timeout| timeout.as_millis()).to_string(),
            "reproducible-resource-limit" | "rlimit" => {
                (options.steps.unwrap_or(0) / STEPS_PER_RESOURCE_UNIT).to_string()
            }
            "random-seed" => options.seed.to_string(),
            "minimal-unsat-cores" => options.minimal_cores.to_string(),
            "zero-divides-zero" => settings.zero_divides_zero.to_string(),
            "produce-proofs" => options.proofs.to_string(),
            "verbosity" => "0".into(),
            _ => return Reply::Unsupported,
        })
    }
}
