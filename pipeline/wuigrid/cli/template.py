"""`wuigrid init`: a commented study file or facility file to start from."""

import json
import re
from pathlib import Path

from wuigrid.bundle import bundled
from wuigrid.errors import InputError
from wuigrid.io.files import whole_file
from wuigrid.settings.study import folder_name


def write_template(folder: Path, kind: str = "study") -> Path:
    """Write `study.yaml` or `facility.yaml`, named after its folder."""
    path = folder / f"{kind}.yaml"
    if folder.is_file():
        raise InputError(f"{folder} is a file. Give the folder in which to write {path.name}.")
    if path.exists():
        raise InputError(f"{path} exists already, and was left as it is. Give another folder.")
    name = folder.resolve().name[:100] or kind
    if kind == "facility":  # its name is a folder's
        name = folder_name(name).lstrip("-") or kind
    text = bundled(f"resources/{kind}_template.yaml").read_text(encoding="utf-8")
    with whole_file(path) as partial:
        partial.write_text(
            re.sub("(?m)^name: .*", lambda _: f"name: {json.dumps(name, ensure_ascii=False)}", text),
            encoding="utf-8",
        )
    return path
