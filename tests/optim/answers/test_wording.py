import pytest

from optim.answers.wording import with_error


@pytest.mark.parametrize(
    ("value", "std_error", "words"),
    [(5.9, 0.00061, "5.90000 ± 0.00061"), (123456.7, 380, "123,457 ± 380"), (1234.5678, 0, "1,234.57")],
)
def test_a_value_has_the_digits_that_its_error_supports(value, std_error, words):
    assert with_error(value, std_error) == words
