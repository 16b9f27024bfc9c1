"""Random `.ccd` text, with repeated and shared events, and a meaning for it that owes nothing to ccdproof."""

import functools
import itertools
import math
import operator
from fractions import Fraction

from hypothesis import strategies as st

CHANCES = st.sampled_from([Fraction(n, d) for n, d in [(0, 1), (1, 1), (1, 2), (1, 3), (1, 10), (7, 9), (1, 1000)]])


def events(names, leaves=8, coherent=False):
    """Each is valid `.ccd` and, with `MEANING` for globals, valid Python."""

    def gates(inner):
        several = st.lists(inner, min_size=2, max_size=4)
        options = [
            several.map(lambda parts: f"({' and '.join(parts)})"),
            several.map(lambda parts: f"({' or '.join(parts)})"),
            st.builds(lambda k, parts: f"atleast({k}, {', '.join(parts)})", st.integers(0, 4), several),
        ]
        if not coherent:
            options += [
                inner.map(lambda part: f"(not {part})"),
                st.builds(lambda k, parts: f"exactly({k}, {', '.join(parts)})", st.integers(0, 3), several),
                st.builds(lambda x, part: f"box({x}, {part})", st.sampled_from(["yes", "no", "skip"]), inner),
            ]
        return st.one_of(options)

    return st.recursive(st.sampled_from(names), gates, max_leaves=leaves)


def claims(names):
    event = events(names, 4)
    number = st.recursive(
        st.one_of(event.map("P({})".format), st.builds("P({} | {})".format, event, event), CHANCES.map("({})".format)),
        lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner),
        max_leaves=3,
    )
    atom = st.one_of(
        st.builds("{} {} {}".format, number, st.sampled_from(["==", "<=", "<", "!="]), number),
        st.builds(str.format, st.sampled_from(["({} => {})", "disjoint({}, {})", "independent({}, {})"]), event, event),
    )
    return st.one_of(atom, atom.map("not ({})".format), st.builds("({} or {})".format, atom, atom))


INTEGERS = st.sampled_from(["0", "1", "2", "k", "k + 1", "k - 1", "len(F)", "len(F) - 1", "len(F) - k"])


def list_events(depth=2, names=("a",), indices=()):
    """Over the givens a, F, G, X, R and k, with lists side by side, indices, slices, ranges and votes."""
    integer = st.one_of(INTEGERS, *[st.sampled_from([*indices, f"{indices[-1]} + 1"])] * 2 if indices else ())
    whole_list = st.sampled_from("FG")
    lists = st.one_of(whole_list, st.builds("{}[{}:{}]".format, whole_list, integer, integer))
    plain = st.one_of(st.sampled_from(names), st.builds("{}[{}]".format, whole_list, integer))
    if not depth:
        return plain
    inner, gate = list_events(depth - 1, names, indices), st.sampled_from(["all", "any"])
    f, g, i = (f"{letter}{depth}" for letter in "fgi")
    return st.one_of(
        plain,
        st.builds("{}({})".format, gate, lists),
        st.builds("({} {} {})".format, inner, st.sampled_from(["and", "or", "and not"]), inner),
        st.builds("{}({}, {})".format, st.sampled_from(["atleast", "exactly"]), integer, lists),
        st.builds("atleast({}, {}, {})".format, integer, inner, lists),
        st.builds(f"{{}}({{}} for {f} in {{}})".format, gate, list_events(depth - 1, (f, f, *names), indices), lists),
        st.builds(f"{{}}({{}} for {f}, {g} in zip(F, G))".format, gate, list_events(depth - 1, (f, g), indices)),
        st.builds(f"{{}}(box(x, {{}}) for {f}, x in zip(F, X))".format, gate, list_events(0, (f,), indices)),
        st.builds(
            f"{{}}({{}} for {i} in range({{}}, {{}}))".format,
            *(gate, list_events(depth - 1, names, (*indices, i)), integer, integer),
        ),
    )


def list_numbers():
    fold = st.sampled_from(["sum", "sum", "prod", "min", "max"])
    return st.one_of(
        list_events().map("P({})".format),
        st.builds(
            "{}(P({}) for f in {})".format, fold, list_events(1, ("f", "f", "a")), st.sampled_from(["F", "F[1:]"])
        ),
        st.builds("{}(r * P({}) for f, r in zip(F, R))".format, fold, list_events(1, ("f",))),
        st.builds("{}(P({}) for i in range({}, {}))".format, fold, list_events(1, ("a",), ("i",)), INTEGERS, INTEGERS),
        st.builds("binomial({}, {}) * P(a)**({})".format, INTEGERS, INTEGERS, INTEGERS),
        st.builds("factorial({}) + R[{}]".format, INTEGERS, INTEGERS),
    )


MEANING = {
    "atleast": lambda k, *parts: sum(parts) >= k,
    "exactly": lambda k, *parts: sum(parts) == k,
    "box": lambda x, part: {"yes": not part, "no": part, "skip": True}[x],
    **{choice: choice for choice in ("yes", "no", "skip")},
}


def occurs(event, names, failed):
    return bool(eval(event, MEANING, {name: name in failed for name in names}))


def subsets(names):
    return [frozenset(chosen) for size in range(len(names) + 1) for chosen in itertools.combinations(names, size)]


def probability(event, chances):
    return sum(
        math.prod(p if name in failed else 1 - p for name, p in chances.items())
        for failed in subsets(list(chances))
        if occurs(event, chances, failed)
    )


def components(chances):
    return "".join(f"component {name} = {chance}\n" for name, chance in chances.items())


SEVEN_CHANCES = [Fraction(1, n) for n in (2, 3, 5, 7, 11, 13, 17)]
WEIGHTS = [math.prod(p if o >> i & 1 else 1 - p for i, p in enumerate(SEVEN_CHANCES)) for o in range(128)]


def holds_of_lists(claim):
    """For one shape of F, G and A. An event is an integer with a bit for each outcome of seven independent ones."""
    a, f0, f1, g, s0, s1, t = (sum(1 << o for o in range(128) if o >> i & 1) for i in range(7))

    def flat(items):
        return [part for item in items for part in ([item] if isinstance(item, int) else flat(item))]

    meaning = {
        "a": a,
        "F": [f0, f1],
        "G": [g],
        "A": [[s0, s1], [t]],
        "all": lambda *items: functools.reduce(operator.and_, flat(items), -1),
        "any": lambda *items: functools.reduce(operator.or_, flat(items), 0),
        "P": lambda event: sum(weight for outcome, weight in enumerate(WEIGHTS) if event >> outcome & 1),
        "prod": math.prod,
    }
    return eval(claim.replace(" and ", " & ").replace(" or ", " | ").replace("not ", "~"), meaning)
