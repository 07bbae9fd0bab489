"""One community's advice, with the options that it was chosen from."""

import math
from dataclasses import dataclass
from functools import cached_property

from wuigrid.report import words
from wuigrid.report.advice.digest import Digest, Line, Row, rows_by, span_of_multiples
from wuigrid.report.advice.wording import GROUP_PHRASES, OPTION_PHRASES, basis_of_values
from wuigrid.settings.design.site import SiteSettings
from wuigrid.settings.group_table import EVERYONE
from wuigrid.settings.option_table import in_family

_SAME_END = 1e-4  # files hold seven digits, and the ends of spans lie at least 2% apart


@dataclass(frozen=True)
class CommunityAdvice:
    """`rows` holds all those of advice.csv."""

    rows: list[Row]
    settings: SiteSettings

    @cached_property
    def digest(self) -> Digest:
        return Digest([row for row in self.rows if row["advised"]])

    @property
    def what_for_whom(self) -> list[str]:
        """A phrase for each option to buy, such as `a portable battery for homes on wells and shops`."""
        groups: dict[str, list[str]] = {}
        for line in self.digest.purchases:
            groups.setdefault(line.option, []).append(GROUP_PHRASES[line.group])
        return [f"{OPTION_PHRASES[option]} for {words.listed(who)}" for option, who in groups.items()]

    @property
    def shared_plant(self) -> str:
        """The equipment of the one plant that is advised for everyone, if there is one."""
        rows = (row for row in self.rows if row["advised"] and row["group"] == EVERYONE)
        return next((words.plant(row, row["fuel"]) for row in rows), "")

    @property
    def names_a_microgrid(self) -> bool:
        """Whether one is advised, or would be if outages cost less or more. The word then needs defining."""
        phrases = {OPTION_PHRASES[name] for name in in_family("microgrid")}
        return any(
            phrases & {OPTION_PHRASES[line.option], self.instead(line, "low"), self.instead(line, "high")}
            for line in self.digest.lines
        )

    @property
    def close_calls(self) -> str:
        """The groups whose advice is a close call, if any."""
        return words.listed(GROUP_PHRASES[line.group] for line in self.digest.lines if line.n_close_calls)

    @property
    def basis_of_values(self) -> str:
        return basis_of_values(self.settings)

    @property
    def wells_are_a_default(self) -> bool:
        return self.settings.households.well_share is None

    @property
    def weighed(self) -> dict[str, list[Row]]:
        """Each group's rows, with the greatest net benefit first."""
        rows = [row for row in self.rows if row["count"] > 0]
        return {
            group: sorted(own, key=lambda row: -row["net_benefit_usd_per_year"])
            for group, own in rows_by(rows, "group").items()
        }

    def instead(self, line: Line, end: str) -> str:
        """The option that takes a line's place past the `low` or `high` end of its span, if one is known."""
        (advised,) = line.rows
        multiple = getattr(span_of_multiples(advised), end)
        other_end = "high" if end == "low" else "low"
        rivals = (row for row in self.rows if row["group"] in (line.group, EVERYONE) and not row["advised"])
        for row in rivals:
            if math.isclose(getattr(span_of_multiples(row), other_end), multiple, rel_tol=_SAME_END):
                return OPTION_PHRASES[row["option"]]
        return ""
