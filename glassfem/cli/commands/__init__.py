"""One module a command, named after it, with a function `command` that returns the exit status.

A module imports numerical libraries inside its function only, so that `glassfem --help` stays quick.
"""
