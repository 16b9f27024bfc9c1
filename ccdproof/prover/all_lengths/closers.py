"""Closes a goal over folds without an induction: by rewriting it, and with lemmas about its folds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from ccdproof.core.terms import FALSE, TRUE, Op, Term
from ccdproof.core.walk import conjuncts, contains, is_comparison
from ccdproof.encoding.encoder import Encoder
from ccdproof.kernel import logic
from ccdproof.kernel.induction import closing, elements, expectation, families, folds
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.prover.all_lengths import guesses
from ccdproof.prover.all_lengths.arguments import Argument, Strategy, finished, first, joined
from ccdproof.prover.all_lengths.guesses import Invariant
from ccdproof.prover.all_lengths.laws import Laws
from ccdproof.prover.goals.decide import GLANCE, Decider
from ccdproof.prover.goals.decisions import Decision, Purpose

BY_OUTCOMES = "outcome by outcome, where a vote is a count; a probability is the mean of that"
_BY_INVARIANT = "lemma, by induction: a relation between folds that holds of each element, and that the folds keep"
_BY_NAMING = "compound events treated as plain ones"
_MOST_NAMED = 3
_SECONDS_TO_REWRITE = 0.006
_Guess = Callable[[Sequence[Term]], Iterable[Invariant]]


class Closer:
    """`shows` labels the queries, for the evidence, and `rounds` says how long each may take."""

    def __init__(self, encoder: Encoder) -> None:
        self._encoder = encoder
        self._decider = Decider(encoder)
        self.laws = Laws()
        self.shows = ""
        self.rounds = GLANCE
        self._solved: dict[tuple[object, ...], Argument | None] = {}
        self._invariants: dict[tuple[object, ...], Argument | None] = {}

    def prepared(self, goal: Goal, then: Strategy, named: tuple[Term, ...] = ()) -> Argument | None:
        """Tidies the goal, and gives names to the compound events that it assumes independent."""

        def go_on(tidy: Goal) -> Argument | None:
            if FALSE in tidy.hypotheses or tidy.claim is TRUE or tidy.claim in tidy.hypotheses:
                return Argument(logic.by_contradiction(self._encoder, tidy))
            claim = next((x for x in tidy.hypotheses if families.can_be_named(x) and x not in named), None)
            if claim is None or len(named) == _MOST_NAMED:
                return then(tidy)
            step = families.by_naming(self._encoder, tidy, claim)
            return finished(step, lambda premise: self.prepared(premise, then, (*named, claim)), _BY_NAMING)

        self._encoder.session.spend(_SECONDS_TO_REWRITE)
        return finished(closing.by_tidying(self._encoder, goal), go_on)

    def quickly(self, goal: Goal) -> Argument | None:
        return self._rewritten(goal, self._solve)

    def with_equal_folds(self, goal: Goal) -> Argument | None:
        """Cheaper than all the lemmas, and all that most identities need."""
        return self._rewritten(goal, lambda rewritten: self._with_invariants(rewritten, (guesses.equalities,)))

    def with_lemmas(self, goal: Goal) -> Argument | None:
        def by_invariants(rewritten: Goal) -> Argument | None:
            return self._with_invariants(rewritten, (guesses.equalities, guesses.bounds, guesses.orders))

        return (
            self._rewritten(goal, by_invariants)
            or self.by_outcomes(goal, self.plainly, with_weights=True)
            or self._with_means(goal, by_invariants)
        )

    def _rewritten(self, goal: Goal, then: Strategy) -> Argument | None:
        """Tries the strategy on each distinct way of rewriting the goal."""
        tried = set()
        self._encoder.session.spend(_SECONDS_TO_REWRITE)
        for steps, laws in self._rewritings(goal):
            if (rewritten := steps[-1].premises[0]) not in tried:
                tried.add(rewritten)
                if argument := then(rewritten):
                    for step in reversed(steps):
                        argument = joined(step, [argument])
                    return argument._replace(remarks=(*laws, *argument.remarks))
        return None

    def _rewritings(self, goal: Goal) -> Iterator[tuple[list[Proof], list[str]]]:
        """Chains of steps, each with one premise, and the laws that they use."""
        distribute = partial(closing.by_distributing, self._encoder, observer=self.laws)
        self.laws.used.clear()
        factored = closing.by_factoring(self._encoder, goal, self.laws)
        by_factoring = dict(self.laws.used)
        for start, products_too in (([factored], False), ([factored], True), ([], False)):
            self.laws.used = dict(by_factoring) if start else {}
            last = distribute(factored.premises[0] if start else goal, products_too=products_too)
            yield [*start, last], [f"a law of the kernel: {law}" for law in self.laws.used]

    def _solve(self, goal: Goal) -> Argument | None:
        """First without the facts about lists and integers, which most goals do not need."""
        plain = closing.by_forgetting_folds(self._encoder, goal, with_facts=False)
        if argument := self._by_z3(goal, plain, with_facts=False):
            return argument
        informed = closing.by_forgetting_folds(self._encoder, goal, with_facts=True)
        is_different = len(informed.premises[0].hypotheses) > len(plain.premises[0].hypotheses)
        return self._by_z3(goal, informed, with_facts=True) if is_different else None

    def _by_z3(self, goal: Goal, step: Proof, *, with_facts: bool) -> Argument | None:
        key = (goal, with_facts, self.rounds)
        if key not in self._solved:
            decision: Decision[None] = self._decider.decide(step.premises[0], Purpose(self.shows), self.rounds, None)
            endings = tuple(f"with each distinct fold as one variable, {method}" for method in decision.methods[-1:])
            self._solved[key] = Argument(step.given([decision.proof]), (), endings) if decision.proof else None
        return self._solved[key]

    def _given(self, goal: Goal, lemmas: list[Argument], then: Strategy) -> Argument | None:
        """Each lemma was proved from the goal's own hypotheses."""
        step = logic.by_lemmas(self._encoder, goal, [lemma.proof.goal.claim for lemma in lemmas])
        argument = then(step.premises[0])
        return argument and joined(step, [*lemmas, argument])

    def _with_invariants(self, goal: Goal, guessers: Sequence[_Guess], terms: Sequence[Term] = ()) -> Argument | None:
        """Lemmas of one kind after another are added, until the goal follows."""
        lemmas: list[Argument] = []
        for guess in guessers:
            if found := self._invariants_among(goal, guess(terms or goal.terms)):
                lemmas += found
                if argument := self._given(goal, lemmas, self._solve):
                    return argument
        return None

    def _invariants_among(self, goal: Goal, guessed: Iterable[Invariant]) -> list[Argument]:
        found = (first(self._invariant(goal, related, relation) for relation in row) for related, row in guessed)
        return list(filter(None, found))

    def _invariant(self, goal: Goal, related: tuple[Term, ...], relation: Term) -> Argument | None:
        hypotheses = tuple(filter(_bears_on_elements, conjuncts(goal.hypotheses)))
        key = (hypotheses, goal.families, related, relation, self.rounds)
        if key not in self._invariants:
            step = elements.by_invariant(self._encoder, goal._replace(hypotheses=hypotheses), related, relation)
            kept, for_each, for_none = step.premises
            ways = {kept: self._solve, for_each: self._of_an_element, for_none: self.plainly}
            self._invariants[key] = finished(step, lambda premise: ways[premise](premise), _BY_INVARIANT)
        if (argument := self._invariants[key]) is None:
            return None
        claim = argument.proof.goal.claim
        return joined(logic.by_weakening(self._encoder, goal._replace(claim=claim), _bears_on_elements), [argument])

    def plainly(self, goal: Goal) -> Argument | None:
        return self.prepared(goal, self.quickly)

    def _of_an_element(self, goal: Goal) -> Argument | None:
        def by_invariants(inner: Goal) -> Argument | None:
            return self._with_invariants(inner, (guesses.equalities, guesses.bounds, guesses.orders), [inner.claim])

        def close(tidy: Goal) -> Argument | None:
            has_folds = contains((tidy.claim,), Op.FOLD)
            return self.quickly(tidy) or (self._rewritten(tidy, by_invariants) if has_folds else None)

        return self.prepared(goal, close)

    def by_outcomes(self, goal: Goal, then: Strategy, *, with_weights: bool = False) -> Argument | None:
        """Only `with_weights` may some probabilities stay in the claim, as the factors of others."""
        claim = goal.claim
        if not (claim.op is Op.EMPTY or is_comparison(claim)) or contains(goal.terms, Op.OCCURS):
            return None

        def lightened(sampled: Goal) -> Argument | None:
            needs_chances = contains((sampled.claim,), Op.P)
            if not contains((sampled.claim,), Op.OCCURS) or (needs_chances and not with_weights):
                return None
            step = logic.by_weakening(self._encoder, sampled, lambda x: needs_chances or not contains((x,), Op.P))
            return finished(step, then)

        return finished(expectation.by_outcomes(self._encoder, goal), lightened, BY_OUTCOMES)

    def _with_means(self, goal: Goal, then: Strategy) -> Argument | None:
        """Comparisons of probabilities that hold in each outcome are added, before the goal is factored and after."""

        def with_means(goal: Goal, then: Strategy) -> Argument | None:
            rows = guesses.between_means(goal.terms)
            found = (first(self.by_outcomes(goal._replace(claim=x), self.plainly) for x in row) for row in rows)
            return self._given(goal, list(filter(None, found)), then)

        def close(rewritten: Goal) -> Argument | None:
            return self._solve(rewritten) or then(rewritten)

        def factored(informed: Goal) -> Argument | None:
            return self._rewritten(informed, lambda rewritten: close(rewritten) or with_means(rewritten, close))

        def cancelled(distributed: Goal) -> Argument | None:
            lemmas = self._invariants_among(distributed, guesses.cancellations(distributed.terms))
            return self._given(distributed, lemmas, lambda simpler: with_means(simpler, factored))

        if not any(map(guesses.speaks_of_gates, goal.terms)):
            return None
        return finished(closing.by_distributing(self._encoder, goal, self.laws), cancelled)


def _bears_on_elements(hypothesis: Term) -> bool:
    """Not what relates whole folds, as an induction hypothesis does; that would only slow a lemma's proof."""
    inside = [term for term in folds.unknowns([hypothesis]) if term.op is Op.FOLD]
    return inside == [hypothesis] or not inside
