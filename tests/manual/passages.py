"""A passage of the manual that quotes figures, and whether a page still gives them truly."""

import re

import pytest
from wuigrid.report import rounding

from tests.report.reading import figure_in

BLANK = re.compile(r"(\$#|#%|#)")
FIGURE = r"(−?\$?\d[\d,]*(?:\.\d+)?(?: million|%)?)"
WRITTEN_BY = {"$#": rounding.usd, "#%": rounding.chance, "#": rounding.number}
PROCESSORS_DIFFER_BY = 0.005  # they round single precision differently, which can tip a last digit


class Passage:
    """Some words with a blank for each value: `$#` for money, `#%` for a share and `#` for a number."""

    def __init__(self, words, *values):
        self.words, self.values = words, values
        between_blanks = BLANK.split(words)[::2]
        self.pattern = re.compile(FIGURE.join(map(re.escape, between_blanks)))

    def is_true_in(self, text):
        expected = [to_two_digits(value) for value in self.values]
        return any(list(map(figure_in, found.groups())) == expected for found in self.pattern.finditer(text))

    def __str__(self):
        values = iter(self.values)
        return BLANK.sub(lambda blank: WRITTEN_BY[blank[0]](next(values)), self.words)


def to_two_digits(value):
    second_digit = 10 ** (int(f"{value:e}".split("e")[1]) - 1) if value else 0
    return pytest.approx(value, abs=second_digit / 2 + PROCESSORS_DIFFER_BY * abs(value))
