"""Download a whole ArcGIS layer as GeoJSON.

A server caps the features in one answer but not the object ids (ArcGIS REST API, Query). So the ids come
first and the features follow in pages of ids: unlike offsets, that needs no stable order, and shows for
certain whether every feature came.
"""

import hashlib
import json
import re
import shutil
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

import requests

from wuigrid.errors import InputError
from wuigrid.io.downloads.transfer import (
    TIMEOUTS_S,
    Progress,
    RateLimitError,
    TransientError,
    check_status,
    download_error,
    network_errors,
    new_session,
    wait_asked_s,
    with_retries,
)
from wuigrid.io.files import whole_file
from wuigrid.settings.withheld import real_address

Box = tuple[float, float, float, float]  # west, south, east, north in degrees
PAGE_FEATURES = 250  # CAL FIRE's polygons are intricate; larger pages time out
SMALLEST_PAGE = 16  # a failure on so few is not about size, so it is waited out
QUOTA_LASTS_S = 60  # ArcGIS Online counts requests by the minute
MAX_QUOTED_CHARACTERS = 400


class _UnexplainedRefusalError(InputError):
    """Code 400 with no fault named, which some servers also give when an answer would be too large."""


class LayerTransfer:
    """One layer on its way into `part`. Finished pages are kept beside it, for a later run to resume from.

    With `all_rows`, the features beyond `bbox` come too, without their shapes.
    """

    def __init__(
        self,
        address: str,
        where: str,
        bbox: Box | None,
        part: Path,
        progress: Progress,
        all_rows: bool = False,
    ) -> None:
        self.address, self.part, self.progress = address, part, progress
        self._rows_beyond_box = all_rows and bool(bbox)
        layer, _, query = real_address(address).partition("?")
        self._query_address, self._given = layer.rstrip("/") + "/query", dict(parse_qsl(query))
        self._filter = {"where": self._given.pop("where", where or "1=1")}
        if bbox:
            self._filter |= {
                "geometry": ",".join(map(str, bbox)),
                "geometryType": "esriGeometryEnvelope",
                "inSR": "4326",
                "spatialRel": "esriSpatialRelIntersects",
            }

    def run(self) -> None:
        ids = self._checked_ids(self._filter)
        folder = self.part.with_name(".pages")
        pages = self._pages(ids, folder, with_shapes=True)
        if self._rows_beyond_box:
            beyond = set(self._checked_ids({"where": self._filter["where"]})) - set(ids)
            pages += self._pages(sorted(beyond), folder, with_shapes=False)
        with self.part.open("w") as stream:
            stream.write('{"type": "FeatureCollection", "features": [\n')
            for at, page in enumerate(pages):
                stream.write(",\n" * bool(at) + page.read_text())
            stream.write("\n]}\n")
        shutil.rmtree(folder, ignore_errors=True)

    def _pages(self, ids: list[int], folder: Path, with_shapes: bool) -> list[Path]:
        pages = []
        for start in range(0, len(ids), PAGE_FEATURES):
            self.progress.update(start, len(ids), "features")
            wanted = ids[start : start + PAGE_FEATURES]
            pages.append(folder / hashlib.sha256(str(wanted).encode()).hexdigest()[:16])
            if not pages[-1].exists():
                with whole_file(pages[-1]) as partial:
                    partial.write_text(",\n".join(map(json.dumps, self._features(wanted, with_shapes))))
        return pages

    def _checked_ids(self, query: dict[str, str]) -> list[int]:
        ids = with_retries(lambda: self._ids(query), self.address, self.progress)
        with_retries(lambda: self._check_count(query, len(ids)), self.address, self.progress)
        return ids

    def _ids(self, query: dict[str, str]) -> list[int]:
        answer = self._ask(**query, returnIdsOnly="true", f="json")
        if "objectIds" not in answer or answer.get("exceededTransferLimit"):
            raise download_error(self.address, "the server does not list all of the layer's features")
        return sorted(set(answer["objectIds"] or []))

    def _check_count(self, query: dict[str, str], n_listed: int) -> None:
        """Some servers cut the list of ids short without saying so."""
        count = self._ask(**query, returnCountOnly="true", f="json").get("count", n_listed)
        if count != n_listed:
            raise download_error(self.address, f"the server counts {count} features but lists {n_listed}")

    def _features(self, ids: list[int], with_shapes: bool) -> list[Any]:
        """Ask for all, and for each half in turn if the server fails or holds some back."""
        features = with_retries(lambda: self._page(ids, with_shapes), self.address, self.progress)
        distinct = {feature.get("id", at) for at, feature in enumerate(features)}
        if len(features) == len(distinct) == len(ids):
            return sorted(features, key=lambda feature: feature.get("id", 0))
        if len(ids) == 1:
            raise download_error(self.address, f"the server lists feature {ids[0]} but does not send it")
        half = len(ids) // 2
        return self._features(ids[:half], with_shapes) + self._features(ids[half:], with_shapes)

    def _page(self, ids: list[int], with_shapes: bool) -> list[Any]:
        """Empty after a failure that a smaller page may not meet."""
        shapes = {"outSR": "4326"} if with_shapes else {"returnGeometry": "false"}
        try:
            answer = self._ask(objectIds=",".join(map(str, ids)), outFields="*", **shapes, f="geojson")
        except (TransientError, _UnexplainedRefusalError) as error:
            if len(ids) <= SMALLEST_PAGE or isinstance(error, RateLimitError):
                raise
            return []
        if answer.get("type") != "FeatureCollection":
            raise download_error(self.address, "the server does not offer GeoJSON (it needs ArcGIS 10.4)")
        return list(answer.get("features") or [])

    def _ask(self, **query: str) -> dict[str, Any]:
        with network_errors(self.address), new_session() as session:
            # A page of ids is too long for an address, and a redirect would drop a posted form.
            for _ in range(session.max_redirects):
                form = self._given | query
                response = session.post(self._query_address, form, timeout=TIMEOUTS_S, allow_redirects=False)
                if response.next is None:
                    break
                self._query_address = str(response.next.url)
        try:
            answer = dict(response.json())
        except (ValueError, TypeError):
            check_status(response, self.address)
            raise TransientError("the server sent a page in place of the data") from None
        if error := answer.get("error"):  # mostly with status 200
            raise self._failure(error if isinstance(error, dict) else {"message": error}, response)
        check_status(response, self.address)
        return answer

    def _failure(self, error: dict[str, Any], response: requests.Response) -> Exception:
        code, details = str(error.get("code", response.status_code)), error.get("details")
        parts = [error.get("message"), *(details if isinstance(details, list) else [details])]
        words = "; ".join(dict.fromkeys(re.sub(r"[^ -~]+", " ", str(p)).strip(". ") for p in parts if p))
        said = f"the server reported error {code}: {words[:MAX_QUOTED_CHARACTERS]}"
        if code == "429" or re.search(r"(?i)too many requests|quota exceeded", words):
            asked = re.search(r"(?i)retry after (\d+) ?s", words)
            return RateLimitError(said, float(asked[1]) if asked else wait_asked_s(response) or QUOTA_LASTS_S)
        if not re.fullmatch(r"4\d\d", code) or code == "408":
            return TransientError(said)
        unexplained = code == "400" and not re.search(r"(?i)invalid|not supported", words)
        return download_error(self.address, said, _UnexplainedRefusalError if unexplained else InputError)
