"""`python -m doublings`: the same as the command `doublings`."""

from doublings.cli.main import main

main()
