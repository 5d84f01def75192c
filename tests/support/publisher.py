"""A publisher's server on loopback."""

import hashlib
import json
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl


@dataclass
class Answer:
    body: str | bytes | Callable[[dict[str, str]], str] = ""
    """A function is given the request's parameters."""
    status: int = 200
    missing: int = 0
    """Bytes that are promised and not sent."""
    wait: str = "0"
    delay: float = 0


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        queue = self.server.answers.get(self.path.partition("?")[0], [Answer(status=404)])
        answer = queue.pop(0) if len(queue) > 1 else queue[0]
        query = dict(parse_qsl(self.path.partition("?")[2]))
        body = answer.body(query) if callable(answer.body) else answer.body
        body = body.encode() if isinstance(body, str) else body
        tag = f'"{hashlib.sha256(body).hexdigest()}"'
        status = 304 if self.headers["If-None-Match"] == tag else answer.status
        self.server.asked.append((self.path, status))
        time.sleep(answer.delay)
        self.send_response(status)
        self.send_header("Retry-After", answer.wait)
        self.send_header("ETag", tag)
        if status != 304:
            self.send_header("Content-Length", len(body) + answer.missing)
        self.end_headers()
        self.wfile.write(b"" if status == 304 else body)

    def log_message(self, *details):
        pass


class Publisher(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.answers, self.asked, self.url = {}, [], f"http://127.0.0.1:{self.server_port}"

    def serve(self, path, *answers):
        """Gives the answers in turn, and the last for good. Returns the address."""
        self.answers[path] = [a if isinstance(a, Answer) else Answer(a) for a in answers]
        return self.url + path

    def grapher(self, slug, rows, columns, day="2026-01-05"):
        """A chart of Our World in Data, as `assembleCsv` and `assembleMetadata` in owid-grapher's
        `functions/_common` give it. `rows` has short names, and `columns` their metadata."""

        def names(query):
            if query.get("useColumnShortNames") == "true":
                return {name: name for name in rows}
            return {name: columns.get(name, {}).get("titleShort", name.title()) for name in rows}

        def about(query):
            described = {
                names(query)[name]: {"titleLong": own["titleShort"], "type": "Numeric"}
                | own
                | {"shortName": name}
                for name, own in columns.items()
            }
            chart = {"title": slug, "selection": ["World"]}
            whole = {"chart": chart, "columns": described, "dateDownloaded": day}
            return json.dumps(whole | {"activeFilters": {}})

        def table(query):
            return rows.rename(columns=names(query)).to_csv(index=False).rstrip("\n")

        self.serve(f"/grapher/{slug}.metadata.json", about)
        return self.serve(f"/grapher/{slug}.csv", table)

    def world_bank(self, country, values):
        """Official exchange rates by year, as version 2 of the Indicators API pages them."""
        name, code, short = country
        title = "Official exchange rate (LCU per US$, period average)"
        rows = [
            {
                "indicator": {"id": "PA.NUS.FCRF", "value": title},
                "country": {"id": short, "value": name},
                "countryiso3code": code,
                "date": str(year),
                "value": values[year],
                "unit": "",
                "obs_status": "",
                "decimal": 2,
            }
            for year in sorted(values, reverse=True)
        ]

        def page(query):
            if query.get("format") != "json":
                return '<?xml version="1.0" encoding="utf-8"?><wb:data/>'
            number, size = int(query.get("page", 1)), int(query.get("per_page", 50))
            about = {"page": number, "pages": math.ceil(len(rows) / size), "per_page": size}
            about |= {"total": len(rows), "sourceid": "2", "lastupdated": "2026-01-05"}
            return json.dumps([about, rows[(number - 1) * size : number * size]])

        return self.serve(f"/v2/country/{code}/indicator/PA.NUS.FCRF", page) + "?format=json"
