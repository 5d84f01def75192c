"""Getting a URL's bytes, from its server or from a mirror. Messages never show a key's value."""

import datetime
import errno
import http.client
import json
import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from pathlib import Path
from time import monotonic, sleep
from urllib.error import HTTPError
from urllib.parse import quote
from urllib.request import Request, urlopen

from doublings import __version__
from doublings.errors import InputError
from doublings.files import files_under, value_hash, write_atomically
from doublings.readers.files.containers import file_content, unpack_archive
from doublings.readers.formats.owid import metadata_beside
from doublings.readers.grid import check_size_limits
from doublings.settings.refresh import RefreshSettings
from doublings.study.git_and_dvc import WORK_FOLDER
from doublings.study.source_names import file_name, last_url_segment
from doublings.study.url_secrets import refuse_keys

_LONGEST_WAIT, _MOST_PAGES = 120, 500
_TIMEOUTS_IN_ALL = 20
"""A server that drips its bytes is given up after this many time-outs' time."""
_ANSWERS = f"{WORK_FOLDER}/downloads"
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


def _with_query(url: str, part: str) -> str:
    return f"{url}{'&' if '?' in url else '?'}{part}"


def _with_keys(url: str) -> str:
    """Replace each `${NAME}` with that variable of the environment, and quote the URL."""
    for name in re.findall(r"\$\{(\w+)\}", url):
        if name not in os.environ:
            raise InputError(f"the environment has no variable {name}.", kind="no-variable", at=url)
        url = url.replace(f"${{{name}}}", quote(os.environ[name], safe=""))
    return quote(url, safe="%/:=&?~#+!$,;'@()*[]")


def _asked_wait(header: str) -> float | None:
    """Read a `Retry-After` header as seconds from now."""
    with suppress(ValueError, TypeError):
        now = datetime.datetime.now(datetime.UTC)
        return (
            int(header)
            if header.isdigit()
            else (parsedate_to_datetime(header) - now).total_seconds()
        )
    return None


def _refuse_error_page(url: str, content: bytes) -> None:
    if not content.strip():
        raise InputError("the server sent nothing.", kind="empty-download", at=url)
    if re.match(rb"(\xef\xbb\xbf)?\s*<(!doctype|!--|html|\?xml|head|body)", content, re.IGNORECASE):
        raise InputError("the server sent a web page, not data.", kind="web-page", at=url)
    # The World Bank's errors. Their text may repeat a key.
    if re.match(rb'\s*\[\s*\{\s*"message"', content):
        raise InputError("the server sent an error message, not data.", kind="error-answer", at=url)


@dataclass(frozen=True)
class Downloader:
    """The downloads of one study, with its time-out and retries."""

    root: Path
    settings: RefreshSettings
    mirror: Path | None = None
    """A folder in which each file is found by its name, in place of its server."""
    advance: Callable[[int, int], None] | None = None
    """A function that is called with the bytes received and the bytes due."""

    def _read_body(self, url: str, answer: http.client.HTTPResponse) -> bytes:
        due, content = answer.length or 0, bytearray()
        deadline = monotonic() + _TIMEOUTS_IN_ALL * self.settings.timeout
        check_size_limits(url, size=due)
        while chunk := answer.read1(2**16):
            content += chunk
            check_size_limits(url, size=len(content))
            if self.advance:
                self.advance(len(content), due)
            if monotonic() > deadline:
                raise TimeoutError
        if len(content) < due:
            raise http.client.IncompleteRead(b"")
        return bytes(content)

    def _request(self, url: str) -> bytes:
        """Ask once. The answer is kept with its validators, so a server can say it still holds."""
        kept, headers = (
            self.root / _ANSWERS / value_hash(url),
            {"User-Agent": f"doublings/{__version__}"},
        )
        first, _, last = kept.read_bytes().partition(b"\n") if kept.is_file() else (b"{}", b"", b"")
        try:
            request = Request(_with_keys(url), headers=headers | json.loads(first))
            with urlopen(request, timeout=self.settings.timeout) as answer:
                content = self._read_body(url, answer)
        except HTTPError as error:
            if error.code == 304 and last:
                return last
            raise
        _refuse_error_page(url, content)
        validators = {
            ask: answer.headers[name] for name, ask in _VALIDATORS.items() if answer.headers[name]
        }
        if validators:
            write_atomically(kept, json.dumps(validators).encode() + b"\n" + content)
        else:
            kept.unlink(missing_ok=True)
        return content

    def _request_with_retries(self, url: str) -> bytes:
        for attempt in range(self.settings.retries + 1):
            wait = None
            try:
                return self._request(url)
            except HTTPError as error:
                cause, kind = f"the server answered {error.code}", "http-error"
                wait = _asked_wait(error.headers.get("Retry-After", ""))
                if (wait or 0) > _LONGEST_WAIT:
                    cause += f", and asks for a wait of {wait:.0f} s"
                    kind = "long-wait"
                    break
                if error.code < 500 and error.code not in (408, 429):
                    break
            except http.client.IncompleteRead:
                cause, kind = "the download was cut off", "download-cut-off"
            except (OSError, ValueError, http.client.HTTPException) as error:
                if getattr(error, "errno", None) == errno.ENOSPC:
                    raise
                reason = getattr(error, "reason", error)
                if isinstance(reason, TimeoutError):
                    cause, kind = "the server timed out", "timed-out"
                else:
                    cause = f"the connection failed ({type(reason).__name__})"
                    kind = "no-connection"
            if attempt < self.settings.retries:
                sleep(2**attempt if wait is None else max(wait, 0))
        raise InputError(f"{cause}.", kind=kind, at=url)

    def _all_pages(self, url: str, content: bytes) -> bytes:
        """Join the pages of a World Bank answer. Any other content comes back as it is."""
        try:
            about, rows = json.loads(content)
            pages = int(about["pages"])
        except (ValueError, KeyError, TypeError, RecursionError):
            return content
        if pages < 2:
            return content
        if pages > _MOST_PAGES:
            raise InputError(
                f"it has {pages} pages. Ask for more rows on each with per_page.",
                kind="too-many-pages",
                at=url,
            )
        for page in range(2, pages + 1):
            try:
                rows += json.loads(self._request_with_retries(_with_query(url, f"page={page}")))[1]
            except (ValueError, LookupError, TypeError, RecursionError):
                raise InputError(
                    f"page {page} of {pages} holds no rows.", kind="empty-page", at=url
                ) from None
        return json.dumps([about | {"pages": 1}, rows]).encode()

    def download(self, url: str) -> tuple[bytes, bytes | None]:
        """Get the file's bytes, and those of its metadata if it is from Our World in Data."""
        refuse_keys(url)
        if self.mirror:
            files = files_under(self.mirror).values()
            found = [path for path in files if path.name == file_name(url)]
            # The first release knew a World Bank file by its indicator alone.
            if not found and last_url_segment(url) in file_name(url):
                found = [path for path in files if path.name == last_url_segment(url)]
            if len(found) != 1:
                raise InputError(
                    f"it has {len(found)} files named {file_name(url)}, not one.",
                    kind="not-in-mirror",
                    at=str(self.mirror),
                )
            beside = metadata_beside(found[0])
            return file_content(found[0], str(found[0])), beside.read_bytes() if beside else None
        grapher = re.search(r"/grapher/[^/?]+\.(csv|zip)", url)
        if grapher and "useColumnShortNames" not in url:
            url = _with_query(url, "useColumnShortNames=true")
        content = self._all_pages(url, self._request_with_retries(url))
        if not grapher:
            return content, None
        if grapher[1] == "zip":
            # The archive differs every day, by the date in its readme and its metadata.
            return unpack_archive(content, url)
        return content, self._request_with_retries(
            url.replace(grapher[0], f"{grapher[0][:-4]}.metadata.json")
        )
