"""A stand-in for the publishers' servers, on loopback, with the faults that real ones have."""

import gzip
import hashlib
import json
import threading
import time
from collections import defaultdict
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import shapely

ERROR_PAGE = b"<!DOCTYPE html>\n<html><title>Down for maintenance</title></html>"


class DataServer:
    """Serves `files` and ArcGIS `layers` by path. Each request takes the next of its path's `faults`."""

    def __init__(self):
        self.files, self.layers, self.redirects = {}, {}, {}
        self.faults = defaultdict(list)
        self.requests = []  # (path, headers, form)
        self.sent_bytes = 0
        self.max_record_count = 1000
        self.fails_above_features = 10_000
        self.code_of_failure = 500
        self.most_ids_listed = None
        self.withheld_ids = set()
        self.resumes = self.states_version = True
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.data = self

    def __enter__(self):
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._http.shutdown()
        self._http.server_close()

    def address(self, path):
        return f"http://127.0.0.1:{self._http.server_port}{path}"

    def count(self, path):
        return sum(requested == path for requested, _, _ in self.requests)


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        self.answer(dict(parse_qsl(urlsplit(self.path).query)))

    def do_POST(self):
        self.answer(dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode())))

    def answer(self, form):
        data, path = self.server.data, urlsplit(self.path).path
        data.requests.append((path, dict(self.headers), form))
        self.fault = data.faults[path].pop(0) if data.faults[path] else None
        if self.fault == "slow":
            time.sleep(0.3)
        if isinstance(self.fault, int):
            self.send(b"", self.fault, {"Retry-After": "7"} if self.fault == 429 else {})
        elif isinstance(self.fault, tuple):
            self.send(*self.fault)
        elif isinstance(self.fault, bytes):
            self.send(self.fault)
        elif path in data.redirects:
            self.send(b"", 302, {"Location": data.redirects[path]})
        elif path in data.files:
            self.send_file(data.files[path])
        elif path.removesuffix("/query") in data.layers:
            self.send(json.dumps(self.query(data.layers[path.removesuffix("/query")], form)).encode())
        else:
            self.send(ERROR_PAGE, 404)

    def send_file(self, body):
        data, tag = self.server.data, f'"{hashlib.sha256(body).hexdigest()}"'
        headers = {"ETag": tag} if data.states_version else {}
        if self.fault == "compress":
            return self.send(gzip.compress(body), 200, headers | {"Content-Encoding": "gzip"})
        if not (data.resumes and "Range" in self.headers and self.headers.get("If-Range", tag) == tag):
            return self.send(body, 200, headers)
        start = int(self.headers["Range"].removeprefix("bytes=").rstrip("-"))
        if start >= len(body):
            return self.send(b"", 416)
        self.send(
            body[start:], 206, headers | {"Content-Range": f"bytes {start}-{len(body) - 1}/{len(body)}"}
        )

    def query(self, features, form):
        data = self.server.data
        if "where" in form:
            if form["where"] == "FHSZ>0":
                features = [f for f in features if f["properties"]["FHSZ"] > 0]
            if "geometry" in form:
                box = shapely.box(*map(float, form["geometry"].split(",")))
                features = [f for f in features if box.intersects(shapely.geometry.shape(f["geometry"]))]
            if form.get("returnCountOnly") == "true":
                return {"count": len(features)}
            ids = [feature["id"] for feature in features[: data.most_ids_listed]]
            return {"objectIdFieldName": "OBJECTID", "objectIds": ids[::-1] or None}
        ids = set(map(int, form["objectIds"].split(","))) - data.withheld_ids
        if len(ids) > data.fails_above_features:
            return {"error": {"code": data.code_of_failure, "message": "Error performing query operation"}}
        found = [feature for feature in features[::-1] if feature["id"] in ids]
        if form.get("returnGeometry") == "false":
            found = [feature | {"geometry": None} for feature in found]
        return {
            "type": "FeatureCollection",
            "features": found[: data.max_record_count],
            "exceededTransferLimit": len(found) > data.max_record_count,
        }

    def send(self, body, status=200, headers=None):
        self.send_response(status)
        length = {} if self.fault == "cut without length" else {"Content-Length": str(len(body))}
        for name, value in (length | (headers or {})).items():
            self.send_header(name, value)
        self.end_headers()
        if self.fault in ("cut", "cut without length"):
            body = body[: len(body) // 2]
        self.server.data.sent_bytes += len(body)
        with suppress(ConnectionError):  # the client may have seen enough
            self.wfile.write(body)
