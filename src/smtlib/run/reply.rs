//! The text of replies.

use crate::base::{Context, Stop};
use crate::num::Int;
use crate::solver::{Optimum, Solver};
use crate::term::{Function, Model, Sort, Uninterpreted, Value, quote_symbol, value_text};

pub enum Reply {
    Success,
    Unsupported,
    Text(String),
}

/// A string that clients can read: one line, with no double quote, backslash or control character.
pub fn message_literal(message: &str) -> String {
    let plain = |c: char| match c {
        '"' => '\'',
        '\\' => '/',
        _ if c.is_whitespace() => ' ',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    format!("\"{}\"", message.chars().map(plain).collect::<String>())
}

/// A list on one line.
pub fn list(items: impl IntoIterator<Item = String>) -> Reply {
    Reply::Text(format!("({})", items.into_iter().collect::<Vec<_>>().join(" ")))
}

/// The function's table as nested `ite`s over the parameters `x!0`, `x!1`, ...
fn table(
    model: &Model,
    head: Uninterpreted,
    parameters: &[Sort],
    result: Sort,
    cx: &Context,
) -> Result<String, Stop> {
    let show = |sort: Sort, number: &Int| value_text(&model.objects, sort, number.clone(), cx);
    let mut text = String::new();
    let mut closing = String::new();
    for (arguments, value) in model.tables.get(&head).into_iter().flatten() {
        let mut tests = Vec::new();
        for (place, (&sort, argument)) in parameters.iter().zip(arguments).enumerate() {
            tests.push(format!("(= x!{place} {})", show(sort, argument)?));
        }
        let condition = if tests.len() == 1 { tests.concat() } else { format!("(and {})", tests.join(" ")) };
        text += &format!("(ite {condition} {} ", show(result, value)?);
        closing.push(')');
    }
    let otherwise = if parameters.is_empty() { model.lookup(head, &[]) } else { model.default_of(head) };
    Ok(text + &show(result, &otherwise)? + &closing)
}

/// The model of the given functions. Division by zero is shown only if the model depends on it.
pub fn model(
    model: &Model,
    functions: impl Iterator<Item = Function>,
    solver: &Solver,
    refine_division: bool,
) -> Result<String, Stop> {
    let name = |sort: Sort| solver.terms().sorts.name(sort);
    let cx = &solver.evaluation_context();
    let mut text = String::from("(\n");
    for function in functions {
        let declaration = solver.declaration(function);
        // Its definition fixes a recursive function. Only a candidate may have to guess at one.
        let is_total = solver.terms().total_definition(function).is_some();
        if is_total || (declaration.is_recursive && !model.is_candidate) {
            continue;
        }
        let parameters: Vec<String> = declaration
            .parameters
            .iter()
            .enumerate()
            .map(|(i, sort)| format!("(x!{i} {})", name(*sort)))
            .collect();
        let body =
            table(model, Uninterpreted::Declared(function), &declaration.parameters, declaration.result, cx)?;
        text += &format!(
            "  (define-fun {} ({}) {} {body})\n",
            quote_symbol(&declaration.name),
            parameters.join(" "),
            name(declaration.result)
        );
    }
    for (head, name) in [(Uninterpreted::DivByZero, "div"), (Uninterpreted::ModByZero, "mod")] {
        let (signature, body) =
            ("((x!0 Int) (x!1 Int)) Int", table(model, head, &[Sort::Int], Sort::Int, cx)?);
        match (model.tables.contains_key(&head), refine_division) {
            (true, true) => {
                text +=
                    &format!("  (refine-fun {name} {signature} (ite (= x!1 0) {body} ({name} x!0 x!1)))\n")
            }
            (true, false) => text += &format!("  (define-fun {name}0 {signature} {body})\n"),
            _ => {}
        }
    }
    Ok(text + ")")
}

/// An optimum as Z3 writes it.
pub fn optimum(optimum: &Optimum, maximise: bool) -> String {
    let infinity = |positive: bool| if positive { "oo" } else { "(* (- 1) oo)" }.to_string();
    let end = |end: &Option<Int>, upper: bool| {
        end.clone().map_or_else(|| infinity(upper), |end| Value::Int(end).to_string())
    };
    match optimum {
        Optimum::Attained(value) => Value::Int(value.clone()).to_string(),
        Optimum::Unbounded => infinity(maximise),
        Optimum::Between(low, high) => format!("(interval {} {})", end(low, false), end(high, true)),
    }
}
