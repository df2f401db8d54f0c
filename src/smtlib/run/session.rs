//! The state of a script: the solver, the script's names and options, and the stack of scopes.
//!
//! Every command works on the [`Session`]. `(push)` opens a *scope*, and `(pop)` closes it, which removes all that was
//! asserted and declared in it. So a scope is stored as *marks*: the length that each list had when it was opened.
//! Under the option `:global-declarations`, declarations are *global*, and outlive their scope.
//!
//! To *elaborate* an s-expression is to look up its names, check its sorts and build its term. A *loss* is something
//! that a refused command should have done (see `losses.rs`).

use super::losses::{Losses, LossesMark, ScopeState};
use super::options::{Protocol, Settings};
use super::proofs::Proofs;
use super::reply::{Direction, message_literal};
use crate::base::{Context, Limits};
use crate::smtlib::limits::MAX_SUGGESTIONS;
use crate::smtlib::read::damage::Integrity;
use crate::smtlib::read::syntax::{Problem, Sexp};
use crate::smtlib::resolve::elaborate::{Elaborator, Label, Notes};
use crate::smtlib::resolve::environment::{EntryId, Environment, Meaning, NamesMark};
use crate::solver::{Error, Solver, SymbolsMark, Verdict};
use crate::term::Term;

/// An assertion of the form `(! formula :named name)`.
#[derive(Debug)]
pub struct NamedAssertion {
    pub name: String,
    pub formula: Term,
    /// Whether the solver tracks it, and so can leave it out of an unsat core.
    pub is_tracked: bool,
}

/// A term that the script has asked to minimise or to maximise, as `get-objectives` needs it.
#[derive(Debug)]
pub struct Objective {
    /// The term as the script wrote it.
    pub text: String,
    pub direction: Direction,
}

/// What the script remembers of its assertions and objectives, besides what the solver does.
#[derive(Debug, Default)]
pub struct Records {
    /// The text of each assertion, or `None` if `:produce-assertions` was off when it was made.
    pub assertions: Vec<Option<String>>,
    pub named: Vec<NamedAssertion>,
    pub objectives: Vec<Objective>,
    pub labels: Vec<Label>,
}

/// The length of each list of the [`Records`] at some point.
#[derive(Clone, Copy, Debug)]
struct RecordsMark {
    assertions: usize,
    named: usize,
    objectives: usize,
    labels: usize,
}

impl Records {
    fn mark(&self) -> RecordsMark {
        RecordsMark {
            assertions: self.assertions.len(),
            named: self.named.len(),
            objectives: self.objectives.len(),
            labels: self.labels.len(),
        }
    }

    fn truncate(&mut self, mark: RecordsMark) {
        self.assertions.truncate(mark.assertions);
        self.named.truncate(mark.named);
        self.objectives.truncate(mark.objectives);
        self.labels.truncate(mark.labels);
    }
}

/// Where the declarations of a scope start, among the script's names and among the solver's symbols.
#[derive(Clone, Copy, Debug)]
struct DeclarationsMark {
    names: NamesMark,
    symbols: SymbolsMark,
}

/// What there was when a scope was opened.
#[derive(Debug)]
struct Scope {
    /// This is `None` if some of the scope's declarations are global, and then `pop` keeps them all.
    declarations: Option<DeclarationsMark>,
    records: RecordsMark,
    /// How many recursive definitions there were.
    recursive_definitions: usize,
    losses: LossesMark,
}

/// A formula of `check-sat-assuming`, with the text by which an unsat core reports it.
#[derive(Debug)]
pub struct Assumption {
    pub formula: Term,
    pub text: String,
}

/// A check, as later questions need it.
#[derive(Debug)]
pub struct Check {
    /// The verdict that was printed, which may be `unknown` where the solver's was not.
    pub verdict: Verdict,
    pub assumptions: Vec<Assumption>,
}

/// All that a script has built up since its start or its last `reset`.
#[derive(Debug, Default)]
pub struct Session {
    pub solver: Solver,
    pub settings: Settings,
    pub protocol: Protocol,
    /// What each of the script's names means.
    pub environment: Environment,
    pub records: Records,
    pub losses: Losses,
    pub proofs: Proofs,
    pub last_check: Option<Check>,
    /// How many commands were answered with an error.
    pub errors: usize,
    /// The context for reading and elaborating. Its only limit is the one on memory.
    pub cx: Context,
    scopes: Vec<Scope>,
    /// The axioms of the recursive definitions, oldest first. Each must be asserted for as long as its name stands.
    recursive_definitions: Vec<Term>,
}

/// One term or several that were read, with the notes that were made on the way.
pub struct Elaborated<'a, T> {
    pub read: T,
    pub notes: Notes<'a>,
}

impl Session {
    /// A session with no declarations, which is marked as idle for the handler of Ctrl-C.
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
        // Names are removed from a mark onwards, so an open scope could not remove its own and keep later global ones.
        if self.protocol.global_declarations {
            for scope in &mut self.scopes {
                scope.declarations = None;
            }
        }
        self.losses.note_global_declarations(self.protocol.global_declarations);
    }

    /// Counts an error, and gives the text of its reply.
    pub fn error(&mut self, problem: &Problem) -> String {
        self.errors += 1;
        format!("(error {})", message_literal(&problem.to_string()))
    }

    /// Notes what may be lost with a command that was refused or is unsupported. `command` is `None` if it has no
    /// tokens.
    pub fn lose(&mut self, command: Option<Sexp>, integrity: Integrity) {
        let scopes = self.scope_state();
        self.losses.lose(command, integrity, scopes, &mut self.environment);
    }

    /// What [`Losses`] must know of the scopes, should a command be lost now. A lost `pop` may have been meant to close
    /// any open scope, so all names from the outermost one on are in doubt.
    pub fn scope_state(&self) -> ScopeState {
        let outermost = self.scopes.iter().find_map(|scope| scope.declarations);
        ScopeState {
            depth: self.depth(),
            doubtful_names: outermost.map_or(self.environment.mark(), |start| start.names),
            are_global: self.protocol.global_declarations,
        }
    }

    /// The terms that `sexps` spell, where each name of `parameters` stands for its term. The notes have the `:named`
    /// terms and the labels in them, which take effect only through [`Self::commit`].
    pub fn elaborate<'a>(
        &mut self,
        parameters: &[(&'a str, Term)],
        sexps: impl IntoIterator<Item = Sexp<'a>>,
    ) -> Result<Elaborated<'a, Vec<Term>>, Problem> {
        let mut elaborator =
            Elaborator::new(&mut self.solver, &self.environment, self.settings.zero_divides_zero, &self.cx);
        elaborator.suggests = self.errors < MAX_SUGGESTIONS;
        for &(name, term) in parameters {
            elaborator.bind(name, term);
        }
        let terms = sexps.into_iter().map(|sexp| elaborator.term(sexp)).collect::<Result<_, _>>()?;
        Ok(Elaborated { read: terms, notes: elaborator.notes })
    }

    /// Like [`Self::elaborate`], for a single term.
    pub fn elaborate_one<'a>(
        &mut self,
        parameters: &[(&'a str, Term)],
        sexp: Sexp<'a>,
    ) -> Result<Elaborated<'a, Term>, Problem> {
        let Elaborated { read: terms, notes } = self.elaborate(parameters, [sexp])?;
        Ok(Elaborated { read: terms[0], notes })
    }

    /// Makes the `:named` terms and the labels of an accepted command known.
    pub fn commit(&mut self, notes: &Notes) {
        // Each name is taken to depend on all that the command refers to. To save copying that list, only the first
        // name gets it, and each later name refers to the one before.
        let mut previous: Option<EntryId> = None;
        for name in &notes.name_order {
            let references = if previous.is_some() { previous.as_slice() } else { &notes.references };
            previous =
                Some(self.environment.symbols.bind(name, Meaning::Named(notes.names[name]), references));
        }
        self.records.labels.extend_from_slice(&notes.labels);
    }

    /// Asserts the axiom of a recursive definition, which is the formula that its equations hold for all arguments.
    pub fn assert_definition(&mut self, axiom: Term) -> Result<(), Error> {
        self.solver.assert(axiom)?;
        self.recursive_definitions.push(axiom);
        Ok(())
    }

    /// Asserts again the axioms of global recursive definitions, which the solver has dropped with their scope.
    fn reassert_definitions(&mut self, axioms: Vec<Term>) {
        for axiom in axioms {
            if self.assert_definition(axiom).is_err() {
                self.losses.lose_assertion();
            }
        }
    }

    /// How many scopes are open.
    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    /// Opens a scope.
    pub fn push(&mut self) -> Result<(), Error> {
        self.solver.push()?;
        let declarations = if self.protocol.global_declarations {
            None
        } else {
            Some(DeclarationsMark { names: self.environment.mark(), symbols: self.solver.mark_symbols() })
        };
        self.scopes.push(Scope {
            declarations,
            records: self.records.mark(),
            recursive_definitions: self.recursive_definitions.len(),
            losses: self.losses.mark(),
        });
        Ok(())
    }

    /// Closes the innermost scope.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.solver.pop()?;
        let scope = self.scopes.pop().expect("the solver has the same scopes");
        self.records.truncate(scope.records);
        self.losses.pop(scope.losses);
        let dropped_axioms = self.recursive_definitions.split_off(scope.recursive_definitions);
        match scope.declarations {
            Some(start) => {
                self.environment.truncate(start.names);
                self.solver.forget_symbols(start.symbols);
            }
            None => self.reassert_definitions(dropped_axioms),
        }
        Ok(())
    }

    /// Closes all scopes and removes all assertions. Unless declarations are global, the names become *stale*: they may
    /// still be used, and may also be declared anew (see `resolve/environment.rs`).
    pub fn reset_assertions(&mut self) {
        self.solver.reset_assertions();
        self.scopes.clear();
        self.records = Records::default();
        let doubtful_names = self.losses.reset_assertions();
        let dropped_axioms = std::mem::take(&mut self.recursive_definitions);
        if self.protocol.global_declarations {
            self.reassert_definitions(dropped_axioms);
            return;
        }
        // A lost `pop` might have removed these names, so they must not be used until they are declared again.
        if let Some(start) = doubtful_names {
            self.environment.symbols.withdraw_from(start.symbols);
            self.environment.sorts.withdraw_from(start.sorts);
        }
        self.environment.symbols.make_stale();
        self.environment.sorts.make_stale();
    }
}
