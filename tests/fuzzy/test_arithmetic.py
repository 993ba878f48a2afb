import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from operation_checks import check_operation

from ftdsl.fuzzy import arithmetic


def spans(low, high):
    return st.lists(st.integers(low, high).map(lambda n: n / 10), min_size=2, max_size=2).map(sorted)


ANY, POSITIVE = spans(-30, 30), spans(1, 30)
ARGUMENTS = {
    "add": [ANY, ANY],
    "negate": [ANY],
    "multiply": [ANY, ANY],
    "divide": [ANY, POSITIVE | spans(-30, -1)],
    "exp": [ANY],
    "log": [POSITIVE],
    "sqrt": [spans(0, 30)],
    "power": [POSITIVE, ANY],
    "minimum": [ANY, ANY],
    "maximum": [ANY, ANY],
    "absolute": [ANY],
    "clip": [ANY, st.just((0, 0)), st.just((1, 1))],
    "fails_after": [spans(0, 30)],
}


@pytest.mark.parametrize("name", ARGUMENTS)
@settings(max_examples=40)
@given(data=st.data())
def test_image_and_slopes_hold_every_value(name, data):
    check_operation(getattr(arithmetic, name), [data.draw(span) for span in ARGUMENTS[name]])
