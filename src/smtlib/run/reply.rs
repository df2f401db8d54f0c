//! The text of replies: messages, lists, models and optima. `queries.rs` builds its answers from these.
//!
//! A model has a table of rows for each function, and a default for all other arguments. With the row `1 ↦ 5` and the
//! default 0, it is printed as `(define-fun f ((x!0 Int)) Int (ite (= x!0 1) 5 0))`.

use crate::base::{Context, Stop};
use crate::num::Int;
use crate::solver::{Optimum, Solver};
use crate::term::{Declaration, Function, Model, Sort, Uninterpreted, Value, quote_symbol, value_text};

/// What a command answers. `Success` is printed only under `:print-success`.
pub enum Reply {
    Success,
    Unsupported,
    Text(String),
}

/// A way along the integers: the one in which an objective is optimised, or in which an interval has no end.
#[derive(Clone, Copy, Debug)]
pub enum Direction {
    Down,
    Up,
}

/// `message` as a string literal that any client can read: one line, with no double quote, backslash or control
/// character inside it.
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

/// The body of the function `head` in a model: an `ite` over the parameters `x!0`, `x!1`, ... for each row of its
/// table, around its default. For a constant, this is just its value.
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

/// The reply to `get-model`, with a `define-fun` for each of `functions` whose values the model chooses.
///
/// SMT-LIB leaves division by zero open, so a model may choose that too. If it has a table for that, this is shown as
/// Z3's `div0` and `mod0`, or under `refine_division` as SMT-COMP's `refine-fun`.
pub fn model(
    model: &Model,
    functions: impl Iterator<Item = Function>,
    solver: &Solver,
    refine_division: bool,
) -> Result<String, Stop> {
    let sorts = &solver.terms().sorts;
    let cx = &solver.evaluation_context();
    let mut text = String::from("(\n");
    for function in functions {
        let Declaration { name, parameters, result, is_recursive } = solver.declaration(function);
        // A recursive function is fixed by its definition, and is left out. The exception is one that may not
        // terminate, in a *candidate* (values that are not known to satisfy the assertions). Its table then shows the
        // search's guess.
        let is_total = solver.terms().total_definition(function).is_some();
        if is_total || (*is_recursive && !model.is_candidate) {
            continue;
        }
        let sorted: Vec<String> = parameters
            .iter()
            .enumerate()
            .map(|(place, &sort)| format!("(x!{place} {})", sorts.name(sort)))
            .collect();
        let signature = format!("({}) {}", sorted.join(" "), sorts.name(*result));
        let body = table(model, Uninterpreted::Declared(function), parameters, *result, cx)?;
        text += &format!("  (define-fun {} {signature} {body})\n", quote_symbol(name));
    }
    for (head, name) in [(Uninterpreted::DivByZero, "div"), (Uninterpreted::ModByZero, "mod")] {
        let signature = "((x!0 Int) (x!1 Int)) Int";
        let body = table(model, head, &[Sort::Int], Sort::Int, cx)?;
        if !model.tables.contains_key(&head) {
            continue;
        }
        if refine_division {
            text += &format!("  (refine-fun {name} {signature} (ite (= x!1 0) {body} ({name} x!0 x!1)))\n");
        } else {
            text += &format!("  (define-fun {name}0 {signature} {body})\n");
        }
    }
    Ok(text + ")")
}

/// The optimum of an objective that is optimised in this direction, as Z3 writes it.
pub fn optimum(optimum: &Optimum, direction: Direction) -> String {
    match optimum {
        Optimum::Attained(value) => bound(Some(value), direction),
        Optimum::Unbounded => bound(None, direction),
        Optimum::Between(low, high) => {
            format!(
                "(interval {} {})",
                bound(low.as_ref(), Direction::Down),
                bound(high.as_ref(), Direction::Up)
            )
        }
    }
}

/// A number, or if there is none, the infinity in this direction.
fn bound(value: Option<&Int>, direction: Direction) -> String {
    match (value, direction) {
        (Some(value), _) => Value::Int(value.clone()).to_string(),
        (None, Direction::Down) => "(* (- 1) oo)".into(),
        (None, Direction::Up) => "oo".into(),
    }
}
