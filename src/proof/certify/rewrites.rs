//! Proves that a *subject* is equivalent to its *image*: a term of the user's to its translation into the graph, or a
//! node to what a *pass*, one run of a substitution, made of it. `certifier.rs` calls this for each such claim that is
//! used.
//!
//! Each proof takes for granted that the children are equivalent to their images. Those claims are *pending* proof
//! steps, which are proved in their turn. If a pass turns `p and q` into `q` because it made `p` true, the proof has to
//! show only that `true and q` is `q`. So it has one application of the rewriter to account for, and a few axioms are
//! usually enough.
//!
//! Most of this file writes the prover's [`Plan`]. Its *hints* are the steps to start from. Its *boundary* has the
//! nodes at which the prover stops bringing in axioms, unless it fails without them.

use super::draft::{Direction, GcdRewriteId, Subject, Task};
use super::eliminations::Elimination;
use super::evidence::Evidence;
use super::statements::Statements;
use crate::base::{Set, Stop};
use crate::graph::record::{Adoption, PassId, PassKind};
use crate::graph::{Expr, Form, Formula, NodeId, View};
use crate::num::Int;
use crate::proof::calculus::{Head, Number, Operand, ProofPoly, Prop, StepId};
use crate::proof::prove::{Multiple, Plan};
use crate::proof::tuning::STRUCTURAL;
use crate::term::{Foreign, Kind, Op, Term, Uninterpreted};

/// Proves the `goal` of a [`Task::Equivalence`]. Gives `None` if the prover fails.
pub fn prove_equivalence(
    statements: &mut Statements,
    subject: Subject,
    direction: Direction,
    goal: &[Prop],
) -> Result<Option<StepId>, Stop> {
    // The prover unfolds all that is above the boundary only if there is one. `true` sees to that, even for a subject
    // with no children.
    let mut plan = Plan { boundary: Set::from_iter([Prop::TRUE.node()]), ..Plan::default() };
    let Evidence { terms, graph, .. } = statements.evidence();
    match subject {
        Subject::Term(term) if matches!(terms.kind(term), Kind::Quantified(_)) => {
            return Elimination::new(statements, term).prove_equivalence(direction);
        }
        Subject::Term(term) => plan_translation(statements, term, &mut plan),
        Subject::Node(pass, node) => {
            for child in graph.children(node) {
                statements.grant(Subject::Node(pass, child), &mut plan);
            }
            if let View::Exists(_) = graph.view(node) {
                return prove_quantifiers_alike(statements, subject, direction, plan);
            }
            plan_image(statements, pass, node, &mut plan);
        }
    }
    statements.draft().prover.prove(goal, &plan, STRUCTURAL)
}

/// The nearest terms below `term` that had been translated before it. They need not be its arguments, since a nested
/// sum or conjunction is translated in one go, and its inner parts get no translation of their own.
fn translated_operands(term: Term, Evidence { terms, translator, .. }: Evidence) -> Vec<Term> {
    let mut found = Vec::new();
    let mut seen = Set::default();
    let mut stack = terms.arguments(term).to_vec();
    while let Some(next) = stack.pop() {
        if !seen.insert(next) {
            continue;
        }
        if translator.precedes(next, term) {
            found.push(next);
        } else {
            stack.extend(terms.arguments(next));
        }
    }
    found
}

/// Adds to `plan` what it takes to show that `term` is equivalent to its translation.
fn plan_translation(statements: &mut Statements, term: Term, plan: &mut Plan) {
    let evidence @ Evidence { terms, translator, .. } = statements.evidence();
    for operand in translated_operands(term, evidence) {
        statements.grant(Subject::Term(operand), plan);
    }
    if let (Kind::Op(Op::Gcd), &[a, b]) = (terms.kind(term), terms.arguments(term))
        && let (Some(Expr::Int(a)), Some(Expr::Int(b))) = (translator.recall(a), translator.recall(b))
    {
        grant_gcd_rewrites(statements, [a.clone(), b.clone()], plan);
    } else if let Kind::Op(Op::Mul) | Kind::Foreign(Foreign::RealMul) = terms.kind(term) {
        let mut factors = Vec::new();
        for &operand in terms.arguments(term) {
            let before = statements.original(operand).number().clone();
            // A numeral is folded into a coefficient, and has no translation of its own.
            let part = translator
                .recall(operand)
                .map(|_| Part { coefficient: Int::ONE, subject: Subject::Term(operand) });
            factors.push(Factor { before, parts: Vec::from_iter(part) });
        }
        multiply_out(statements, factors, plan);
    }
}

/// Adds to `plan` what it takes, besides the equivalences of the children, to show that `node` is equivalent to its
/// image in `pass`.
fn plan_image(statements: &mut Statements, pass: PassId, node: NodeId, plan: &mut Plan) {
    let Evidence { graph, record, solved, .. } = statements.evidence();
    let mut facts: &[Formula] = &[];
    match (&record.pass(pass).kind, graph.view(node)) {
        (_, View::Product { .. } | View::Call { head: Uninterpreted::Foreign(Foreign::RealMul, _), .. }) => {
            let mut factors = Vec::new();
            for form in graph.forms_of(node) {
                let own = Operand::Number(statements.meanings.number(form));
                let part = |(term, a): &(NodeId, Int)| Part {
                    coefficient: a.clone(),
                    subject: Subject::Node(pass, *term),
                };
                let before = statements.with_values(&own, pass).number().clone();
                factors.push(Factor { before, parts: form.terms().iter().map(part).collect() });
            }
            multiply_out(statements, factors, plan);
        }
        (_, View::Gcd { left, right }) => {
            let image = |term| {
                record
                    .pass(pass)
                    .images
                    .get(&term)
                    .map_or_else(|| Form::var(term), |image| image.form().clone())
            };
            grant_gcd_rewrites(statements, [left.compose(image), right.compose(image)], plan);
        }
        // The pass may have decided this atom by the signs that the facts `sources` assert.
        (PassKind::Signs(sources), View::Zero(_) | View::NonNegative(_)) => facts = sources,
        (PassKind::Definitions, _) if let Some(definition) = solved.get(node) => {
            facts = plan_definition(statements, pass, node, definition, plan);
        }
        _ => {}
    }
    plan.hints.extend(facts.iter().map(|&fact| statements.fact(fact)));
}

/// Plans the proof that `constant`, which preprocessing has solved for, equals its image in `pass`. Gives the facts
/// that the proof needs.
///
/// From the fact `x = y + 1`, preprocessing makes `y + 1` the *proposal* for `x`. The pass that *adopts* it replaces
/// the other solved constants in it, which gives the `definition`.
fn plan_definition<'a>(
    statements: &mut Statements<'a>,
    pass: PassId,
    constant: NodeId,
    definition: &Expr,
    plan: &mut Plan,
) -> &'a [Formula] {
    let Adoption { pass: adopting_pass, proposal, sources } = statements.evidence().record.adoption(constant);
    if *adopting_pass != pass {
        // An earlier pass has shown the constant equal to its definition, and this one has rewritten that.
        for part in definition.nodes() {
            statements.grant(Subject::Node(pass, part), plan);
        }
        statements.grant(Subject::Node(*adopting_pass, constant), plan);
        return &[];
    }
    for part in proposal.nodes() {
        statements.grant(Subject::Node(pass, part), plan);
    }
    // A number that was proposed from several facts is an `ite`, as `ite(c, a, b)` is from `c => x = a` and
    // `not c => x = b`. The prover has to look inside it to use those facts, so it gets no boundary.
    if matches!(proposal, Expr::Int(_)) && sources.len() != 1 {
        plan.boundary.clear();
    }
    sources
}

/// Lets `plan` take for granted each rewriting that the gcd of `operands` went through. The rewriter simplifies the
/// operands again and again, as Euclid's algorithm does, and each round becomes a pending step of its own.
fn grant_gcd_rewrites(statements: &mut Statements, mut operands: [Form; 2], plan: &mut Plan) {
    while let Some(simpler) = statements.evidence().record.gcd_rewrite(&operands) {
        let before = operands.each_ref().map(|form| statements.meanings.number(form));
        let after = simpler.each_ref().map(|form| statements.meanings.number(form));
        let store = statements.store();
        let gcd_before = store.apply(Head::Gcd, &before.each_ref());
        let gcd_after = store.apply(Head::Gcd, &after.each_ref());
        let equation = store.equal(&gcd_before, &gcd_after);
        plan.boundary.extend(
            gcd_before.as_node().into_iter().chain(after.iter().flat_map(|number| number.poly.vars())),
        );
        let task = Task::GcdRewrite(statements.gcd_rewrites.push(after));
        plan.hints.push(statements.draft().state(task, [equation]));
        operands = simpler.clone();
    }
}

/// Proves the `goal` of a [`Task::GcdRewrite`]. The terms in the simpler operands are the boundary, since the rule
/// holds whatever they are.
pub fn prove_gcd_rewrite(
    statements: &mut Statements,
    rewrite: GcdRewriteId,
    goal: &[Prop],
) -> Result<Option<StepId>, Stop> {
    let boundary = statements.gcd_rewrites[rewrite].iter().flat_map(|operand| operand.poly.vars()).collect();
    statements.draft().prover.prove(goal, &Plan { boundary, ..Plan::default() }, STRUCTURAL)
}

/// The summand `coefficient * subject` of a factor.
struct Part {
    coefficient: Int,
    subject: Subject,
}

/// A factor of a product.
struct Factor {
    /// The factor before any summand has been replaced by its image.
    before: Number,
    /// The summands that are to be replaced.
    parts: Vec<Part>,
}

/// Lets `plan` change a product one factor at a time. If `x = x'`, then `x*y = x'*y` is that equation times `y`, and
/// linear arithmetic can use it as such.
fn multiply_out(statements: &mut Statements, factors: Vec<Factor>, plan: &mut Plan) {
    // The factors before `position` have been replaced by their images, and the later ones have not.
    let mut current: Vec<Number> = factors.iter().map(|factor| factor.before.clone()).collect();
    for (position, factor) in factors.into_iter().enumerate() {
        let mut others = Number::of(1);
        for other in current[..position].iter().chain(&current[position + 1..]) {
            others = statements.store().times(&others, other);
        }
        for Part { coefficient, subject } in factor.parts {
            let equivalence = statements.equivalence(subject);
            for &step in &equivalence.steps {
                let equations = statements.steps()[step].clause.iter();
                plan.multiples
                    .extend(equations.map(|&equation| Multiple { equation, factor: others.poly.clone() }));
            }
            current[position] = Number::sum([
                (Int::ONE, &current[position]),
                (-&coefficient, equivalence.before.number()),
                (coefficient, equivalence.after.number()),
            ]);
        }
    }
    if let [a, b] = &current[..] {
        add_rule_of_signs(statements, &a.poly, &b.poly, plan);
    }
}

/// If `a * b` is a product of reals with no constant factor, adds the steps that give its sign from the signs of `a`
/// and `b`. The translation of such a product builds that sign in, so its proof needs them.
fn add_rule_of_signs(statements: &mut Statements, a: &ProofPoly, b: &ProofPoly, plan: &mut Plan) {
    let steps = statements.steps();
    if a.degree() == 0 || b.degree() == 0 || !(steps.terms.is_real(a) || steps.terms.is_real(b)) {
        return;
    }
    plan.hints.push(steps.factor([a, b]));
    for signed_a in [a, &-a] {
        for signed_b in [b, &-b] {
            plan.hints.push(steps.product([signed_a, signed_b]));
        }
    }
}

/// Proves that the existential `subject` implies its image in a pass, or the converse. `plan` has the equivalence of
/// the bodies.
fn prove_quantifiers_alike(
    statements: &mut Statements,
    subject: Subject,
    direction: Direction,
    mut plan: Plan,
) -> Result<Option<StepId>, Stop> {
    let equivalence = statements.equivalence(subject);
    let (premise, conclusion) = match direction {
        Direction::Forward => (equivalence.before.prop(), equivalence.after.prop()),
        Direction::Backward => (equivalence.after.prop(), equivalence.before.prop()),
    };
    let prover = &mut statements.draft().prover;
    // Each side that is a quantifier gets the step `body => exists x. body`.
    plan.hints.extend(prover.steps.introduce(premise));
    plan.hints.extend(prover.steps.introduce(conclusion));
    // The image need not be a quantifier any more.
    if !premise.is_positive() || prover.steps.terms.head(premise.node()) != Head::Exists {
        return prover.prove(&[!premise, conclusion], &plan, STRUCTURAL);
    }
    // The conclusion follows from the body for any `x`, and so from `exists x. body`.
    let body = prover.steps.terms.body(premise.node());
    let Some(step) = prover.prove(&[!body, conclusion], &plan, STRUCTURAL)? else { return Ok(None) };
    Ok(Some(prover.steps.generalise(step, premise.node(), &[conclusion])))
}
