use super::eliminate::quantify;
use super::pattern::{Argument, Pattern, PatternCall};
use super::triggers::choose_triggers;
use crate::base::{Choices, Context, property};
use crate::graph::{Form, Formula, Rewriter};
use crate::num::{Int, grid};
use crate::term::{Function, Sort, Uninterpreted};
use crate::tests::verdict;

/// An equation, an inequality, a range or a disjunction that constrains `k`.
fn random_conjunct(k: &Form, constants: &[Form], rewriter: &mut Rewriter, random: &mut Choices) -> Formula {
    let t = random.small_combination(constants);
    let multiple = k * &Int::from(random.pick(&[1, -1, 2, -2, 3]));
    match random.below(6) {
        0 => rewriter.zero(multiple - &t),
        1 => {
            let product = rewriter.product(constants[0].clone(), k.clone());
            rewriter.zero(product - &t)
        }
        2 => {
            let from_below = rewriter.non_negative(k.clone() - random.range(-3, 0));
            let from_above = !rewriter.non_negative(k.clone() - random.range(1, 3));
            rewriter.graph.and([from_below, from_above])
        }
        3 => {
            let options = [rewriter.zero(multiple - &t), rewriter.zero(k - &constants[1])];
            rewriter.graph.or(options)
        }
        4 => !rewriter.zero(multiple - &t),
        _ => rewriter.non_negative(multiple - &t),
    }
}

#[test]
fn elimination_agrees_with_enumeration() {
    let cx = Context::default();
    let mut eliminated = 0;
    let cases = property(200, |random| {
        let mut rewriter = Rewriter::default();
        let constants = rewriter.graph.first_integers::<2>();
        let k = rewriter.graph.numbered_variable(2, Sort::Int);
        let conjuncts: Vec<Formula> = (0..=random.below(3))
            .map(|_| random_conjunct(&Form::var(k), &constants, &mut rewriter, random))
            .collect();
        let body = rewriter.graph.and(conjuncts);
        let result = quantify(&mut rewriter, vec![k], body, &cx).unwrap().formula;
        let graph = &rewriter.graph;
        assert!(graph.is_ground(result.node()));
        if graph.is_quantified(result.node()) {
            return;
        }
        eliminated += 1;
        for point in grid(2, -2, 2) {
            let at = |k: i64| graph.valuation(&[point[0].clone(), point[1].clone(), k.into()]);
            // On this grid `abs(t) <= 11`, so no conjunct changes its truth beyond 12.
            let has_witness = (-12..=12).any(|k| at(k).holds(body));
            assert_eq!(at(0).holds(result), has_witness, "at {point:?}");
        }
    });
    assert!(eliminated > cases / 2, "{eliminated} of {cases}");
}

/// Functions 0 and 1 are the variables, and the others are applied to them.
const NAMES: [&str; 5] = ["x", "y", "f", "g", "h"];

fn call<const N: usize>(name: &str, arguments: [&Form; N], rewriter: &mut Rewriter) -> Form {
    let function = Function::new(NAMES.iter().position(|&known| known == name).unwrap());
    rewriter.graph.declare(function, Sort::Int);
    rewriter.graph.call(Uninterpreted::Declared(function), arguments.map(Form::clone))
}

/// The calls of `pattern`, with `*` for a nested call and `_` for an argument that matches anything.
fn pattern_text(pattern: &Pattern) -> String {
    let argument_text = |argument: &Argument| match argument {
        Argument::Variable { slot, offset } if offset.is_zero() => NAMES[slot.index()].to_owned(),
        Argument::Variable { slot, offset } => format!("{} + {}", NAMES[slot.index()], offset.constant),
        Argument::Ground(form) => form.constant.to_string(),
        Argument::Nested => "*".to_owned(),
        Argument::Any => "_".to_owned(),
    };
    let call_text = |call: &PatternCall| {
        let Uninterpreted::Declared(function) = call.head else { unreachable!("all heads are declared") };
        let arguments: Vec<String> = call.arguments.iter().map(argument_text).collect();
        format!("{}({})", NAMES[function.index()], arguments.join(", "))
    };
    pattern.iter().map(call_text).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_inferred_patterns_are_the_innermost_calls_with_all_variables() {
    let rewriter = &mut Rewriter::default();
    let variables = [0, 1].map(|index| rewriter.graph.numbered_variable(index, Sort::Int));
    let [x, y] = variables.map(Form::var);
    let f_x = call("f", [&x], rewriter);
    let g_x = call("g", [&x], rewriter);
    let g_y = call("g", [&y], rewriter);
    let f_g_x = call("f", [&g_x], rewriter);
    let f_next = call("f", [&(x.clone() + &Int::ONE)], rewriter);
    let f_double = call("f", [&(x.clone() + &x)], rewriter);
    let h_f_x_y = call("h", [&f_x, &y], rewriter);
    let h_x_7 = call("h", [&x, &Form::number(7)], rewriter);
    // The patterns of `forall x y. left != right`.
    let mut patterns = |left: &Form, right: &Form| -> Vec<String> {
        let body = rewriter.zero(left - right);
        let quantifier = rewriter.exists(variables.to_vec(), body).node();
        let triggers = choose_triggers(&rewriter.graph, quantifier, &Context::default()).unwrap();
        triggers.patterns.iter().map(pattern_text).collect()
    };
    assert_eq!(patterns(&f_g_x, &x), ["g(x)"]);
    assert_eq!(patterns(&f_x, &h_x_7), ["f(x)", "h(x, 7)"]);
    assert_eq!(patterns(&h_f_x_y, &g_y), ["h(*, y) f(x)"]);
    // No one call has both variables, so two make a multi-pattern.
    assert_eq!(patterns(&f_x, &g_y), ["f(x) g(y)"]);
    // An offset is a last resort, and other arithmetic gives the variable no value.
    assert_eq!(patterns(&f_next, &g_x), ["g(x)"]);
    assert_eq!(patterns(&f_next, &x), ["f(x + 1)"]);
    assert!(patterns(&f_double, &x).is_empty());
}

#[test]
fn patterns_match_modulo_equality() {
    let declarations = "(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-const c U)
        (declare-fun f (U) U) (declare-fun g (U) U) (declare-fun h (U) U) (declare-fun r (U U) Bool)";
    // No term `f(g(b))` is written, and the two atoms of `r` have no argument in common.
    let nested = "(assert (forall ((x U)) (! (= (f (g x)) x) :pattern ((f (g x))))))
        (assert (distinct (f (h a)) b))";
    let joined = "(assert (forall ((x U) (y U) (z U))
            (! (=> (r x y) (r y z) (r x z)) :pattern ((r x y) (r y z)))))
        (assert (and (r a (h a)) (r (g b) c) (not (r a c))))";
    for facts in [nested, joined] {
        assert_eq!(verdict(&format!("{declarations} {facts} (assert (= (h a) (g b)))")), "unsat");
    }
    // Without the equation there is a model, though instances alone need not show that.
    for facts in [nested, joined] {
        let reply = verdict(&format!("{declarations} {facts} (assert (distinct (h a) (g b)))"));
        assert!(reply == "sat" || reply == "unknown", "{reply}");
    }
}
