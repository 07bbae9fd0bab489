"""Who lives in a community."""

from typing import Self

from pydantic import model_validator

from wuigrid.settings.base import Section, Share, setting

_UNSET = "Unset: what the inputs say of the place, or else a default."


class Households(Section):
    """The kinds of homes. docs/methods/households.md gives the defaults and their sources."""

    vacant_share: Share | None = setting(None, f"Share of all homes that are vacant or seasonal. {_UNSET}")
    medical_share: Share | None = setting(
        None, f"Share of all homes in which someone depends on powered medical equipment. {_UNSET}"
    )
    well_share: Share | None = setting(
        None, f"Share of all homes that are lived in and draw water from a well of their own. {_UNSET}"
    )
    mobile_share: Share | None = setting(None, f"Share of all homes that are mobile homes. {_UNSET}")
    solar_share: Share | None = setting(None, "Share of homes that have solar panels already.")
    generator_share: Share | None = setting(
        None, "Share of homes and shops that have a generator already, and so get no advice."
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
