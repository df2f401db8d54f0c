"""The first oracle: each reply of a run is judged by Z3 and by what the manual promises."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from harness import sexp
from harness.process import Ended
from harness.sexp import Sexp

from . import terms
from .commands import CHECKS, OBJECTIVES, QUERIES, Command, Script, write_command
from .meaning import Check, checks_of, is_decided
from .peers import Problem
from .referee import VERDICTS
from .rig import Fault, Rig, breakdown
from .sorts import INT
from .terms import Kind, Term, formula
from .values import MAX_VALUE_DEPTH, Malformed, depth, read_model, read_pairs, read_value, text_of

LIMITS = re.compile("resourceout|memout|timeout|too deeply|too large|too long|limit|could not be proved")
OPPOSITE = {"sat": "unsat", "unsat": "sat"}

# An objective that is said to be unbounded must get past this number. Generated numbers and their products stay below.
FAR = 10**100


def dialogue(script: Script) -> str:
    """The script as the solver gets it: every command has a reply, and each check is followed by its reason."""
    lines = ["(set-option :print-success true)"]
    for command in script.commands:
        lines.append(write_command(command) + ("(get-info :reason-unknown)" if command.head in CHECKS else ""))
    return "\n".join(lines) + "\n"


@dataclass
class Replies:
    """The replies to a dialogue, by the positions of the commands."""

    to: list[Sexp]
    reasons: dict[int, str]

    @staticmethod
    def read(script: Script, ended: Ended) -> "Replies":
        pending = sexp.read(ended.output)[:0:-1]
        expected = len(script.commands) + sum(command.head in CHECKS for command in script.commands)
        if len(pending) != expected:
            raise Malformed(f"There are {len(pending)} replies to {expected} commands.")
        replies = Replies([], {})
        for position, command in enumerate(script.commands):
            replies.to.append(pending.pop())
            if command.head in CHECKS:
                replies.reasons[position] = text_of(pending.pop()[1:]).strip('()"')
        return replies

    def verdict(self, check: Check) -> str:
        return text_of(self.to[check.position])


def is_error(reply: Sexp) -> bool:
    return reply[:1] == ["error"]


def judge_replies(rig: Rig, script: Script) -> Iterator[Fault]:
    return judge_run(rig, script, rig.solve(dialogue(script), script.flags))


def judge_run(rig: Rig, script: Script, ended: Ended) -> Iterator[Fault]:
    if fault := breakdown("solver", ended):
        yield fault
        return
    try:
        replies = Replies.read(script, ended)
        for command, reply in zip(script.commands, replies.to, strict=True):
            if reply != "success" and command.head not in CHECKS + QUERIES and not may_be_refused(command, reply):
                yield Fault("error", f"The reply to {write_command(command)[:200]} is {text_of(reply)}.")
                return
        for check in checks_of(script):
            yield from Judge(rig, check, replies).faults()
    except Malformed as problem:
        yield Fault("malformed reply", str(problem))


def may_be_refused(command: Command, reply: Sexp) -> bool:
    """Only integers are promised as objectives."""
    return command.head in OBJECTIVES and command.terms[0].sort != INT and is_error(reply)


def better(objective: Command, bound: Term) -> Term:
    """The formula that the objective's value is better than the bound."""
    cost = objective.terms[0]
    less, greater = ("bvult", "bvugt") if cost.sort.family == "BitVec" else ("<", ">")
    return formula(less if objective.head == "minimize" else greater, cost, bound)


@dataclass
class Claim:
    """What the solver has said so far, which must be satisfiable."""

    problem: Problem
    kind: str  # Of the fault, if this is the first claim that is not satisfiable.
    detail: str
    counter: str


class Judge:
    """Judges the replies to one check and to the queries that follow it."""

    def __init__(self, rig: Rig, check: Check, replies: Replies) -> None:
        self.rig = rig
        self.check = check
        self.replies = replies
        self.problem = Problem(check.declarations, check.formulas())

    def fault(self, kind: str, detail: str) -> Fault:
        return Fault(kind, f"Check {self.check.number}: {detail}")

    def accuse(self, problem: Problem, verdict: str, kind: str, detail: str) -> Iterator[Fault]:
        return self.rig.accuse(problem, verdict, kind, self.fault(kind, detail).detail)

    def faults(self) -> Iterator[Fault]:
        verdict = self.replies.verdict(self.check)
        self.rig.tally["checks"] += 1
        if verdict == "unknown":
            yield from self.unknown()
        elif verdict not in VERDICTS:
            yield self.fault("error", f"the reply is {verdict}.")
        else:
            self.rig.tally[verdict] += 1
            yield from self.refusals(verdict)
            yield from self.sat() if verdict == "sat" else self.unsat()

    def unknown(self) -> Iterator[Fault]:
        reason = self.replies.reasons[self.check.position]
        if not reason or reason.startswith("error"):
            yield self.fault("unknown without a reason", "no reason is given.")
        elif LIMITS.search(reason):
            self.rig.tally["unknown at a limit"] += 1
        elif is_decided(self.check):
            yield self.fault("unknown in the decided ring", reason)
        else:
            self.rig.tally["unknown outside the decided ring"] += 1

    def queries(self, *heads: str) -> Iterator[tuple[Command, Sexp]]:
        """The queries with these heads that were answered, each with its reply."""
        for position, query in self.check.queries.items():
            if query.head in heads and not is_error(self.replies.to[position]):
                yield query, self.replies.to[position]

    def refusals(self, verdict: str) -> Iterator[Fault]:
        """A query that fits the verdict may be refused only at a limit, or for what lies outside the decided ring."""
        for position, query in self.check.queries.items():
            reply = self.replies.to[position]
            if is_error(reply) and query.head.startswith("get-unsat") == (verdict == "unsat"):
                is_honest = verdict == "sat" and not is_decided(self.check, query.terms)
                if is_honest or LIMITS.search(text_of(reply)):
                    self.rig.tally[f"{query.head} refused"] += 1
                else:
                    yield self.fault("error", f"the reply to {query.head} is {text_of(reply)}.")

    def unsat(self) -> Iterator[Fault]:
        truth = self.rig.referee.ask(self.problem)
        if truth == "sat":
            yield from self.accuse(self.problem, truth, "wrong unsat", "the right answer is sat.")
            return
        if truth == "unsat":
            self.rig.tally["unsat confirmed"] += 1
        for query, reply in self.queries("get-unsat-core", "get-unsat-assumptions"):
            core = Problem(self.check.declarations, self.core(query, reply))
            truth = self.rig.referee.ask(core)
            if truth == "sat":
                yield from self.accuse(core, truth, "wrong core", f"{text_of(reply)} is satisfiable.")
            elif truth == "unsat":
                self.rig.tally["cores confirmed"] += 1

    def core(self, query: Command, reply: Sexp) -> list[Term]:
        """The premises that the reply lists, and those that such a reply cannot list."""
        listed = {text_of(member) for member in reply}
        known = set()
        formulas = []
        for premise in self.check.premises:
            label = premise.name if query.head == "get-unsat-core" else None
            if premise.assumption:
                label = terms.write(premise.assumption)
            known.add(label)
            if label is None or label in listed:
                formulas.append(premise.formula)
        if isinstance(reply, str) or listed - known:
            raise Malformed(f"The core {text_of(reply)} lists what is no premise.")
        return formulas

    def sat(self) -> Iterator[Fault]:
        claims = [Claim(self.problem, "wrong sat", "the right answer is unsat.", "sat confirmed")]
        for _, reply in self.queries("get-model"):
            if depth(reply) > MAX_VALUE_DEPTH:
                self.rig.tally["models too deep to judge"] += 1
                continue
            model = Problem(read_model(reply, self.check.declarations), self.problem.formulas)
            claims.append(Claim(model, "wrong model", f"{text_of(reply)} is no model.", "models confirmed"))
        for query, reply in self.queries("get-value"):
            for term, value in zip(query.terms, read_pairs(reply, len(query.terms)), strict=True):
                if depth(value) > MAX_VALUE_DEPTH:
                    self.rig.tally["values too deep to judge"] += 1
                    continue
                problem = claims[-1].problem.plus(formula("=", term, read_value(value, term.sort, {})))
                detail = f"{terms.write(term)} cannot be {text_of(value)}, given the assertions and earlier replies."
                claims.append(Claim(problem, "wrong value", detail, "values confirmed"))
        for _, reply in self.queries("get-objectives"):
            yield from self.optima(reply, claims)
        yield from self.weigh(claims)

    def weigh(self, claims: list[Claim]) -> Iterator[Fault]:
        """Each claim implies those before it, so one question settles them all if the last is satisfiable."""
        ask = self.rig.referee.ask
        is_consistent = ask(claims[-1].problem) == "sat"
        for claim in claims:
            truth = "sat" if is_consistent else ask(claim.problem)
            if truth == "unsat":
                yield from self.accuse(claim.problem, truth, claim.kind, claim.detail)
                return
            if truth == "sat":
                self.rig.tally[claim.counter] += 1

    def optima(self, reply: Sexp, claims: list[Claim]) -> Iterator[Fault]:
        """No model is better, among the optima of earlier objectives. That the model attains each is a new claim."""
        accepted = [each for position, each in self.check.objectives.items() if not is_error(self.replies.to[position])]
        problem = self.problem
        for objective, value in zip(accepted, read_pairs(reply[1:], len(accepted)), strict=True):
            cost = objective.terms[0]
            said = f"({objective.head} {terms.write(cost)}) is said to give {text_of(value)}"
            is_maximum = objective.head == "maximize"
            if text_of(value) == ("oo" if is_maximum else "(* (- 1) oo)") and cost.sort.family != "BitVec":
                far = Term(Kind.LITERAL, str(FAR) if is_maximum else f"(- {FAR})", INT)
                yield from self.expect(problem.plus(better(objective, far)), "sat", f"{said}, but it is bounded.")
                continue
            optimum = read_value(value, cost.sort, {})
            yield from self.expect(problem.plus(better(objective, optimum)), "unsat", f"{said}, but there is better.")
            attained = formula("=", cost, optimum)
            problem = problem.plus(attained)
            detail = f"{said}, which the model does not attain."
            claims.append(Claim(claims[-1].problem.plus(attained), "wrong optimum", detail, "optima attained"))

    def expect(self, problem: Problem, verdict: str, detail: str) -> Iterator[Fault]:
        truth = self.rig.referee.ask(problem)
        if truth == verdict:
            self.rig.tally["optima confirmed"] += 1
        elif truth == OPPOSITE[verdict]:
            yield from self.accuse(problem, truth, "wrong optimum", detail)
