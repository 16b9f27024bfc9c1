"""The grammar of the random theorems: for each symbol, its templates and their weights.

A capitalised word in a template is a symbol, to be replaced by one of its own templates. Within a template the
same word stands for the same term, and a final digit makes it another word. The symbols in `THEMES` stand for the
same term throughout a theorem, which puts one polynomial, or one divisor, on both sides of a guard.

`Low` and `High` have no templates. They are the least and the greatest value that `Subject` is seen to take on
short lists, so a `Limit` is true, or nearly true, or false only for longer lists.
"""

from __future__ import annotations

Rules = dict[str, dict[str, float]]

THEMES = ("Subject", "Low", "High", "Condition", "Divisor")


def _evenly(*templates: str) -> dict[str, float]:
    return dict.fromkeys(templates, 1)


# Which lists a theorem has, with a weight. `Given` is a given list, and `Flat` a list of plain events.
SETTINGS: tuple[tuple[Rules, float], ...] = (
    (
        {
            "Given": _evenly("F"),
            "Flat": _evenly("F"),
            "Independence": {"[independent(F, a, b)]": 15, "[independent(F)]": 1, "[]": 3},
        },
        12,
    ),
    (
        {
            "Given": _evenly("F", "G"),
            "Flat": _evenly("F", "G"),
            "Independence": {"[independent(F, G, a, b)]": 14, "[independent(F), independent(G, a, b)]": 1, "[]": 2},
        },
        4,
    ),
    (
        {
            "Given": _evenly("M"),
            "Flat": _evenly("[any(g) for g in M]", "[all(g) for g in M]", "[e for g in M for e in g]"),
            "Independence": {"[independent(M, a, b)]": 8, "[]": 1},
            "Fold": _evenly(
                "sum(len(g) for g in M)",
                "max(len(g) for g in M)",
                "sum(prod(Share for f in g) for g in M)",
                "prod(sum(Share for f in g) for g in M)",
                "sum(max(Share for f in g) for g in M)",
                "P(any(all(Part for f in g) for g in M))",
            ),
        },
        2,
    ),
    (
        {
            "Given": _evenly("[a, b]"),
            "Flat": _evenly("[a, b]", "[a, b, a and b]", "[a, not b, Single]"),
            "Independence": {"[independent(a, b)]": 1, "[]": 2},
        },
        1,
    ),
)

_EVENTS: Rules = {
    "Choice": {"c": 4, "d": 1, "yes": 1, "no": 1, "skip": 1},
    "Single": {"a": 6, "b": 5, "not a": 1, "not b": 1, "a and b": 1, "a or b": 1, "box(Choice, a)": 1},
    # An event about the element `f`.
    "Part": {
        "f": 10,
        "not f": 3,
        "f and Single": 2,
        "f or Single": 2,
        "box(Choice, f)": 1,
        "f if c == yes else Single": 0.5,
        "f if P(f) > Chance else never": 0.3,
    },
    "List": {"Flat": 6, "[Part for f in Flat]": 1},
    "Gate": {
        "any(List)": 5,
        "all(List)": 5,
        "series(List, Single)": 1,
        "parallel(List, Single)": 1,
        "path(box(Choice, f) for f in Flat)": 1,
        "consequence(Part for f in Flat)": 1,
        "atleast(Few, List)": 0.5,
        "exactly(Few, List)": 0.3,
        "atleast(Many, List)": 0.3,
    },
    "Event": {
        "Single": 4,
        "Gate": 6,
        "not Gate": 1,
        "Gate and Single": 2,
        "Gate or Single": 2,
        "Gate1 and not Gate2": 0.5,
        "Gate1 or Gate2": 0.5,
        "Gate if c == no else Single": 0.5,
        "Gate if Test else Single": 0.3,
    },
    "Condition": {"b": 8, "a": 2, "not b": 1, "a and b": 1, "Gate": 2},
}

_NUMBERS: Rules = {
    "Few": _evenly("0", "1", "2", "3"),
    "Many": _evenly("4", "5", "6", "7", "9"),
    "Chance": _evenly("0.1", "0.25", "0.5", "0.75", "0.9"),
    "Constant": _evenly("Chance", "2", "3", "5"),
    "Scalar": {"P(a)": 5, "P(Single)": 4, "Constant": 2, "P(a) * P(b)": 1},
    # A number about the element `f`.
    "Share": {
        "P(f)": 8,
        "1 - P(f)": 3,
        "P(Part)": 4,
        "Scalar * P(f)": 2,
        "P(f) + Scalar": 1,
        "P(f) - Chance": 1,
        "(1 + P(f)) / 2": 1,
        "P(f) * P(f)": 0.5,
        "Scalar": 1,
        "P(f | Condition)": 0.5,
        "P(f) / P(f)": 0.3,
        "P(a | f) if P(f) > 0 else Few": 0.4,
        "1 if P(f) > Chance else 0": 0.5,
        "min(P(f), Scalar)": 0.5,
    },
    "Fold": {
        "sum(Share for f in Flat)": 8,
        "prod(Share for f in Flat)": 3,
        "max(Share for f in Flat)": 1,
        "min(Share for f in Flat)": 1,
        "len(Given)": 2,
        "P(Event)": 5,
        "sum(P(f) * P(h) for f in Flat1 for h in Flat2)": 0.1,
    },
    "Number": {"Fold": 5, "Scalar": 4, "x": 1},
    # It grows with the list, so any upper limit holds only for a while.
    "Tally": {"sum(P(f) for f in Flat)": 3, "sum(P(Part) for f in Flat)": 1, "len(Given)": 2},
    "Subject": {
        "Fold": 5,
        "Scalar + Tally": 9,
        "Tally + Scalar": 2,
        "Scalar + Fold": 3,
        "Scalar - Fold": 2,
        "Scalar * Fold": 2,
        "Fold1 + Fold2": 1,
        "Fold1 - Fold2": 1,
        "Fold / len(Given)": 0.3,
        "Fold / (1 + Scalar)": 0.5,
        "abs(Fold - Scalar)": 0.5,
        "min(Fold, Many)": 0.5,
        "max(Fold, Scalar)": 0.5,
        "Fold if Test else Scalar": 1.5,
    },
    "Divisor": {"P(Condition)": 8, "y": 3, "y - 1": 1, "P(a) - P(b)": 1, "len(Given) - Few": 0.5, "Fold": 0.5},
    "Quotient": {"1 / Divisor": 3, "Scalar / Divisor": 3, "x / Divisor": 1},
    # The subject again, wherever the divisor is not 0.
    "Disguised": {
        "Subject + Quotient - Quotient": 6,
        "Quotient + Subject - Quotient": 2,
        "Subject * Divisor / Divisor": 1,
        "Subject + 0 * Quotient": 1,
        "Subject + Divisor / Divisor - 1": 1,
    },
    "Conditioned": {
        "Subject + P(Single | Condition) - P(Single | Condition)": 4,
        "P(Single | Condition) + Subject - P(Single | Condition)": 1,
        "Subject * P(Condition | Condition)": 1,
    },
}

_LAWS: Rules = {
    "Law": {"Probabilities": 5, "Products": 5, "Folds": 5, "Sets": 4, "Votes": 1, "ShortLists": 2},
    "Probabilities": _evenly(
        "P(Event) + P(not Event) == 1",
        "P(Event or Single) == P(Event) + P(Single) - P(Event and Single)",
        "P(Event) == P(Event and Single) + P(Event and not Single)",
        "P(Event and Single) <= min(P(Event), P(Single))",
        "P(Event1 or Event2) <= P(Event1) + P(Event2)",
        "P(Event | Condition) * P(Condition) == P(Event and Condition)",
        "P(Event | Condition) + P((not Event) | Condition) == 1",
        "(P(Event | Condition) * P(Condition) if P(Condition) > 0 else 0) == P(Event and Condition)",
        "P(Event1 if Test else Event2) == (P(Event1) if Test else P(Event2))",
    ),
    # These need independence, which a shared event or a missing assumption takes away.
    "Products": _evenly(
        "P(all(Part for f in Flat)) == prod(P(Part) for f in Flat)",
        "P(any(Part for f in Flat)) == 1 - prod(1 - P(Part) for f in Flat)",
        "P(Gate and Single) == P(Gate) * P(Single)",
        "P(Gate | Single) == P(Gate)",
        "P(all(Flat1) and any(Flat2)) >= P(all(Flat1)) * P(any(Flat2))",
        "P(any(f and Single for f in Flat)) == P(Single) * (1 - prod(1 - P(f) for f in Flat))",
        "P(all(f or Single for f in Flat)) == P(Single) + P(not Single) * prod(P(f) for f in Flat)",
        "independent(Gate, Single)",
    ),
    "Folds": _evenly(
        "sum(Share1 + Share2 for f in Flat) == sum(Share1 for f in Flat) + sum(Share2 for f in Flat)",
        "sum(Number * Share for f in Flat) == Number * sum(Share for f in Flat)",
        "sum(Scalar for f in Flat) == Scalar * len(Flat)",
        "prod(Share1 * Share2 for f in Flat) == prod(Share1 for f in Flat) * prod(Share2 for f in Flat)",
        "min(Share for f in Flat) <= max(Share for f in Flat)",
        "max(Share for f in Flat) <= sum(Share for f in Flat)",
        "sum(Share for f in Flat) <= len(Flat) * max(Share for f in Flat)",
        "P(any(Part for f in Flat)) <= sum(P(Part) for f in Flat)",
        "P(all(Part for f in Flat)) <= min(P(Part) for f in Flat)",
        "P(all(List)) >= 1 - sum(1 - P(f) for f in List)",
        "implies(all(Share >= Chance for f in Flat), sum(Share for f in Flat) >= Chance * len(Flat))",
        "iff(any(Share > Scalar for f in Flat), max(Share for f in Flat) > Scalar)",
    ),
    "Sets": _evenly(
        "iff(not any(Part for f in Flat), all(not Part for f in Flat))",
        "iff(Single and any(List), any(f and Single for f in List))",
        "implies(all(List), any(List))",
        "implies(Event1 and Event2, Event1 or Single)",
        "disjoint(Event and Single, not Event)",
        "implies(implies(Event, Single), P(Event) <= P(Single))",
        "implies(disjoint(Event, Single), P(Event or Single) == P(Event) + P(Single))",
        "implies(P(Event) == 0, iff(Event, never))",
        "all(implies(Part, any(Part for f in Flat)) for f in Flat)",
    ),
    "Votes": _evenly(
        "iff(atleast(1, List), any(List))",
        "P(atleast(2, List)) + P(exactly(1, List)) == P(any(List))",
        "implies(exactly(Few, List), atleast(Few, List))",
        "Few * P(atleast(Few, List)) <= sum(P(f) for f in List)",
    ),
    "ShortLists": _evenly(
        "iff(atleast(Many, List), never)",
        "P(atleast(Many, List) and Single) == 0",
        "implies(atleast(Many, List), all(List))",
        "len(Given) != Many",
        "Number == (Number if len(Given) < Many else Scalar)",
        "P(Event if len(Given) < Many else Single) == P(Event)",
        "min(Fold, Many) == Fold",
    ),
}

_CLAIMS: Rules = {
    "Test": {
        "P(Single) > 0": 2,
        "P(Single) <= Chance": 2,
        "x > 0": 1,
        "c == Choice": 1,
        "len(Given) < Many": 2,
        "len(Given) > Few": 1,
        "Fold <= Constant": 1,
        "any(P(f) == 0 for f in Flat)": 0.5,
        "implies(a, b)": 0.5,
    },
    "Limit": {"Subject >= Low": 4, "Subject <= High": 4, "Subject < High + Chance": 1, "Subject != Low - Chance": 1},
    "DisguisedLimit": _evenly("Disguised >= Low", "Disguised <= High"),
    "ConditionedLimit": _evenly("Conditioned >= Low", "Conditioned <= High"),
    # The guarded branch is true, and what is learnt there about the subject must not close the other branch.
    "Lopsided": {
        "Disguised >= Low if Divisor != 0 else Subject <= High": 2,
        "Disguised >= Low if Divisor > 0 else Subject <= High": 1,
        "Conditioned >= Low if P(Condition) > 0 else Subject <= High": 2,
    },
    "Guarded": {
        "DisguisedLimit if Divisor != 0 else Limit": 3,
        "DisguisedLimit if Divisor > 0 else Limit": 2,
        "Limit if Divisor == 0 else DisguisedLimit": 2,
        "ConditionedLimit if P(Condition) > 0 else Limit": 5,
        "Disguised == Subject if Divisor != 0 else Basic": 1,
        "(Disguised if Divisor != 0 else Subject) <= High": 1,
        "(Conditioned if P(Condition) > 0 else Subject + Few) >= Low": 1,
        "DisguisedLimit if Test else Limit": 2,
        # These only look guarded: the divisor is evaluated whatever the other operand is.
        "Divisor == 0 or DisguisedLimit": 1,
        "implies(Divisor == 0, Limit) and DisguisedLimit": 1,
        "Divisor != 0 and Disguised == Subject": 0.5,
    },
    "Basic": {"Law": 6, "Limit": 4, "DisguisedLimit": 0.5, "ConditionedLimit": 0.5},
    "Claim": {
        "Basic": 10,
        "Guarded": 5,
        "Lopsided": 2.5,
        "Basic1 if Test else Basic2": 2,
        "Basic1 and Basic2": 1,
        "Basic or Test": 1,
        "implies(Test, Basic)": 1.5,
        "not (Test and not Basic)": 0.5,
    },
    "Restriction": {
        "all(P(f) == Chance for f in Flat)": 4,
        "all(P(f) == x for f in Flat)": 2,
        "all(P(f) <= Chance for f in Flat)": 2,
        "all(P(f) >= Chance for f in Flat)": 2,
        "all(P(f) > 0 for f in Flat)": 1,
        "all(implies(f, a) for f in Flat)": 0.5,
        "disjoint(Flat)": 0.5,
        "P(Single) == Chance": 1,
        "P(Condition) == 0": 1,
        "Quotient >= 0": 1,
        "Fold >= Constant": 1,
        "Test": 3,
        "Contradiction": 2,
    },
    # Nothing meets some of these, and only long lists meet the others.
    "Contradiction": _evenly(
        "P(Event) > 1",
        "Test and not Test",
        "len(Given) < 1",
        "len(Given) >= Many",
        "sum(Share for f in Flat) > Many",
        "sum(Share for f in Flat) < 0",
        "Divisor == 0 and Disguised > Many",
        "Disguised < 0 if Divisor != 0 else Subject > Many",
    ),
    "Restrictions": {"[]": 11, "[Restriction]": 8, "[Restriction1, Restriction2]": 1},
}

RULES: Rules = {**_EVENTS, **_NUMBERS, **_LAWS, **_CLAIMS}

# What may stand in an operator's place, to turn a theorem into a near miss.
NEAR_MISSES = {
    "and": "or",
    "or": "and",
    "any": "all",
    "all": "any",
    "min": "max",
    "max": "min",
    "sum": "prod",
    "prod": "sum",
    "atleast": "exactly",
    "exactly": "atleast",
    "=>": "<=>",
    "+": "-",
    "-": "+",
    "*": "+",
    "<=": "<",
    ">=": ">",
    "<": "<=",
    ">": ">=",
    "==": "!=",
    "!=": "==",
}
