"""Who lives in a community."""

from typing import Self

from pydantic import model_validator

from wuigrid.settings.base import ASSUMPTION, Section, Share, setting

DEFAULT_VACANT_SHARE = 0.12
DEFAULT_MEDICAL_SHARE = 0.054  # of occupied homes
DEFAULT_SOLAR_SHARE = 0.23
DEFAULT_GENERATOR_SHARE = 0.21
# Assumptions: the share of the other occupied homes that have a well. Towns have water mains.
HAMLET_HOMES, HAMLET_WELL_SHARE = 20, 0.7
TOWN_HOMES, TOWN_WELL_SHARE = 1000, 0.1

_UNSET = "Unset: what the inputs say of the place, or else"


class Households(Section):
    """The kinds of homes. docs/methods/households.md gives the defaults and their sources."""

    vacant_share: Share | None = setting(
        None,
        f"Share of all homes that are vacant or seasonal. {_UNSET} {DEFAULT_VACANT_SHARE:.0%}.",
        "the American Community Survey's median in fire country",
    )
    medical_share: Share | None = setting(
        None,
        "Share of all homes in which someone depends on powered medical equipment. "
        f"{_UNSET} {DEFAULT_MEDICAL_SHARE:.1%} of occupied homes.",
        "PG&E's customers on medical baseline, in the CPUC's record of shutoffs",
    )
    well_share: Share | None = setting(
        None,
        "Share of all homes that are lived in and draw water from a well of their own. Unset: from "
        f"{HAMLET_WELL_SHARE:.0%} of the other occupied homes in a place of {HAMLET_HOMES}, to "
        f"{TOWN_WELL_SHARE:.0%} in one of {TOWN_HOMES:,}.",
        ASSUMPTION,
    )
    mobile_share: Share | None = setting(
        None,
        f"Share of all homes that are mobile homes. {_UNSET} that of the stock homes, a tenth.",
        "RECS 2020",
    )
    solar_share: Share | None = setting(
        None, f"Share of homes that have solar panels already. Unset: {DEFAULT_SOLAR_SHARE:.0%}.", "RECS 2020"
    )
    generator_share: Share | None = setting(
        None,
        "Share of homes and shops that have a generator already, and so get no advice. "
        f"Unset: {DEFAULT_GENERATOR_SHARE:.0%}.",
        "RECS 2020",
    )

    @model_validator(mode="after")
    def _groups_fit_in_the_homes(self) -> Self:
        stated = {key: getattr(self, key) for key in ("vacant_share", "medical_share", "well_share")}
        stated = {key: share for key, share in stated.items() if share}
        if (total := sum(stated.values())) > 1 + 1e-9:
            raise ValueError(
                f"{' and '.join(stated)} add up to {total:g}, but each home is in one group only. "
                "Lower them until they add up to 1 or less"
            )
        return self
