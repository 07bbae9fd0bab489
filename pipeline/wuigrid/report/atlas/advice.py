"""The advice for all communities, as the atlas gives it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from wuigrid.io.results.reader import Results
from wuigrid.report import words
from wuigrid.report.advice.digest import Digest, Row, rows_by
from wuigrid.report.advice.wording import GROUP_PHRASES, basis_of_values, how_many, is_close_call
from wuigrid.report.conditions import with_estimated_shops
from wuigrid.settings.option_table import DO_NOTHING


@dataclass(frozen=True)
class StudyAdvice:
    """`advised` holds the advised rows of every community that has any."""

    results: Results
    advised: pd.DataFrame

    def of(self, community_ids: pd.Series) -> "StudyAdvice | None":
        """The advice for some of the communities. None if they have none."""
        advised = self.advised[self.advised["community_id"].isin(community_ids)]
        return None if advised.empty else StudyAdvice(self.results, advised)

    @cached_property
    def digest(self) -> Digest:
        return Digest(self._rows)

    @cached_property
    def _rows(self) -> list[Any]:
        return self.advised.to_dict("records")

    @cached_property
    def _by_community(self) -> dict[str, list[Row]]:
        return rows_by(self._rows, "community_id")

    @property
    def basis_of_values(self) -> str:
        return basis_of_values(self.results.study.site_settings())

    @property
    def n_with_default_wells(self) -> int:
        """The communities whose share of homes on wells nobody has stated."""
        study = self.results.study
        with_own_settings = self._by_community.keys() & study.communities.keys()
        n_others = len(self._by_community) - len(with_own_settings)
        n_default = sum(study.site_settings(name).households.well_share is None for name in with_own_settings)
        return n_default + (n_others if study.site_settings().households.well_share is None else 0)

    @property
    def n_with_estimated_shops(self) -> int:
        return len(with_estimated_shops(self.results) & self._by_community.keys())

    def for_browser(self, community_id: str) -> list[dict[str, Any]] | None:
        """Each option that a community should buy, with words on who gets it. None if it has no advice."""
        if (rows := self._by_community.get(community_id)) is None:
            return None
        bought = [row for row in rows if row["option"] != DO_NOTHING and row["count"] > 0]
        bought.sort(key=lambda row: -row["net_benefit_usd_per_year"])
        return [
            {
                "option": option,
                "who": [_who(row) for row in own],
                "fuel": words.listed(sorted({row["fuel"] for row in own if row["fuel"]})),
            }
            for option, own in rows_by(bought, "option").items()
        ]


def _who(row: Row) -> str:
    close_call = ", a close call" if is_close_call(row["chance_advised"]) else ""
    return f"{GROUP_PHRASES[row['group']]} ({how_many(row['group'], row['count'])}){close_call}"
