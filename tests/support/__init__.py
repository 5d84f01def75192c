"""What several test files share."""

from pathlib import Path

TESTS = Path(__file__).parents[1]
CASES = TESTS / "cases"
RELEASED = TESTS / "released"
