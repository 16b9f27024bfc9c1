"""`average` and `peak`, against closed forms."""

from fractions import Fraction

import pytest
import sympy

from ccdproof.core.places import InputError
from ccdproof.semantics.load import load_text

X = sympy.Rational(1, 10)


@pytest.mark.parametrize(
    ("call", "exact"),
    [
        ("average(P(c), t, 0, 30)", 1 - (1 - sympy.exp(-X)) / X),
        ("peak(P(c), t, 0, 25)", 1 - sympy.exp(-X)),
        ("peak(P(not c), t, 5, 15)", sympy.S(1)),
        ("peak(t * exp(-t), t, 0, 7)", sympy.exp(-1)),
        ("average(sqrt(t), t, 0, 9)", sympy.S(2)),
        ("average(floor(t**2), t, 0, 2)", (5 - sympy.sqrt(2) - sympy.sqrt(3)) / 2),
        ("peak(if t == 3 then 5 else 1, t, 0, 7)", sympy.S(5)),
        ("peak(exp(-1e6 * (t - 3.1234)**2), t, 0, 7)", sympy.S(1)),
    ],
)
def test_the_enclosure_holds_the_value_to_ten_digits(call, exact):
    model = load_text(f"param t = 1 component c = tested(0.01, 10, t) measure m = {call}")
    low, high, *_ = model.measures["m"].term.value
    value, slack = Fraction(str(exact.evalf(60))), Fraction(1, 10**55)
    assert low - slack <= value <= high + slack
    assert high - low < value / 10**10


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("average(1 / (t - 2), t, 0, 3)", "cannot be computed"),
        ("average((r - 1.5)**2 * t, t, 0, 3)", "needs one value for 'r'"),
        ("average(t, t, 3, 0)", "must start before it ends"),
        ("peak(t, 2, 0, 3)", "name of a parameter"),
        ("average(P(c), t, 0, 3)", "outside [0, 1]"),
    ],
)
def test_what_has_no_mean_is_refused(call, message):
    with pytest.raises(InputError) as error:
        load_text(f"param t = 1 param r in [1, 2] component c = t / 2 measure m = {call}")
    assert message in error.value.message
