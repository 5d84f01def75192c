"""Getting files from a DVC remote, and saying why that failed."""

import re
from pathlib import Path

from doublings.study.git_and_dvc import ToolFailed, run_dvc

EXTRAS = ("s3", "gs", "azure", "ssh")


def _advice(stderr: str) -> str:
    """Say what to do about DVC's complaint, which DVC gives only as text."""
    if plugin := re.search(r"requires '?dvc[-_](\w+)", stderr):
        package = "doublings" if plugin[1] in EXTRAS else "dvc"
        return f'Install the extra for this remote: pip install "{package}[{plugin[1]}]".'
    if re.search("(?i)no remote", stderr):
        return "Name the remote with `dvc remote add --default NAME URL`."
    if "do not exist" in stderr:
        return "Whoever added it can share it with `dvc push`."
    return ""


def ask_remote(root: Path, *arguments: str) -> str:
    """Run `dvc fetch` or `dvc pull`, and return what to tell a user if the files did not come."""
    try:
        # DVC reports a file that the remote lacks in a warning, and succeeds.
        stderr = run_dvc(root, *arguments).stderr
    except ToolFailed as error:
        stderr = error.stderr
    lines = (re.sub(r"^(ERROR|WARNING): ", "", line).strip() for line in stderr.splitlines())
    noise = r"md5: |name: |Having any troubles|Updated \d|failed to collect|<?https://\S+$|$"
    reasons = dict.fromkeys(
        line.removesuffix(" Missing cache files:").rstrip(".")
        for line in lines
        if not re.match(noise, line)
    )
    if not reasons:
        return "Neither DVC's cache nor a remote has it."
    return f"DVC says: {'; '.join(reasons)}. {_advice(stderr)}".strip()
