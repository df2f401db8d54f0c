//! The text of a refutation: the steps that the empty clause rests on, each after the terms that it names.
//!
//! Functions, terms and steps are each numbered from 0 in the order in which they are written. For `x >= 3` and
//! `x <= 0`, the lines might be:
//!
//! ```text
//! (f0 x () Int)
//! (t0 f0)
//! (t1 >= (+ -3 1 t0))
//! (0 assume t1)
//! (t2 >= (+ -1 1 t0))
//! (1 assume -t2)
//! (2 sum 1 t1 1 -t2)
//! (3 propagate () 0 1 2)
//! ```
//!
//! A *hole* is a step that has no justification. It is written with its clause, and counted.

use super::application::{Head, Operand};
use super::format::operator;
use super::index::{ProofNode, Prop};
use super::number::Number;
use super::order::Ordered;
use super::steps::{Argument, Justification, StepId, Steps};
use crate::base::{IdVec, Map, PostOrder, handle};
use crate::num::Int;
use crate::proof::tuning::FORGOTTEN_AT_ONCE;
use crate::term::{Function, Uninterpreted};
use std::collections::BTreeMap;

/// For each kind of hole, how many steps are holes of that kind.
pub type Holes = BTreeMap<&'static str, usize>;

handle! {
    /// The number that a step has in the text.
    StepNumber
}

/// In place of a number, marks a step or a node that is not in the text.
const UNWRITTEN: u32 = u32::MAX;

/// A refutation as text.
pub struct Written {
    pub lines: String,
    pub holes: Holes,
}

/// The lines of the refutation that ends in `root`, and its holes. `name` spells a function as the script does.
pub fn write(steps: &Steps, root: StepId, name: &dyn Fn(Function) -> String) -> Written {
    let ordered = Ordered::below(steps, root);
    let Numbering { numbers, mut uses } = Numbering::of(steps, &ordered);
    let mut writer = Writer {
        steps,
        name,
        text: String::new(),
        step_numbers: &numbers,
        node_numbers: vec![UNWRITTEN; steps.terms.len()].into(),
        nodes_written: 0,
        function_numbers: Map::default(),
    };
    let mut holes = Holes::new();
    // The clauses that have had their last use. Forgetting them saves the checker memory.
    let mut spent = Vec::new();
    for &step in &ordered.steps {
        let justification = ordered.justification(steps, step);
        match justification {
            Justification::Same(_) => continue,
            Justification::Hole(kind) => *holes.entry(kind).or_default() += 1,
            _ => {}
        }
        writer.step_line(step, justification);
        for premise in justification.premises() {
            let number = numbers[premise];
            uses[number] -= 1;
            if uses[number] == 0 {
                spent.push(number);
            }
        }
        if spent.len() >= FORGOTTEN_AT_ONCE {
            writer.forget_line(&spent);
            spent.clear();
        }
    }
    Written { lines: writer.text, holes }
}

/// The numbers of the steps that are written.
struct Numbering {
    /// A step that is the same as another has no line of its own, and shares that one's number.
    numbers: IdVec<StepId, StepNumber>,
    /// How often each is a premise.
    uses: IdVec<StepNumber, usize>,
}

impl Numbering {
    /// Numbers the steps in their order, and counts the uses of each.
    fn of(steps: &Steps, ordered: &Ordered) -> Self {
        let mut numbers: IdVec<StepId, StepNumber> = vec![StepNumber(UNWRITTEN); steps.count()].into();
        let mut uses: IdVec<StepNumber, usize> = IdVec::default();
        for &step in &ordered.steps {
            match ordered.justification(steps, step) {
                Justification::Same(other) => numbers[step] = numbers[*other],
                justification => {
                    numbers[step] = uses.push(0);
                    for premise in justification.premises() {
                        uses[numbers[premise]] += 1;
                    }
                }
            }
        }
        Self { numbers, uses }
    }
}

/// Appends to `nodes` the nodes that `arguments` name.
fn collect_nodes(arguments: &[Argument], nodes: &mut Vec<ProofNode>) {
    for argument in arguments {
        match argument {
            Argument::Prop(prop) => nodes.push(prop.node()),
            Argument::Node(node) => nodes.push(*node),
            Argument::Number(number) => nodes.extend(number.poly.vars()),
            Argument::List(items) => collect_nodes(items, nodes),
            Argument::Integer(_) | Argument::Step(_) | Argument::After(_) => {}
        }
    }
}

/// The text so far. A method that writes an item of a line puts a space before it.
struct Writer<'a, 'b> {
    steps: &'a Steps<'b>,
    name: &'a dyn Fn(Function) -> String,
    text: String,
    step_numbers: &'a IdVec<StepId, StepNumber>,
    /// For each node, the `N` of its name `tN`, or [`UNWRITTEN`].
    node_numbers: IdVec<ProofNode, u32>,
    nodes_written: u32,
    /// For each function that has been written, the `N` of its name `fN`.
    function_numbers: Map<Function, usize>,
}

impl Writer<'_, '_> {
    /// Writes `(N rule argument ...)`, after the terms that it needs.
    fn step_line(&mut self, step: StepId, justification: &Justification) {
        let clause = &self.steps[step].clause;
        let mut nodes = Vec::new();
        match justification {
            Justification::Built { arguments, .. } => collect_nodes(arguments, &mut nodes),
            _ => nodes.extend(clause.iter().map(|literal| literal.node())),
        }
        self.term_lines(nodes);
        self.step_number("(", self.step_numbers[step]);
        match justification {
            Justification::Built { rule, arguments } => {
                self.text.extend([" ", rule]);
                for argument in arguments {
                    self.argument(argument);
                }
            }
            Justification::Propagate(hints) => {
                self.text += " propagate";
                self.list(clause, |writer, &literal| writer.prop(literal));
                for &hint in hints {
                    self.step_number(" ", self.step_numbers[hint]);
                }
            }
            Justification::Hole(kind) => {
                self.text.extend([" hole ", kind]);
                self.list(clause, |writer, &literal| writer.prop(literal));
            }
            Justification::Same(_) | Justification::Pending(_) => unreachable!("such a step is not written"),
        }
        self.text += ")\n";
    }

    /// Writes `(forget N ...)`.
    fn forget_line(&mut self, numbers: &[StepNumber]) {
        self.text += "(forget";
        for &number in numbers {
            self.step_number(" ", number);
        }
        self.text += ")\n";
    }

    /// Writes the lines of `roots` and of the nodes below them, as far as they are not yet in the text.
    fn term_lines(&mut self, roots: Vec<ProofNode>) {
        let terms = &self.steps.terms;
        let mut walk = PostOrder::from(roots);
        while let Some(node) = walk.next(|node| self.has_name(node), |node| terms[node].children()) {
            self.term_line(node);
        }
    }

    /// Whether the text can refer to `node`. The formula `true` needs no line for that.
    fn has_name(&self, node: ProofNode) -> bool {
        node == Prop::TRUE.node() || self.node_numbers[node] != UNWRITTEN
    }

    /// Writes `(tN operator operand ...)`.
    fn term_line(&mut self, node: ProofNode) {
        let terms = &self.steps.terms;
        let application = &terms[node];
        let operator = match application.head {
            Head::Call(Uninterpreted::Declared(function)) => {
                format!("f{}", self.function_number(function)).into()
            }
            head => operator(head, terms.sort(node), &terms.symbols.sorts),
        };
        self.node_numbers[node] = self.nodes_written;
        self.nodes_written += 1;
        self.numeral("(t", self.node_numbers[node].into());
        self.text.extend([" ", &operator]);
        if application.head != Head::Zero {
            for operand in &application.operands {
                self.operand(operand);
            }
        } else if terms.is_object(application.atom_poly()) {
            // The checker does not subtract objects, so `a - b = 0` is written as `= a b`.
            for (monomial, _) in application.atom_poly().terms().iter().rev() {
                self.node(*monomial.vars().first().expect("an equation of objects has no constant"));
            }
        } else {
            self.number(application.only_argument());
            self.text += " 0";
        }
        self.text += ")\n";
    }

    /// The number of a function of the script. The first time, this writes `(fN name (sort ...) sort)`.
    fn function_number(&mut self, function: Function) -> usize {
        if let Some(&known) = self.function_numbers.get(&function) {
            return known;
        }
        let number = self.function_numbers.len();
        self.function_numbers.insert(function, number);
        let symbols = self.steps.terms.symbols;
        let declaration = symbols.declaration(function);
        let name = (self.name)(function);
        let parameters: Vec<String> =
            declaration.parameters.iter().map(|&sort| symbols.sorts.name(sort)).collect();
        let result = symbols.sorts.name(declaration.result);
        self.text += &format!("(f{number} {name} ({}) {result})\n", parameters.join(" "));
        number
    }

    /// Writes one argument of a rule.
    fn argument(&mut self, argument: &Argument) {
        match argument {
            Argument::Prop(prop) => self.prop(*prop),
            Argument::Node(node) => self.node(*node),
            Argument::Number(number) => self.number(number),
            Argument::Integer(integer) => self.integer(integer),
            Argument::Step(step) => self.step_number(" ", self.step_numbers[*step]),
            Argument::After(_) => {}
            Argument::List(items) => self.list(items, Self::argument),
        }
    }

    /// Writes `items` in parentheses.
    fn list<T>(&mut self, items: &[T], mut write_item: impl FnMut(&mut Self, &T)) {
        let start = self.text.len();
        for item in items {
            write_item(self, item);
        }
        // The parenthesis goes between the first item and the space that it has brought.
        if self.text.len() == start {
            self.text += " ";
        }
        self.text.insert(start + 1, '(');
        self.text += ")";
    }

    fn operand(&mut self, operand: &Operand) {
        match operand {
            Operand::Prop(prop) => self.prop(*prop),
            Operand::Number(number) => self.number(number),
        }
    }

    /// Writes `true`, `false`, `tN` or `-tN`.
    fn prop(&mut self, prop: Prop) {
        match prop {
            Prop::TRUE => self.text += " true",
            Prop::FALSE => self.text += " false",
            _ if prop.is_positive() => self.node(prop.node()),
            _ => self.numeral(" -t", self.node_numbers[prop.node()].into()),
        }
    }

    /// Writes a name, a numeral, `(+ ...)` or `(/ denominator ...)`. In the last two, each coefficient is followed by
    /// the factors of its monomial.
    fn number(&mut self, number: &Number) {
        if let Some(node) = number.as_node() {
            return self.node(node);
        }
        if !number.denominator.is_one() {
            self.text += " (/";
            self.integer(&number.denominator);
        } else if let Some(constant) = number.poly.as_constant() {
            return self.integer(&constant);
        } else {
            self.text += " (+";
        }
        for (monomial, coefficient) in number.poly.terms() {
            self.integer(coefficient);
            for &factor in monomial.vars() {
                self.node(factor);
            }
        }
        self.text += ")";
    }

    fn node(&mut self, node: ProofNode) {
        self.numeral(" t", self.node_numbers[node].into());
    }

    fn integer(&mut self, integer: &Int) {
        match integer.to_i64() {
            Some(small) => self.numeral(" ", small),
            None => self.text += &format!(" {integer}"),
        }
    }

    fn step_number(&mut self, prefix: &str, number: StepNumber) {
        self.numeral(prefix, number.index() as i64);
    }

    /// Writes `prefix` and then `value`, with no allocation, since most of a proof is such numerals.
    fn numeral(&mut self, prefix: &str, value: i64) {
        self.text += prefix;
        self.text += itoa::Buffer::new().format(value);
    }
}
