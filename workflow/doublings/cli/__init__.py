"""The command line: arguments in, tables out.

`main` has the entry point and the exit codes. The commands of a study are in `study`, `building`,
`history`, `provenance` and `exports`. The quick looks have no code here: `quick_looks` and
`keywords` make their commands from the functions in `doublings.api`.

Every module is imported for `--help`, so each imports the layers below inside its functions.
"""
