"""How progress leaves the numerics."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""A callback that takes what is being done, and the fraction of that which is done."""
