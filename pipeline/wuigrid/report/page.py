"""The shell that every page shares: templates, and the scripts and styles beside them."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2
import pydantic_core

from wuigrid.io.files import whole_file
from wuigrid.options.pricing.uncertainty import N_DRAWS
from wuigrid.report import colours, words
from wuigrid.report.advice import wording
from wuigrid.report.rounding import FILTERS, is_blank
from wuigrid.report.units import US, Units

HERE = Path(__file__).parent


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(HERE / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        auto_reload=False,
        bytecode_cache=_bytecode_cache(),
    )
    environment.filters.update(FILTERS, assumption=words.ASSUMPTIONS.get)
    environment.tests["blank"] = is_blank
    environment.globals.update(colours=colours, words=words, advice_words=wording, n_draws=N_DRAWS)
    environment.policies.update({"json.dumps_function": _json, "json.dumps_kwargs": {}})
    return environment


def _bytecode_cache() -> jinja2.BytecodeCache | None:
    """Jinja's cache in the user's own temporary folder. Compiling the templates is slow."""
    try:
        return jinja2.FileSystemBytecodeCache(pattern="wuigrid-%s.cache")
    except (OSError, RuntimeError):  # there is no safe folder for it
        return None


def _json(data: object) -> str:
    """Much quicker than the standard library at floats, of which a state's briefs hold millions."""
    return pydantic_core.to_json(data, inf_nan_mode="null").decode()


def write_page(path: Path, template: str, **context: Any) -> None:
    """Write what `filled_page` gives."""
    write_if_changed(path, filled_page(template, **context))


def filled_page(
    template: str,
    *,
    title: str,
    root: str = "",
    synthetic: bool = False,
    units: Units = US,
    **context: Any,
) -> bytes:
    """Fill a template that extends `base.html`.

    `root` leads from the page to the folder given to `install_assets`: "" or "../". Give `atlas_title` for
    a link back to the atlas there. A study's pages pass `units_of(run)`. Macros that use `units` are imported
    `with context`.
    """
    context.setdefault("atlas_title", None)
    context |= {"title": title, "root": root, "synthetic": synthetic, "units": units}
    html = _templates().get_template(template).render(context)
    return re.sub(r"\n\s*\n", "\n", html).encode()


def write_if_changed(path: Path, content: bytes) -> None:
    """Leave a file alone when it is already right, so that a sync or an upload skips it."""
    if path.is_file() and path.read_bytes() == content:
        return
    with whole_file(path) as partial:
        partial.write_bytes(content)


def install_assets(folder: Path) -> None:
    """Put our styles and scripts, and plotly.js from the installed package, in `folder/assets`."""
    plotly = find_spec("plotly")
    if plotly is None or plotly.origin is None:
        raise ModuleNotFoundError("The report needs the plotly package: pip install plotly")
    library = Path(plotly.origin).parent / "package_data" / "plotly.min.js"
    # Within a function it costs little to load, and a page can still start it at once when it is printed.
    write_if_changed(
        folder / "assets" / library.name, b"function startPlotly() {\n%b\n}\n" % library.read_bytes()
    )
    for source in (HERE / "static").iterdir():
        write_if_changed(folder / "assets" / source.name, source.read_bytes())
