//! The commands of a script, and the assertions that they leave in force.

use super::names::Names;
use super::tokens::{Spelling, count, has_block_comment, has_escaped_bar, is_keyword, spelling};
use crate::Outcome;
use crate::limits::MAX_SCOPES;
use crate::syntax::{Items, Sexp, quoted};
use crate::term::node::Lit;
use crate::term::store::Store;
use rustc_hash::FxHashMap;

/// The commands that change no meaning and no assertion, besides those that start with `get-`.
const INERT: [&str; 11] = [
    "set-logic",
    "set-info",
    "echo",
    "eval",
    "labels",
    "minimize",
    "maximize",
    "simplify",
    "apply",
    "assert-soft",
    "check-sat-using",
];

/// How many assertions and names there are at some point.
#[derive(Clone, Copy, Debug)]
struct Mark {
    assertions: usize,
    symbols: usize,
    sort_names: usize,
}

/// What becomes of a declaration when its scope ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Lifetime {
    #[default]
    Scoped,
    Global,
    /// `:global-declarations` was changed at a point where the solver obeys and the standard refuses.
    Disputed,
}

/// How far the script has come since its start, or since `reset`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    #[default]
    Start,
    HasLogic,
    HasContent,
}

#[derive(Debug, Default)]
pub struct Script {
    pub store: Store,
    pub(super) symbols: Names,
    pub(super) sort_names: Names,
    /// The assertions that end with their scope.
    assertions: Vec<Lit>,
    /// How often each formula is asserted.
    asserted: FxHashMap<Lit, usize>,
    /// Those of the last check, in order.
    assumptions: Vec<Lit>,
    /// Where each open scope starts.
    scopes: Vec<Mark>,
    lifetime: Lifetime,
    stage: Stage,
    /// Whether the standard gives numerals the sort `Real` in the script's logic. The solver never does.
    pub(super) has_real_numerals: bool,
    pub(super) zero_divides_zero: bool,
    /// What `reset` sets that to.
    initial_zero_divides_zero: bool,
    /// How many checks there have been.
    pub checks: usize,
    pub has_exited: bool,
    /// Why the last assertion or declaration that was left out was not accepted.
    pub omission: Option<String>,
}

impl Script {
    pub fn new(zero_divides_zero: bool) -> Self {
        Self { zero_divides_zero, initial_zero_divides_zero: zero_divides_zero, ..Self::default() }
    }

    /// Whether the last check had `formula` for an assertion or an assumption.
    pub fn has(&self, formula: Lit) -> bool {
        self.asserted.get(&formula).is_some_and(|&count| count > 0)
            || self.assumptions.binary_search(&formula).is_ok()
    }

    /// Carries out a command, or leaves it out. After an error, the script cannot be followed any further.
    pub fn run(&mut self, command: Sexp) -> Outcome<()> {
        self.store.budget.begin_command();
        let mut items = command.list()?;
        let head = items.item()?;
        let name = head.word();
        let is_check = matches!(name, "check-sat" | "check-sat-assuming");
        let is_legal = match spelling(command) {
            Spelling::Legal => true,
            // The solver does not count a check that has an illegal token, and other readers do.
            Spelling::Illegal if !is_check => false,
            // Its value is free text, which gives no name a meaning.
            Spelling::Unclear if name == "set-info" => false,
            _ => return Err("the command has a token that SMT-LIB does not allow".into()),
        };
        if has_escaped_bar(command) {
            return Err("a quoted symbol ends in a backslash".into());
        }
        if !is_legal && has_block_comment(command) {
            return Err("some solvers take '#|' for the start of a comment".into());
        }
        if name == "set-option" {
            self.set_option(items)?;
            return self.pass_over(command);
        }
        if name.starts_with("get-") || INERT.contains(&name) {
            if name == "set-logic" {
                self.stage = self.stage.max(Stage::HasLogic);
                self.has_real_numerals |= items.any(|logic| has_only_reals(logic.text()));
            }
            return self.pass_over(command);
        }
        self.stage = Stage::HasContent;
        if !is_check && name != "assert" && !is_declaration(command) {
            return self.change_context(head, items);
        }
        let before = self.mark();
        let outcome = match name {
            _ if !is_legal => Err("a token is not one of SMT-LIB".into()),
            _ if is_check => self.check(name, items),
            "assert" => self.assertion(items),
            _ => self.declaration(name, items),
        };
        let Err(why) = outcome else { return Ok(()) };
        self.forget_names(before);
        self.omission = Some(format!("{why}, in a command {}", quoted(name)));
        self.pass_over(command)
    }

    fn mark(&self) -> Mark {
        Mark {
            assertions: self.assertions.len(),
            symbols: self.symbols.mark(),
            sort_names: self.sort_names.mark(),
        }
    }

    fn forget_names(&mut self, mark: Mark) {
        self.symbols.truncate(mark.symbols);
        self.sort_names.truncate(mark.sort_names);
    }

    fn assertion(&mut self, items: Items) -> Outcome<()> {
        let [term] = items.exactly()?;
        let formula = self.term(term, &[])?.value.formula()?;
        self.assert(formula, Lifetime::Scoped);
        Ok(())
    }

    /// Asserts the equations of recursive functions, which last as long as the functions do.
    pub(super) fn assert_definition(&mut self, equations: Lit) {
        self.assert(equations, self.lifetime);
    }

    fn assert(&mut self, formula: Lit, lifetime: Lifetime) {
        if lifetime != Lifetime::Global {
            self.assertions.push(formula);
        }
        *self.asserted.entry(formula).or_default() += 1;
    }

    fn retract(&mut self, kept: usize) {
        for formula in self.assertions.drain(kept..) {
            *self.asserted.entry(formula).or_default() -= 1;
        }
    }

    /// A check counts even if its assumptions are not accepted. It then has none.
    fn check(&mut self, name: &str, items: Items) -> Outcome<()> {
        self.checks += 1;
        self.assumptions.clear();
        let terms = if name == "check-sat" {
            items
        } else {
            let [list] = items.exactly()?;
            list.list()?
        };
        let mut assumptions = Vec::new();
        for term in terms {
            assumptions.push(self.term(term, &[])?.value.formula()?);
        }
        assumptions.sort_unstable();
        self.assumptions = assumptions;
        Ok(())
    }

    fn change_context(&mut self, head: Sexp, items: Items) -> Outcome<()> {
        let arguments: Vec<Sexp> = items.collect();
        match (head.word(), &arguments[..]) {
            ("push", []) => self.push(1)?,
            ("push", &[levels]) => self.push(count(levels)?)?,
            ("pop", []) => self.pop(1)?,
            ("pop", &[levels]) => self.pop(count(levels)?)?,
            ("reset", []) => {
                *self = Self {
                    store: std::mem::take(&mut self.store),
                    checks: self.checks,
                    ..Self::new(self.initial_zero_divides_zero)
                };
            }
            ("reset-assertions", []) => self.reset_assertions(),
            ("exit", []) => self.has_exited = true,
            _ => return Err(format!("the command {} cannot be followed", head.excerpt())),
        }
        Ok(())
    }

    fn push(&mut self, levels: usize) -> Outcome<()> {
        if levels > MAX_SCOPES - self.scopes.len() {
            return Err(format!("limit exceeded: more than {MAX_SCOPES} open scopes"));
        }
        self.store.budget.allocate(2 * levels)?;
        self.scopes.resize(self.scopes.len() + levels, self.mark());
        Ok(())
    }

    fn pop(&mut self, levels: usize) -> Outcome<()> {
        let depth = self.scopes.len().checked_sub(levels).ok_or("there are not so many scopes to pop")?;
        let Some(&start) = self.scopes.get(depth) else { return Ok(()) };
        self.scopes.truncate(depth);
        self.retract(start.assertions);
        match self.lifetime {
            Lifetime::Scoped => self.forget_names(start),
            Lifetime::Global => {}
            Lifetime::Disputed => {
                self.symbols.ban(start.symbols);
                self.sort_names.ban(start.sort_names);
            }
        }
        Ok(())
    }

    fn reset_assertions(&mut self) {
        self.retract(0);
        self.scopes.clear();
        if self.lifetime == Lifetime::Disputed {
            // Readers differ on whether the equations of the global recursive functions still hold.
            self.asserted.clear();
        }
        for names in [&mut self.symbols, &mut self.sort_names] {
            match self.lifetime {
                Lifetime::Scoped => names.make_old(),
                Lifetime::Global => {}
                Lifetime::Disputed => names.ban(0),
            }
        }
    }

    /// Follows the two options that change a meaning.
    fn set_option(&mut self, mut items: Items) -> Outcome<()> {
        let option = items.item()?;
        if !is_keyword(option) {
            return Err(format!("expected an option, not {}", option.excerpt()));
        }
        let switch = || match items.exactly().map(|[value]| value.word()) {
            Ok("true") => Ok(true),
            Ok("false") => Ok(false),
            _ => Err(format!("the option {} needs true or false", option.excerpt())),
        };
        let normal = option.word().replace('_', "-");
        match normal.to_ascii_lowercase().as_str() {
            ":zero-divides-zero" if normal == ":zero-divides-zero" => self.zero_divides_zero = switch()?,
            ":global-declarations" | ":global-decls" => {
                if option.word().contains(|letter: char| letter == '_' || letter.is_ascii_uppercase()) {
                    return Err(format!("solvers differ on the option {}", option.excerpt()));
                }
                self.set_lifetime(if switch()? { Lifetime::Global } else { Lifetime::Scoped });
            }
            _ => {}
        }
        Ok(())
    }

    /// The standard allows the change only before `set-logic`. Solvers also let it be turned on just after.
    fn set_lifetime(&mut self, wanted: Lifetime) {
        let last_chance = if wanted == Lifetime::Global { Stage::HasLogic } else { Stage::Start };
        if wanted != self.lifetime {
            let is_agreed = self.stage <= last_chance && self.lifetime != Lifetime::Disputed;
            self.lifetime = if is_agreed { wanted } else { Lifetime::Disputed };
        }
    }
}

/// Whether the arithmetic of a logic, such as `QF_UFLRA`, has reals and no integers.
fn has_only_reals(logic: &str) -> bool {
    ["LRA", "NRA", "RDL"].iter().any(|arithmetic| logic.contains(arithmetic))
}

/// Whether `command` declares or defines something, to the standard or to any solver.
pub(super) fn is_declaration(command: Sexp) -> bool {
    command.head().starts_with("declare-") || command.head().starts_with("define-")
}
