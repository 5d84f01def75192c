"""A study's own fit methods, forecast models and readers, each set in one Python file.

`describing` reads what a plugin adds without running it, `loading` runs it, and `vetting` checks
what it defines. The built-in methods and models are in `curves`, and the readers in `readers`.
"""
