//! The state of a script.

use super::options::{Protocol, Settings};
use super::proofs::Proofs;
use super::reply::message_literal;
use crate::base::{Context, Limits};
use crate::smtlib::limits::MAX_SUGGESTIONS;
use crate::smtlib::read::damage::{Damage, is_declaring};
use crate::smtlib::read::syntax::{Problem, Sexp};
use crate::smtlib::resolve::elaborate::{Elaborator, Notes};
use crate::smtlib::resolve::environment::{EntryId, Environment, Meaning, Names, NamesMark, is_core_symbol};
use crate::solver::{Error, Solver, SymbolsMark, Verdict};
use crate::term::{Op, Term};

/// What the script remembers of its assertions and objectives, besides what the solver does.
#[derive(Debug, Default)]
pub struct Records {
    /// The text of each assertion, if `:produce-assertions` was on.
    pub assertions: Vec<Option<String>>,
    /// The named assertions, each with whether the solver tracks it.
    pub named: Vec<(String, Term, bool)>,
    /// The text of each objective, and whether it is maximised.
    pub objectives: Vec<(String, bool)>,
    /// Each label, with its formula and the truth value at which it is reported.
    pub labels: Vec<(String, Term, bool)>,
    /// An assertion may have been lost, so a model of the others proves nothing.
    pub incomplete: bool,
    lost_scope: Option<LostScope>,
    /// How many scopes were open when a limit last refused a `push`.
    pub depth_of_lost_push: Option<usize>,
}

/// A record that a `push`, a `pop` or a `reset-assertions` may have been lost.
#[derive(Clone, Copy, Debug)]
struct LostScope {
    /// Where the names start that the script may have meant to remove.
    doubtful_names: NamesMark,
    /// Whether declarations were global then. While they stay so, the loss has no bearing on names.
    were_global: bool,
}

#[derive(Debug)]
struct Scope {
    /// Where the declarations start, unless some of them are global.
    declarations: Option<(NamesMark, SymbolsMark)>,
    records: [usize; 4],
    /// How many recursive definitions there were.
    recursive_definitions: usize,
    incomplete: bool,
}

#[derive(Debug, Default)]
pub struct Session {
    pub solver: Solver,
    pub settings: Settings,
    pub protocol: Protocol,
    pub environment: Environment,
    pub records: Records,
    pub proofs: Proofs,
    /// The verdict of the last check, as it was printed, and the text of its assumptions.
    pub last_check: Option<(Verdict, Vec<(Term, String)>)>,
    /// How many commands were answered with an error.
    pub errors: usize,
    /// Has the limit on memory, for reading and elaborating.
    pub cx: Context,
    scopes: Vec<Scope>,
    /// The axioms of the recursive definitions, oldest first. Each must be asserted for as long as its name stands.
    recursive_definitions: Vec<Term>,
    /// A recursive definition was refused that would have outlived its scope.
    has_lost_global_equation: bool,
    /// A command was refused that may have changed what the script means, even after `reset-assertions`.
    has_lost_options: bool,
    /// The last text that was dropped was a loose word that seemed to start a declaration.
    expects_name: bool,
}

impl Session {
    pub fn new(settings: Settings) -> Self {
        settings.idle.store(true, std::sync::atomic::Ordering::Relaxed);
        let mut session = Self { proofs: Proofs::new(&settings), settings, ..Self::default() };
        session.apply_options();
        session
    }

    /// Puts the settings and the protocol's options into effect.
    pub fn apply_options(&mut self) {
        *self.solver.options_mut() = self.settings.options.clone();
        self.solver.options_mut().proofs |= self.settings.keep_proofs || self.settings.check_proofs;
        self.cx.set_limits(Limits { memory: self.settings.options.memory, ..Limits::default() });
        if self.protocol.global_declarations {
            self.scopes.iter_mut().for_each(|scope| scope.declarations = None);
        }
        // If this option changes while the scopes are in doubt, there is no telling which names were meant to stay.
        if let Some(lost) = self.records.lost_scope {
            self.has_lost_options |= lost.were_global != self.protocol.global_declarations;
        }
    }

    pub fn error(&mut self, problem: &Problem) -> String {
        self.errors += 1;
        format!("(error {})", message_literal(&problem.to_string()))
    }

    /// Takes account of a command that was dropped. It `is_intact` if the reader found no fault with it.
    pub fn lose(&mut self, command: Option<Sexp>, is_intact: bool) {
        let Damage { assertion, equation, scopes, options, push, mut names, sorts } =
            Damage::of(command, is_intact, |word| self.environment.symbols.has(word));
        self.records.incomplete |= assertion;
        self.has_lost_global_equation |= equation && self.protocol.global_declarations;
        self.has_lost_options |= options;
        if scopes {
            self.doubt_scopes();
        }
        if push {
            self.records.depth_of_lost_push = Some(self.depth());
        }
        let word = command.and_then(|command| command.symbol().ok());
        names.extend(word.filter(|_| self.expects_name));
        self.expects_name = word.is_some_and(is_declaring);
        // A name that is in force keeps its meaning, unless the script may rightly have taken it for gone.
        let doubts_names = self.records.lost_scope.is_some_and(|lost| !lost.were_global);
        let refuse = if doubts_names { Names::withdraw } else { Names::refuse };
        for name in names {
            // In a logic without arithmetic, `<` is a name like any other, and the script has meant its own.
            if !is_core_symbol(name) || Op::named(name).is_some_and(Op::is_arithmetic_sign) {
                refuse(&mut self.environment.symbols, name);
            }
        }
        for name in sorts {
            refuse(&mut self.environment.sorts, name);
        }
    }

    /// Notes that the open scopes may not be those that the script believes in.
    pub fn doubt_scopes(&mut self) {
        let outermost = self.scopes.iter().find_map(|scope| scope.declarations);
        let doubtful_names = outermost.map_or(self.environment.mark(), |(names, _)| names);
        let were_global = self.protocol.global_declarations;
        self.records.lost_scope.get_or_insert(LostScope { doubtful_names, were_global });
    }

    /// Whether a change of scope or of meaning may have been lost, so that neither verdict holds.
    pub fn is_astray(&self) -> bool {
        self.has_lost_options || self.records.lost_scope.is_some()
    }

    /// Elaborates terms in which `parameters` are bound.
    pub fn elaborate<'a>(
        &mut self,
        parameters: &[(&'a str, Term)],
        sexps: impl IntoIterator<Item = Sexp<'a>>,
    ) -> Result<(Vec<Term>, Notes<'a>), Problem> {
        let mut elaborator =
            Elaborator::new(&mut self.solver, &self.environment, self.settings.zero_divides_zero, &self.cx);
        elaborator.suggests = self.errors < MAX_SUGGESTIONS;
        parameters.iter().for_each(|&(name, term)| elaborator.bind(name, term));
        let terms = sexps.into_iter().map(|sexp| elaborator.term(sexp)).collect::<Result<_, _>>()?;
        Ok((terms, elaborator.notes))
    }

    /// Makes the `:named` terms and the labels of an accepted command known.
    pub fn commit(&mut self, notes: &Notes) {
        // The parts are those of the whole command, so each further name refers to them through the last.
        for (i, name) in notes.name_order.iter().enumerate() {
            let last = EntryId::new(self.environment.symbols.mark().saturating_sub(1));
            let parts = if i == 0 { &notes.parts[..] } else { &[last] };
            self.environment.symbols.bind(name, Meaning::Named(notes.names[name]), parts);
        }
        self.records
            .labels
            .extend(notes.labels.iter().map(|&(name, term, value)| (name.to_string(), term, value)));
    }

    /// Asserts the axiom of a recursive definition.
    pub fn assert_definition(&mut self, axiom: Term) -> Result<(), Error> {
        self.solver.assert(axiom)?;
        self.recursive_definitions.push(axiom);
        Ok(())
    }

    /// The solver has dropped the recursive definitions from the `first`-th on. Those that `are_global` get back in,
    /// and a global one that was refused is still missing.
    fn settle_definitions(&mut self, first: usize, are_global: bool) {
        self.records.incomplete |= self.has_lost_global_equation;
        for axiom in self.recursive_definitions.split_off(first) {
            if are_global && self.assert_definition(axiom).is_err() {
                self.records.incomplete = true;
            }
        }
    }

    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    pub fn push(&mut self) -> Result<(), Error> {
        self.solver.push()?;
        let Records { assertions, named, objectives, labels, incomplete, .. } = &self.records;
        self.scopes.push(Scope {
            declarations: (!self.protocol.global_declarations)
                .then(|| (self.environment.mark(), self.solver.mark_symbols())),
            records: [assertions.len(), named.len(), objectives.len(), labels.len()],
            recursive_definitions: self.recursive_definitions.len(),
            incomplete: *incomplete,
        });
        Ok(())
    }

    pub fn pop(&mut self) -> Result<(), Error> {
        self.solver.pop()?;
        let Scope {
            declarations,
            records: [assertions, named, objectives, labels],
            recursive_definitions,
            incomplete,
        } = self.scopes.pop().expect("the solver has the same scopes");
        if let Some((names, mark)) = declarations {
            self.environment.symbols.truncate(names.symbols);
            self.environment.sorts.truncate(names.sorts);
            self.solver.forget_symbols(mark);
        }
        self.records.assertions.truncate(assertions);
        self.records.named.truncate(named);
        self.records.objectives.truncate(objectives);
        self.records.labels.truncate(labels);
        self.records.incomplete = incomplete;
        self.settle_definitions(recursive_definitions, declarations.is_none());
        Ok(())
    }

    pub fn reset_assertions(&mut self) {
        self.solver.reset_assertions();
        self.scopes.clear();
        let are_global = self.protocol.global_declarations;
        let lost_scope = std::mem::take(&mut self.records).lost_scope;
        if let Some(lost) = lost_scope
            && !are_global
        {
            self.environment.symbols.withdraw_from(lost.doubtful_names.symbols);
            self.environment.sorts.withdraw_from(lost.doubtful_names.sorts);
        }
        self.settle_definitions(0, are_global);
        if !are_global {
            self.environment.symbols.make_stale();
            self.environment.sorts.make_stale();
        }
    }
}
