"""What a few words beside a row say of its figures."""

import re

from doublings.readers.words.periods import MONTH, month_of

_PART = re.compile(
    r"\b(ytd|year.to.date|part(ial)?.year|^partial( data)?$|^incomplete( year| data)?$|half.year"
    r"|first (half|quarter)|^(h1|q[1-3])$|(h1|q[1-3]) only|([1-9]|1[01]|three|six|nine) months?"
    rf"( only)?$|(through|until|up to|to end of) (?!dec){MONTH})\b"
)
_WHOLE = re.compile(r"\b((full|whole|complete).year|replaces?|annuali[sz]ed|scaled up)\b")
_DISOWNED = re.compile(
    r"\b(do not use|don't use|not to be used|ignore|disregard|outlier|invalid|erroneous|wrong|typo"
    r"|misprint|unreliable|placeholder|dummy|data error|duplicate|cancell?ed"
    r"|^(excluded|error)$|exclude$)"
)
_MENDED = re.compile(r"\b(corrected|fixed|mended|removed|was|not an?|no)\b")


def classify_remark(text: str) -> str:
    """Classify a remark: `part` for less than a year, `disowned` for not to be used, or ""."""
    text = " ".join(text.lower().split()).strip(" .()")
    if months := re.search(rf"\b({MONTH}) ?(?:[-–]|to|through) ?({MONTH})\b", text):
        first, last = month_of(months[1]), month_of(months[2])
        # Other months may be those of an event, as in "shut Mar-May".
        covers = first == 1 or text == months[0] or re.search(r"\b(only|covers?)\b", text)
        if covers and (last - first) % 12 != 11 and not _WHOLE.search(text):
            return "part"
    elif _PART.search(text) and not _WHOLE.search(text):
        return "part"
    return "disowned" if _DISOWNED.search(text) and not _MENDED.search(text) else ""
