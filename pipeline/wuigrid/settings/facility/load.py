"""What a facility draws."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wuigrid.settings.base import LocalPath, Section, Weekday, refuse_unused, setting
from wuigrid.settings.clock import Clock
from wuigrid.settings.limits import MOST_KW, MOST_KWH_PER_YEAR


class FacilityLoad(Section):
    """Give one of `kw`, `daily_kw` and `file`."""

    kw: float | None = setting(None, "A constant load.", gt=0, le=MOST_KW)
    daily_kw: list[Annotated[float, Field(ge=0, le=MOST_KW)]] | None = setting(
        None, "One day that repeats, from midnight by the clock: 24, 48, 96 or 144 values.", max_length=144
    )
    file: LocalPath | None = setting(None, "A metered year, such as a Green Button CSV, zip or XML.")
    unit: Literal["kW", "kWh"] | None = setting(None, "The file's unit, if it states none.")
    clock: Clock = setting(
        "auto",
        "What the file's times show: `local` clock time, `standard` time, or a zone such as `utc`, `EST`, "
        "`UTC-8` or `America/Denver`. With `auto` the file decides.",
    )
    first_weekday: Weekday | None = setting(None, "The first day of a file without dates. Unset, Sunday.")
    yearly_kwh: float | None = setting(
        None,
        "Scale the file or the day to this yearly use. The file may then hold fractions.",
        gt=0,
        le=MOST_KWH_PER_YEAR,
    )

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(value is not None for value in (self.kw, self.daily_kw, self.file)) != 1:
            raise ValueError("give exactly one of kw, daily_kw and file")
        if self.daily_kw is not None and len(self.daily_kw) not in (24, 48, 96, 144):
            raise ValueError(f"daily_kw has {len(self.daily_kw)} values. Give 24, 48, 96 or 144")
        if self.daily_kw is not None and not any(self.daily_kw):
            raise ValueError("daily_kw is zero all day. Give the load in kW")
        if not self.file:
            refuse_unused(self, {"unit", "clock", "first_weekday"}, "without a file")
        if self.yearly_kwh and self.kw:
            raise ValueError("give kw or yearly_kwh, not both")
        return self
