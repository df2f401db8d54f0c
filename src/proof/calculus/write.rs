//! The text of a refutation: the steps that the empty clause rests on, each after the terms that it names.

use super::steps::{Argument, Rule, StepId, Steps};
use super::terms::{Head, Number, Operand, Prop};
use crate::base::{Map, Set};
use crate::num::{Int, Var};
use crate::proof::tuning::FORGOTTEN_AT_ONCE;
use crate::term::{Foreign, Function, Member, Sort, Uninterpreted};
use std::collections::BTreeMap;

/// The version of the format.
pub const VERSION: u32 = 1;

/// How many steps of each kind have no proof.
pub type Holes = BTreeMap<&'static str, usize>;

/// Marks a step or a node that has not been written.
const UNWRITTEN: u32 = u32::MAX;

struct Writer<'a, 'b> {
    steps: &'a Steps<'b>,
    name: &'a dyn Fn(Function) -> String,
    text: String,
    /// By step and by node, the number that it has in the text.
    step_numbers: Vec<u32>,
    node_numbers: Vec<u32>,
    nodes_written: u32,
    functions: Map<Function, usize>,
}

/// The steps below `root`, each after its premises, and those among them that would have to rest on themselves.
fn in_order(steps: &Steps, root: StepId) -> (Vec<StepId>, Set<StepId>) {
    let (mut order, mut circular, mut stack) = (Vec::new(), Set::default(), vec![(root, false)]);
    // By step, whether it has been entered, and whether it has been left.
    let mut states = vec![[false; 2]; steps.count()];
    while let Some((step, is_ready)) = stack.pop() {
        if is_ready {
            circular.extend(
                steps[step].rule.premises().any(|premise| !states[premise.index()][1]).then_some(step),
            );
            states[step.index()][1] = true;
            order.push(step);
        } else if !std::mem::replace(&mut states[step.index()][0], true) {
            stack.push((step, true));
            stack.extend(
                steps[step]
                    .rule
                    .premises()
                    .filter(|premise| !states[premise.index()][0])
                    .map(|premise| (premise, false)),
            );
        }
    }
    (order, circular)
}

/// The lines of the refutation that ends in `root`. `name` gives each declared function as the script spells it.
pub fn write(steps: &Steps, root: StepId, name: &dyn Fn(Function) -> String) -> (String, Holes) {
    let (step_numbers, node_numbers) = (vec![UNWRITTEN; steps.count()], vec![UNWRITTEN; steps.terms.len()]);
    let mut writer = Writer {
        steps,
        name,
        text: String::new(),
        step_numbers,
        node_numbers,
        nodes_written: 0,
        functions: Map::default(),
    };
    let ((order, circular), hole) = (in_order(steps, root), Rule::Hole("circular"));
    let rule = |step: StepId| if circular.contains(&step) { &hole } else { &steps[step].rule };
    let (mut uses, mut count) = (vec![0_usize; order.len()], 0);
    for &step in &order {
        writer.step_numbers[step.index()] =
            if let Rule::Same(other) = rule(step) { writer.step_numbers[other.index()] } else { count };
        if !matches!(rule(step), Rule::Same(_)) {
            rule(step)
                .premises()
                .for_each(|premise| uses[writer.step_numbers[premise.index()] as usize] += 1);
            count += 1;
        }
    }
    let (mut holes, mut unused) = (Holes::new(), Vec::new());
    for &step in order.iter().filter(|&&step| !matches!(rule(step), Rule::Same(_))) {
        writer.step(step, rule(step));
        if let Rule::Hole(kind) = rule(step) {
            *holes.entry(kind).or_default() += 1;
        }
        for number in rule(step).premises().map(|premise| writer.step_numbers[premise.index()]) {
            uses[number as usize] -= 1;
            unused.extend((uses[number as usize] == 0).then_some(number));
        }
        if unused.len() >= FORGOTTEN_AT_ONCE {
            writer.text += "(forget";
            unused.drain(..).for_each(|number| writer.count(" ", number.into()));
            writer.text += ")\n";
        }
    }
    (writer.text, holes)
}

/// The nodes that an argument names.
fn named(argument: &Argument, nodes: &mut Vec<Var>) {
    match argument {
        Argument::Prop(prop) => nodes.push(prop.node()),
        Argument::Node(node) => nodes.push(*node),
        Argument::Number(number) => nodes.extend(number.poly.vars()),
        Argument::List(items) => items.iter().for_each(|item| named(item, nodes)),
        Argument::Integer(_) | Argument::Step(_) | Argument::After(_) => {}
    }
}

impl Writer<'_, '_> {
    fn count(&mut self, prefix: &str, number: i64) {
        self.text += prefix;
        self.text += itoa::Buffer::new().format(number);
    }

    fn integer(&mut self, number: &Int) {
        match number.to_i64() {
            Some(small) => self.count(" ", small),
            None => self.text += &format!(" {number}"),
        }
    }

    fn node(&mut self, node: Var) {
        self.count(" t", self.node_numbers[node.index()].into());
    }

    fn prop(&mut self, prop: Prop) {
        match prop {
            Prop::TRUE => self.text += " true",
            Prop::FALSE => self.text += " false",
            _ => self.count(
                if prop.is_positive() { " t" } else { " -t" },
                self.node_numbers[prop.node().index()].into(),
            ),
        }
    }

    fn number(&mut self, number: &Number) {
        if let Some(node) = number.as_node() {
            return self.node(node);
        } else if !number.denominator.is_one() {
            self.text += " (/";
            self.integer(&number.denominator);
        } else if let Some(constant) = number.poly.as_constant() {
            return self.integer(&constant);
        } else {
            self.text += " (+";
        }
        for (monomial, a) in number.poly.terms() {
            self.integer(a);
            monomial.vars().iter().for_each(|&factor| self.node(factor));
        }
        self.text += ")";
    }

    fn list<T>(&mut self, items: &[T], mut each: impl FnMut(&mut Self, &T)) {
        let start = self.text.len();
        items.iter().for_each(|item| each(self, item));
        self.text.replace_range(start..self.text.len().min(start + 1), " (");
        self.text += ")";
    }

    fn argument(&mut self, argument: &Argument) {
        match argument {
            Argument::Prop(prop) => self.prop(*prop),
            Argument::Node(node) => self.node(*node),
            Argument::Number(number) => self.number(number),
            Argument::Integer(number) => self.integer(number),
            Argument::Step(step) => self.count(" ", self.step_numbers[step.index()].into()),
            Argument::After(_) => {}
            Argument::List(items) => self.list(items, Self::argument),
        }
    }

    fn step(&mut self, step: StepId, rule: &Rule) {
        let (clause, mut nodes) = (&self.steps[step].clause, Vec::new());
        match rule {
            Rule::Built(_, arguments) => arguments.iter().for_each(|argument| named(argument, &mut nodes)),
            _ => nodes.extend(clause.iter().map(|prop| prop.node())),
        }
        self.define(nodes);
        self.count("(", self.step_numbers[step.index()].into());
        match rule {
            Rule::Built(name, arguments) => {
                self.text.extend([" ", name]);
                arguments.iter().for_each(|argument| self.argument(argument));
            }
            Rule::Propagate(hints) => {
                self.text += " propagate";
                self.list(clause, |writer, &prop| writer.prop(prop));
                hints.iter().for_each(|&hint| self.argument(&Argument::Step(hint)));
            }
            Rule::Hole(kind) => {
                self.text.extend([" hole ", kind]);
                self.list(clause, |writer, &prop| writer.prop(prop));
            }
            Rule::Same(_) | Rule::Pending(_) => unreachable!("such a step is not written"),
        }
        self.text += ")\n";
    }

    /// Writes the terms of `stack`, and of all below them, that are not yet written.
    fn define(&mut self, mut stack: Vec<Var>) {
        while let Some(&id) = stack.last() {
            let (waiting, is_new) = (stack.len(), |node: &Var| {
                *node != Prop::TRUE.node() && self.node_numbers[node.index()] == UNWRITTEN
            });
            if is_new(&id) {
                stack.extend(self.steps.terms.node(id).children().filter(is_new));
                if stack.len() > waiting {
                    continue;
                }
                self.term(id);
            }
            stack.pop();
        }
    }

    fn function(&mut self, function: Function) -> String {
        let (symbols, next) = (self.steps.terms.symbols, self.functions.len());
        let number = *self.functions.entry(function).or_insert(next);
        if number == next {
            let declaration = symbols.declaration(function);
            let parameters: Vec<String> =
                declaration.parameters.iter().map(|&sort| symbols.sorts.name(sort)).collect();
            self.text += &format!(
                "(f{number} {} ({}) {})\n",
                (self.name)(function),
                parameters.join(" "),
                symbols.sorts.name(declaration.result)
            );
        }
        format!("f{number}")
    }

    fn term(&mut self, id: Var) {
        let (terms, sorts) = (&self.steps.terms, &self.steps.terms.symbols.sorts);
        let node = terms.node(id);
        let operator: std::borrow::Cow<str> = match node.head {
            Head::And => "and".into(),
            Head::Ite => "ite".into(),
            Head::NonNegative => ">=".into(),
            Head::Zero => "=".into(),
            Head::Distinct => "distinct".into(),
            Head::Exists => "exists".into(),
            Head::Variable(_) => format!("variable {}", sorts.name(terms.sort(id))).into(),
            Head::Witness(place) => format!("witness {place}").into(),
            Head::Alias => "alias".into(),
            Head::Quotient => "quot".into(),
            Head::Remainder => "rem".into(),
            Head::Gcd => "gcd".into(),
            Head::GcdPart(part) => format!("gcd-part {part}").into(),
            Head::Call(Uninterpreted::Declared(function)) => self.function(function).into(),
            Head::Call(Uninterpreted::DivByZero) => "div0".into(),
            Head::Call(Uninterpreted::ModByZero) => "mod0".into(),
            Head::Call(Uninterpreted::Foreign(Foreign::RealDiv, _)) => "real-div".into(),
            Head::Call(Uninterpreted::Foreign(Foreign::BitAnd, sort)) => {
                format!("bit-and {}", sorts.name(sort)).into()
            }
            Head::Call(Uninterpreted::Foreign(..)) => "floor".into(),
            Head::Call(Uninterpreted::Member(member, owner)) => match member {
                Member::Constant => format!("const {}", sorts.name(Sort::Other(owner))).into(),
                Member::Construct(constructor) => {
                    format!("construct {} {constructor}", sorts.name(Sort::Other(owner))).into()
                }
                Member::Field(constructor, field) => format!("field {constructor} {field}").into(),
                Member::Difference => "diff".into(),
                other => other.name(Sort::Other(owner), sorts).into(),
            },
        };
        self.node_numbers[id.index()] = self.nodes_written;
        self.count("(t", self.nodes_written.into());
        self.nodes_written += 1;
        self.text.extend([" ", &operator]);
        if node.head == Head::Zero && terms.is_object(node.poly(0)) {
            node.poly(0).terms().iter().rev().for_each(|term| self.node(term.0.vars()[0]));
        } else {
            for operand in &node.operands {
                match operand {
                    Operand::Prop(prop) => self.prop(*prop),
                    Operand::Number(number) => self.number(number),
                }
            }
            self.text += if node.head == Head::Zero { " 0" } else { "" };
        }
        self.text += ")\n";
    }
}
