import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from workflow.scripts.cells import as_text, to_supported_digits


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1.997427280598251, 8e-8, "1.997427"),
        (-3e-16, 2e-14, "0.0000000000000"),
        (0.5, 0.0, "0.500000000000000"),
        (123456789.0, 300.0, "1.23457e+8"),
        (123456789012.0, 3.0, "1.2345678901e+11"),
        (float("nan"), 1e-3, ""),
    ],
)
def test_only_supported_digits_are_shown(value, error, text):
    assert to_supported_digits(value, error) == text


@settings(derandomize=True)
@given(st.floats(-10, 10), st.floats(1e-13, 1e-2), st.floats(-1, 1))
def test_the_last_digit_is_wrong_by_at_most_one(true_value, error, share):
    text = to_supported_digits(true_value + share * error, error)
    unit = 10.0 ** -len(text.partition(".")[2])
    assert abs(float(text) - true_value) <= 1.01 * unit


def test_columns_keep_counts_whole_and_close_values_apart():
    table = pd.DataFrame({"n": [64, None], "error": [0, 3.14e-9], "limit": [0.2209491, 0.2209523]})
    assert as_text(table, {}).to_dict("list") == {
        "n": ["64", ""],
        "error": ["0", "3.1e-09"],
        "limit": ["0.220949", "0.220952"],
    }
