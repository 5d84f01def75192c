"""Keys and logins in URLs. A URL is stored in the config and shown in the report."""

import re
from urllib.parse import unquote_plus, urlsplit

from doublings.errors import InputError

_SECRET = re.compile(
    r"(?i).*(key|token|secret|passw(or)?d|signature|credentials?)"
    r"|sig|pwd|auth(orization)?|jwt|app[-_]?id|user[-_]?id"
)
_HARMLESS = re.compile(r"(?i)(sort|order|group|series|primary|page|next|continuation)[-_]?\w+")
_PARAMETER = re.compile(r"(?<=[?&;])([^=&;#?]+)=([^&;#]*)")


def _is_key(parameter: re.Match[str]) -> bool:
    name, value = unquote_plus(parameter[1]), parameter[2]
    named = _SECRET.fullmatch(name) and not _HARMLESS.fullmatch(name)
    return bool(named and value and not re.fullmatch(r"\$\{\w+\}", value))


def refuse_keys(url: str) -> None:
    """Refuse a URL that holds a key or a login, without repeating it."""
    parts = urlsplit(url)
    for parameter in filter(_is_key, _PARAMETER.finditer(url)):
        raise InputError(
            f"The URL of {parts.hostname} holds a key. Put it in the environment, and write "
            f"{parameter[1]}=${{NAME}} in a quoted URL.",
            kind="key-in-url",
        )
    if parts.username:
        raise InputError(
            f"The URL of {parts.hostname} holds a login, which would be stored. Use a key.",
            kind="login-in-url",
        )


def without_keys(url: str) -> str:
    """Mask each key in a URL that was typed into the config, or stored with an unnoticed key."""
    return _PARAMETER.sub(
        lambda parameter: f"{parameter[1]}=${{KEY}}" if _is_key(parameter) else parameter[0], url
    )
