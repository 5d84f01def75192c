"""Gets a URL's bytes, from its server or from a mirror. Messages never show a key's value."""

import datetime
import http.client
import json
import os
import re
import time
from contextlib import suppress
from email.utils import parsedate_to_datetime
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import parse_qs, quote, unquote, urlsplit
from urllib.request import Request, urlopen

from doublings import __version__
from doublings.errors import InputError
from doublings.files import files_under
from doublings.readers.containers import content_of
from doublings.readers.grid import MAX_BYTES, within_limits
from doublings.readers.owid import metadata_beside
from doublings.settings.refresh import RefreshSettings

_LONGEST_WAIT, _MOST_PAGES = 120, 500


def file_name(url: str) -> str:
    parts = urlsplit(url)
    name = unquote(parts.path.rstrip("/").rpartition("/")[2])
    return (
        f"{parse_qs(parts.query).get('id', ['fredgraph'])[0]}.csv"
        if name == "fredgraph.csv"
        else name
    )


def _with_keys(url: str) -> str:
    for name in re.findall(r"\$\{(\w+)\}", url):
        if name not in os.environ:
            raise InputError(f"{url}: the environment has no variable {name}.")
        url = url.replace(f"${{{name}}}", quote(os.environ[name], safe=""))
    return quote(url, safe="%/:=&?~#+!$,;'@()*[]")


def _asked_wait(header: str) -> float | None:
    with suppress(ValueError, TypeError):
        now = datetime.datetime.now(datetime.UTC)
        return (
            int(header)
            if header.isdigit()
            else (parsedate_to_datetime(header) - now).total_seconds()
        )
    return None


def _get(url: str, settings: RefreshSettings) -> bytes:
    request = Request(_with_keys(url), headers={"User-Agent": f"doublings/{__version__}"})
    for attempt in range(settings.retries + 1):
        wait = None
        try:
            with urlopen(request, timeout=settings.timeout) as answer:
                within_limits(url, size=answer.length or 0)
                content: bytes = answer.read(MAX_BYTES + 1)
                within_limits(url, size=len(content))
                if not answer.length:
                    return content
                cause = "the download was cut off"
        except HTTPError as error:
            cause, wait = (
                f"the server answered {error.code}",
                _asked_wait(error.headers.get("Retry-After", "")),
            )
            if (error.code < 500 and error.code not in (408, 429)) or (wait or 0) > _LONGEST_WAIT:
                break
        except (OSError, ValueError, http.client.HTTPException) as error:
            cause = f"the connection failed ({type(getattr(error, 'reason', error)).__name__})"
        if attempt < settings.retries:
            time.sleep(2**attempt if wait is None else max(wait, 0))
    raise InputError(f"{url}: {cause}.")


def _all_pages(url: str, content: bytes, settings: RefreshSettings) -> bytes:
    """The World Bank answers in pages; any other content comes back as it is."""
    with suppress(ValueError, KeyError, TypeError, IndexError, RecursionError):
        about, rows = json.loads(content)
        if 1 < int(about["pages"]) <= _MOST_PAGES:
            for page in range(2, int(about["pages"]) + 1):
                rows += json.loads(_get(f"{url}{'&' if '?' in url else '?'}page={page}", settings))[
                    1
                ]
            return json.dumps([about | {"pages": 1}, rows]).encode()
    return content


def download(
    url: str, settings: RefreshSettings, mirror: Path | None = None
) -> tuple[bytes, bytes | None]:
    """The file, and for Our World in Data its metadata."""
    grapher = re.search(r"/grapher/[^/?]+\.csv", url)
    if mirror:
        found = [path for path in files_under(mirror).values() if path.name == file_name(url)]
        if len(found) != 1:
            raise InputError(
                f"{mirror}: it has {len(found)} files named {file_name(url)}, not one."
            )
        beside = metadata_beside(found[0])
        return content_of(found[0], str(found[0])), beside.read_bytes() if beside else None
    if grapher and "useColumnShortNames" not in url:
        url += f"{'&' if '?' in url else '?'}useColumnShortNames=true"
    content = _all_pages(url, _get(url, settings), settings)
    if re.match(rb"\s*<(!doctype|html|\?xml|head|body)", content, re.IGNORECASE):
        raise InputError(f"{url}: the server sent a web page, not data.")
    described = grapher and url.replace(
        grapher[0], grapher[0].removesuffix(".csv") + ".metadata.json"
    )
    return content, _get(described, settings) if described else None
