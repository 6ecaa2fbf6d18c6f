"""The `glassfem` command: arguments, progress and exit status."""

from glassfem.cli.app import main

__all__ = ["main"]
