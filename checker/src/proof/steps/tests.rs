//! Each rule against brute force: random steps are tried, and the clause of one that is accepted must hold in all of
//! many small models. So must the equation of each term with its normal form.

use super::semantics::Model;
use super::*;
use crate::syntax::Reader;
use crate::term::node::Head;
use crate::term::sorts::Sort;
use fastrand::Rng;

const LIST: &str = "(declare-datatype List ((nil) (cons (head Bool) (tail List))))";
const OBJECTS: [&str; 3] = ["(Array Int Int)", "(Array Bool (_ BitVec 2))", "List"];
const MODELS: u64 = 40;

/// A refutation in the making, with the names of its terms by kind.
struct Draft {
    script: Script,
    refutation: Refutation,
    random: Rng,
    integers: Vec<String>,
    formulas: Vec<String>,
    objects: Vec<String>,
    all: Vec<String>,
}

impl Draft {
    /// `t0` and `t1` are variables, `t2` and `t3` integers, and `t4` is a real.
    fn new(seed: u64) -> Self {
        let mut script = Script::default();
        script.run(Reader::new(LIST).read(&mut Vec::new()).unwrap()).unwrap();
        let (refutation, random) = (Refutation::default(), Rng::with_seed(seed));
        let mut draft = Self {
            script,
            refutation,
            random,
            integers: vec![],
            formulas: vec![],
            objects: vec![],
            all: vec![],
        };
        ["Bool", "(_ BitVec 2)"].iter().for_each(|sort| _ = draft.term(&format!("variable {sort}")));
        for (number, sort) in ["Int", "Int", "Real", "Bool"].iter().chain(&OBJECTS).enumerate() {
            draft.take(&format!("(f{number} c{number} () {sort})")).unwrap();
            draft.term(&format!("f{number}"));
        }
        draft.take("(f7 f (Int) Int)").unwrap();
        draft.term(">= t2");
        (0..40).for_each(|_| _ = draft.random_term());
        draft
    }

    fn take(&mut self, line: &str) -> Outcome<()> {
        self.refutation.take(Reader::new(line).read(&mut Vec::new())?, &mut self.script)
    }

    fn term(&mut self, text: &str) -> Option<String> {
        let name = format!("t{}", self.all.len());
        self.take(&format!("({name} {text})")).ok()?;
        match &self.refutation.table.terms[self.all.len()].value {
            Value::Formula(_) => self.formulas.extend([name.clone(), format!("-{name}")]),
            Value::Number(poly) => match self.script.store.sort(poly) {
                Sort::Int => self.integers.push(name.clone()),
                Sort::Object(_) => self.objects.push(name.clone()),
                _ => {}
            },
        }
        self.all.push(name.clone());
        Some(name)
    }

    /// Replaces `N` by a number, `K` by a small index, `P` by a polynomial, `F` by a formula, `O` by an object, `T` by
    /// any term, `V` by a variable and `C` by a clause's number.
    fn fill(&mut self, pattern: &str) -> String {
        let mut word = |word: &str| {
            let count = self.refutation.clauses.len();
            let pool = match word {
                "N" => return self.random.i32(-3..=6).to_string(),
                "K" => return self.random.choice([0, 0, 0, 1, 1, 2, 2, 3, 4, 5, 6, 7]).unwrap().to_string(),
                "C" => return self.random.usize(..count).to_string(),
                "V" => return format!("t{}", self.random.u8(..2)),
                "P" => {
                    let shapes = [
                        "I",
                        "I",
                        "I",
                        "N",
                        "N",
                        "(+ N N I )",
                        "(+ N I N I )",
                        "(+ N N I I )",
                        "(/ 2 N N I )",
                        "(+ N N t4 )",
                    ];
                    let shape = self.random.choice(shapes).unwrap();
                    return self.fill(shape);
                }
                "I" => &self.integers,
                "F" => &self.formulas,
                "O" => &self.objects,
                "T" => &self.all,
                other => return other.into(),
            };
            self.random.choice(pool).unwrap().clone()
        };
        pattern.split(' ').map(&mut word).collect::<Vec<_>>().join(" ")
    }

    fn random_term(&mut self) -> Option<String> {
        let patterns = "and F F|and F F F|ite F F F|ite F P P|ite F 1 0|ite F O O|>= P|>= (+ -1 1 I )|= P P|= O O|distinct P P P|\
            distinct O O|exists V F|exists t0 t1 F|witness K F|alias P|quot P P|rem P P|gcd P P|gcd-part K P P|div0 P|real-div P P|\
            bit-and (_ BitVec 2) P P|select O P|store O P P|const (Array Int Int) P|const (Array Bool (_ BitVec 2)) P|diff O O|\
            default O|construct List 0|construct List 1 P O|field 1 K O|tag O|rank O|f7 P";
        let pattern = self.random.choice(patterns.split('|').collect::<Vec<_>>()).unwrap();
        let text = self.fill(pattern);
        self.term(&text)
    }

    /// The clause of a step, if it is accepted.
    fn step(&mut self, text: &str) -> Option<Clause> {
        let number = self.refutation.clauses.len().to_string();
        self.take(&format!("({number} {text})")).ok()?;
        Some(
            self.refutation
                .clauses
                .get(Reader::new(&number).read(&mut Vec::new()).unwrap())
                .unwrap()
                .to_vec(),
        )
    }

    fn model(&mut self, seed: u64) -> Model<'_> {
        Model { store: &mut self.script.store, seed, bound: Vec::new(), given: Vec::new() }
    }
}

/// Tries the steps that `make` writes, after any premises of its own. Some must be accepted, and some not.
fn is_sound(attempts: usize, mut make: impl FnMut(&mut Draft) -> String) {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in 0..150 {
        let mut draft = Draft::new(seed);
        for _ in 0..attempts {
            let text = make(&mut draft);
            let Some(clause) = draft.step(&text) else {
                rejected += 1;
                continue;
            };
            accepted += usize::from(!clause.contains(&Lit::TRUE));
            for model in 0..MODELS {
                assert!(
                    clause.iter().any(|&lit| draft.model(model).holds(lit)),
                    "seed {seed}, model {model}: {text}"
                );
            }
        }
    }
    assert!(accepted >= 15 && rejected > 0, "{accepted} accepted, {rejected} rejected");
}

macro_rules! patterns {
    ($($rule:ident: $attempts:literal of $($pattern:literal)or*;)*) => {$(
        #[test]
        fn $rule() {
            is_sound($attempts, |draft| {
                let pattern = draft.random.choice([$($pattern),*]).unwrap();
                draft.fill(pattern)
            });
        }
    )*};
}

patterns! {
    define: 300 of "define T K" or "define T K P";
    range: 20 of "range T K";
    congruence: 400 of "congruence T T";
    skolem: 60 of "skolem T";
    instance: 100 of "instance T P" or "instance T P P";
    replace: 20 of "replace F ( V P )" or "replace F ( V P T P )";
    product: 10 of "product P P" or "product T T";
    factor: 10 of "factor P P" or "factor T T";
    exact: 20 of "exact P P P" or "exact 2 t2 (/ 2 1 t2 )";
    coprime: 10 of "coprime P N" or "coprime t2 N";
    gap: 60 of "gap t2 t3 N N ( K )" or "gap P P N N ( 2 K )";
    enumerate: 60 of "enumerate ( F F F ) t2 N N t3 N N" or "enumerate ( F ) I N N";
}

#[test]
fn normal_forms_keep_their_meaning() {
    let seeds = if std::env::var_os("BEZOUT_THOROUGH").is_some() { 400 } else { 40 };
    for seed in 0..seeds {
        let mut draft = Draft::new(seed);
        for (number, term) in std::mem::take(&mut draft.refutation.table.terms).into_iter().enumerate() {
            for model in 0..MODELS {
                let mut own = draft.model(model);
                let expected = match (&term.head, &term.arguments[..]) {
                    (Head::Exists(_), [variables @ .., body]) => (0..8)
                        .map(|code| {
                            let values = [code % 2, code / 2]
                                .map(|value| own.value(&Value::Number(Poly::number(value))));
                            own.given = variables
                                .iter()
                                .map(|name| variable(name).unwrap())
                                .map(|id| {
                                    (id, values[usize::from(own.store.node_sort(id) != Sort::Bool)].clone())
                                })
                                .collect();

                            own.value(body)
                        })
                        .max()
                        .unwrap(),
                    (head, arguments) => own.apply(head, arguments),
                };
                assert_eq!(draft.model(model).value(&term.value), expected, "seed {seed}, t{number}");
            }
        }
    }
}

/// The third atom cancels the two others, up to a constant.
#[test]
fn sum() {
    is_sound(40, |draft| {
        let [x, y, m, n, shift] =
            ["I", if draft.random.bool() { "t4" } else { "I" }, "N", "N", "N"].map(|word| draft.fill(word));
        let [a, b] = [&m, &n].map(|factor| -factor.parse::<i32>().unwrap());
        let mut text = String::from("sum");
        for (factor, poly) in [
            (m, format!("(+ 1 {x})")),
            (n, format!("(+ 1 {y})")),
            ("1".into(), format!("(+ {shift} {a} {x} {b} {y})")),
        ] {
            let (is_equation, sign) = (draft.random.bool(), draft.random.choice(["", "", "-"]).unwrap());
            let poly = if sign == "-" && !is_equation { poly.replace("(+ 1 ", "(+ -1 ") } else { poly };
            let atom =
                draft.term(&if is_equation { format!("= {poly} 0") } else { format!(">= {poly}") }).unwrap();
            text += &format!(" {factor} {sign}{atom}");
        }
        text
    });
}

/// The premises are axioms, so they hold in every model.
fn with_premises(pattern: &'static str) -> impl FnMut(&mut Draft) -> String {
    move |draft| {
        while draft.refutation.clauses.len() < 8 {
            let premise = draft.fill("define F K").replace(" -t", " t");
            draft.step(&premise).or_else(|| draft.step("product t0 t1"));
        }
        draft.fill(pattern)
    }
}

#[test]
fn propagate() {
    is_sound(100, with_premises("propagate ( F F F ) C C C C C"));
}

#[test]
fn substitute() {
    is_sound(10, with_premises("substitute C ( V P )"));
    is_sound(40, with_premises("substitute C ( I P V P )"));
}

#[test]
fn prime() {
    let factors =
        |n: u64| (2..=n).filter(|q| n.is_multiple_of(*q) && (2..*q).all(|d| q % d != 0)).collect::<Vec<_>>();
    let (mut draft, mut accepted) = (Draft::new(0), 0);
    for n in (2..2000).flat_map(|n| [n; 4]) {
        let mut candidates = factors(n - 1);
        candidates.push(draft.random.u64(1..9));
        candidates.retain(|_| draft.random.u8(..4) > 0);
        let pairs: String = candidates.iter().map(|q| format!("{q} {} ", draft.random.u64(..n))).collect();
        if draft.step(&format!("prime {n} ({pairs})")).is_some() {
            assert_eq!(factors(n), [n], "{pairs}");
            accepted += 1;
        }
    }
    assert!(accepted > 50, "{accepted}");
}

#[test]
fn assume() {
    is_sound(1, |draft| {
        // The assertion that stays holds in every model, and the one that is popped does not.
        let lower = draft.random.i32(-1..6);
        let mut reader = Reader::new(
            "(push 1) (declare-const c0 Int) (assert (> c0 0)) (pop 1) (push 1) (declare-const c0 Int) (assert (> c0 (- 5)))",
        );
        while reader.peek().is_some() {
            draft.script.run(reader.read(&mut Vec::new()).unwrap()).unwrap();
        }
        format!("assume {}", draft.term(&format!(">= (+ {lower} 1 t2)")).unwrap())
    });
}
