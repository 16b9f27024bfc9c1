"""A long chain of `let`s is proved as a short one is."""

import pytest
from proving import finding

PRODUCT = "assume independent(F, a) show P({}) == prod(P(f) for f in F)"


@pytest.mark.parametrize(
    ("start", "link", "ending"),
    [
        ("any(F)", "{} or a", "assume independent(F, a) show P(not {}) == P(not a) * prod(P(not f) for f in F)"),
        ("all(F)", "({0} and a) or ({0} and not a)", PRODUCT),
        ("any(F)", "{} and a", "show P({}) <= sum(P(f) for f in F)"),
        ("P(any(F))", "{} * 1 + 0", "show {} <= sum(P(f) for f in F)"),
        ("all(F)", "atleast(1, {}, a)", "show all(F) => {}"),
        ("F", "[not f for f in {}]", PRODUCT.format("all({})")),
    ],
)
def test_a_chain_of_600_lets_is_proved(start, link, ending):
    lets = "\n".join(f"let x{index + 1} = {link.format(f'x{index}')}" for index in range(600))
    body = f"given F: [event] given a: event let x0 = {start}\n{lets}\n{ending.format('x600')}"
    assert finding(body, bound=2).verdict == "proved"
