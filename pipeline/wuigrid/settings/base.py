"""What every section of a study or facility file is made of."""

import hashlib
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal
from unicodedata import normalize

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    field_validator,
)

from wuigrid.settings.limits import zero_if_vanishing

ASSUMPTION = "assumption"
MOST_LISTED = 10_000  # for a list whose entries cost little each
_WITH_EXPONENT = re.compile(r"[-+]?[0-9]+\.?[0-9]*[eE][-+]?[0-9]+")


class Section(BaseModel):
    """A group of settings that refuses unknown keys."""

    # A validator is built when it is first used, since most jobs use few of them.
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, validate_default=True, defer_build=True
    )
    # Older studies and their full dumps spell these out, and must not be refused as idle for it.
    FORMER_DEFAULTS: ClassVar[tuple[tuple[str, Any], ...]] = ()

    @field_validator("*", mode="before")
    @classmethod
    def _whole_numbers_with_an_exponent(cls, value: Any, info: ValidationInfo) -> Any:
        """YAML reads 1e6 as text. That suits a name, so only the schema can tell."""
        if isinstance(value, str) and _WITH_EXPONENT.fullmatch(value):
            kind = cls.model_fields[str(info.field_name)].annotation
            if kind in (int, int | None):
                return int(number) if (number := float(value)).is_integer() else number
        return value

    @field_validator("*", mode="wrap")
    @classmethod
    def _vanishing_numbers_are_zero(cls, value: Any, checked: ValidatorFunctionWrapHandler) -> Any:
        value = checked(value)
        if isinstance(value, float) and zero_if_vanishing(value) != value:
            return checked(0.0)  # which not every key allows
        return value

    def digest(self, keys: set[str] | None = None) -> str:
        """A short name for these values, or for those under `keys`."""
        return hashlib.sha256(self.model_dump_json(include=keys).encode()).hexdigest()[:10]


def setting(default: Any, description: str, source: str | None = None, **limits: Any) -> Any:
    """A key with its default (`...` if required), its meaning, and where a default figure comes from.

    A class of section stands for its defaults, which are then made only if a study needs them.
    """
    extra: dict[str, Any] | None = {"source": source} if source else None
    if isinstance(default, type):
        return Field(default_factory=default, description=description, json_schema_extra=extra, **limits)
    return Field(default, description=description, json_schema_extra=extra, **limits)


def changed_keys(section: Section) -> set[str]:
    """Keys that differ from their defaults. A full dump names every key, so being named is no sign."""
    return {
        key
        for key, field in type(section).model_fields.items()
        if getattr(section, key) != (field.default_factory() if field.default_factory else field.default)  # type: ignore[call-arg]
        and (key, getattr(section, key)) not in section.FORMER_DEFAULTS
    }


def refuse_unused(section: Section, keys: Iterable[str], when: str) -> None:
    if unused := changed_keys(section).intersection(keys):
        raise ValueError(f"{min(unused)} has no effect {when}. Remove it")


def refuse_repeats(names: Iterable[Any], key: str) -> None:
    listed = list(names)
    for name in listed:
        if listed.count(name) > 1:
            raise ValueError(f"{key} has {name} twice. Keep one, or give each its own name")


def _from_per_cent(value: Any) -> Any:
    if isinstance(value, str) and value.strip().endswith("%"):
        return float(value.strip()[:-1].replace(",", ".")) / 100
    return value


def beside_study(path: Path, info: ValidationInfo) -> Path:
    """Resolve a path against the folder given as `folder` in the validation context."""
    folder = Path((info.context or {}).get("folder", "."))
    full = folder / path.expanduser()
    # macOS types an accent as two characters, and other systems store it as one.
    spellings = (full, *(Path(normalize(form, str(full))) for form in ("NFC", "NFD")))
    return next((spelling for spelling in spellings if os.path.exists(spelling)), full).resolve()  # noqa: PTH110


Rate = Annotated[float, BeforeValidator(_from_per_cent)]
Share = Annotated[float, BeforeValidator(_from_per_cent), Field(ge=0, le=1)]
LocalPath = Annotated[Path, AfterValidator(beside_study)]
Weekday = Literal["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
