//! What a script has lost through refused commands, and so which verdicts it can no longer be given.
//!
//! The session goes on after an error, but from then on the solver may hold something else than the script means:
//!
//! ```text
//! (assert (> x 0))
//! (assert (< x 0 y))   ; refused, as y is not declared
//! (check-sat)          ; `sat` would mislead, so the answer is `unknown`
//! ```
//!
//! `read/damage.rs` says what one refused command may have been meant to do. This file adds that up for the session,
//! and `check-sat` consults it before it prints a verdict. A *scope* is what `push` opens and `pop` closes, and a
//! declaration is *global* if the option `:global-declarations` makes it outlive its scope.
//!
//! | what may be lost | what cannot be trusted | until |
//! |---|---|---|
//! | an assertion | `sat` | its scope is closed |
//! | the equation of a global recursive function | `sat` | `reset` |
//! | a `push`, a `pop` or a `reset-assertions` | either verdict | `reset-assertions` |
//! | an option that changes a meaning, or a `reset` | either verdict | `reset` |
//! | a declaration | its name | it is declared again |

use crate::smtlib::read::damage::{Damage, Integrity, is_declaring};
use crate::smtlib::read::syntax::Sexp;
use crate::smtlib::resolve::environment::{Environment, Names, NamesMark, is_core_symbol};
use crate::term::Op;

/// The state of the scopes at the moment of a loss.
#[derive(Clone, Copy, Debug)]
pub struct ScopeState {
    /// How many scopes are open.
    pub depth: usize,
    /// Where the names start that the script may have meant to remove.
    pub doubtful_names: NamesMark,
    /// Whether declarations are global. While they stay so, a lost change of scope has no bearing on names.
    pub are_global: bool,
}

/// What closing a scope restores of the [`Losses`].
#[derive(Clone, Copy, Debug)]
pub struct LossesMark {
    lacks_assertion: bool,
}

/// All that may have been lost since the last `reset`.
#[derive(Debug, Default)]
pub struct Losses {
    /// An assertion may be missing from the scopes that are open.
    lacks_assertion: bool,
    /// A recursive definition was refused that would have outlived its scope.
    lacks_global_equation: bool,
    /// A command was refused that may have changed what the script means, even after `reset-assertions`.
    lacks_option: bool,
    /// The scopes as they were when a `push`, a `pop` or a `reset-assertions` may first have been lost.
    doubted_scopes: Option<ScopeState>,
    /// How many scopes were open when a limit last refused a `push`.
    depth_of_lost_push: Option<usize>,
    /// The last text that was dropped was a loose word that seemed to start a declaration.
    expects_name: bool,
}

impl Losses {
    /// Whether an assertion may have been lost, so that a model of the others proves nothing.
    pub fn lacks_assertion(&self) -> bool {
        self.lacks_assertion
    }

    /// Whether a change of scope or of meaning may have been lost. The solver may then hold assertions that the script
    /// does not mean, as well as lack some, so neither `sat` nor `unsat` can be trusted.
    pub fn is_astray(&self) -> bool {
        self.lacks_option || self.doubted_scopes.is_some()
    }

    /// Takes account of a dropped command, and makes the names that it may have declared unusable.
    pub fn lose(
        &mut self,
        command: Option<Sexp>,
        integrity: Integrity,
        scopes: ScopeState,
        environment: &mut Environment,
    ) {
        let mut damage = Damage::of(command, integrity, |word| environment.symbols.has(word));
        self.lacks_assertion |= damage.assertion;
        self.lacks_global_equation |= damage.equation && scopes.are_global;
        self.lacks_option |= damage.options;
        if damage.scopes {
            self.doubt_scopes(scopes);
        }
        if damage.push {
            self.depth_of_lost_push = Some(scopes.depth);
        }
        // Without its parenthesis, `declare-const x Int` is dropped word by word, and the second word is the name.
        let loose_word = command.and_then(|command| command.symbol().ok());
        if self.expects_name {
            damage.names.extend(loose_word);
        }
        self.expects_name = loose_word.is_some_and(is_declaring);
        self.refuse_names(&damage, environment);
    }

    /// Makes the names that a refused command tried to declare unusable. Otherwise a later command could use one of
    /// them in an older or a built-in meaning, which the script did not intend.
    fn refuse_names(&self, damage: &Damage, environment: &mut Environment) {
        // A name that is in force keeps its meaning, since to declare it twice was the script's own mistake. But after
        // a lost `pop`, the script may rightly have taken the name for gone, and then the old meaning is withdrawn too.
        let doubts_names = self.doubted_scopes.is_some_and(|scopes| !scopes.are_global);
        let refuse = if doubts_names { Names::withdraw } else { Names::refuse };
        for &name in &damage.names {
            // Names such as `and` and `=` keep their meaning. But in a logic without arithmetic, `<` is a name like any
            // other, so a script that declares it has meant its own.
            if !is_core_symbol(name) || Op::named(name).is_some_and(Op::is_arithmetic_sign) {
                refuse(&mut environment.symbols, name);
            }
        }
        for &name in &damage.sorts {
            refuse(&mut environment.sorts, name);
        }
    }

    /// Notes that the innermost scope lacks an assertion.
    pub fn lose_assertion(&mut self) {
        self.lacks_assertion = true;
    }

    /// Notes that the open scopes may not be the ones that the script believes in.
    pub fn doubt_scopes(&mut self, scopes: ScopeState) {
        self.doubted_scopes.get_or_insert(scopes);
    }

    /// Whether closing `count` of `depth` open scopes reaches a `push` that was refused. The script believes that the
    /// `push` opened a scope, so such a `pop` closes another one, or none.
    pub fn reaches_lost_push(&self, count: usize, depth: usize) -> bool {
        self.depth_of_lost_push.is_some_and(|depth_at_push| count > depth.saturating_sub(depth_at_push))
    }

    /// Takes note of the value of `:global-declarations`. If that changes while the scopes are in doubt, there is no
    /// telling which names were meant to stay.
    pub fn note_global_declarations(&mut self, are_global: bool) {
        if let Some(scopes) = self.doubted_scopes {
            self.lacks_option |= scopes.are_global != are_global;
        }
    }

    /// What to restore when the scope that is being opened is closed.
    pub fn mark(&self) -> LossesMark {
        LossesMark { lacks_assertion: self.lacks_assertion }
    }

    /// Closes the scope that was opened at `mark`. Its lost assertions no longer matter, unless one was global.
    pub fn pop(&mut self, mark: LossesMark) {
        self.lacks_assertion = mark.lacks_assertion || self.lacks_global_equation;
    }

    /// Takes note of a `reset-assertions`, after which the script and the solver agree that no scope is open. If the
    /// scopes were in doubt, this gives the start of the names that the script may take for gone.
    pub fn reset_assertions(&mut self) -> Option<NamesMark> {
        self.lacks_assertion = self.lacks_global_equation;
        self.depth_of_lost_push = None;
        self.doubted_scopes.take().map(|scopes| scopes.doubtful_names)
    }
}
