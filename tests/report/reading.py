"""Read pages back as a person would, without the report's own code."""

import html
import re

import pandas as pd
import pytest

MULTIPLES = {"million": 1e6, "billion": 1e9, "%": 0.01, None: 1}


def words_of(path):
    markup = re.sub(r"<(script|template).*?</\1>", "", path.read_text(encoding="utf-8"), flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup)).split())


def figure_in(text):
    """The first figure in a text such as −$1.2 million or 99.1%. A dash is nothing."""
    if text.strip() == "–":
        return 0.0
    minus, digits, multiple = re.search(r"(−)?\$?(\d[\d,]*\.?\d*) ?(million|billion|%)?", text).groups()
    return (-1 if minus else 1) * float(digits.replace(",", "")) * MULTIPLES[multiple]


def two_digits_of(value):
    """Equal to whatever is `value` to two significant digits."""
    return pytest.approx(value, abs=0.051 * 10 ** int(f"{value:e}".split("e")[1]) if value else 1e-12)


def picks_of(root, community_id, heating="as_is"):
    return pd.read_csv(root / "communities" / community_id / heating / "picks.csv").set_index("pick")
