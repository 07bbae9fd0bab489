"""A meter's readings as plain values, without the meters' numbers.

Results keep them, so that a notebook can read them with another unit or clock without the file.
"""

from dataclasses import fields
from typing import Any

import pandas as pd

from wuigrid.io.meters.readings import Export, Readings


def anonymous_readings(export: Export) -> dict[str, Any]:
    """The export as JSON values, with its meters numbered from 0."""
    meters = list(dict.fromkeys(part.meter for part in export.parts))
    parts = []
    for part in export.parts:
        plain = {field.name: _plain(getattr(part, field.name)) for field in fields(part)}
        plain["meter"] = meters.index(part.meter)
        parts.append(plain)
    return {"parts": parts, "has_exports": export.has_exports, "left_out": export.left_out}


def restored_export(plain: dict[str, Any]) -> Export:
    """The reverse of `anonymous_readings`."""
    parts = []
    for part in plain["parts"]:
        restored = {name: _restored(value) for name, value in part.items()}
        restored["meter"] = (part["meter"],)
        parts.append(Readings(**restored))
    return Export(parts, plain["has_exports"], [(found, mend) for found, mend in plain["left_out"]])


def _plain(value: Any) -> Any:
    if not isinstance(value, pd.Series):
        return value
    values = value.astype(str) if value.dtype.kind == "M" else value
    return {"rows": value.index.tolist(), "values": values.tolist(), "dtype": str(value.dtype)}


def _restored(value: Any) -> Any:
    return pd.Series(value["values"], value["rows"], value["dtype"]) if isinstance(value, dict) else value
