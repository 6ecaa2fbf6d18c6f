"""What every check returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    """A demand against a resistance, in pascals (kelvin for a temperature difference)."""

    method: str
    demand: float
    resistance: float

    @property
    def utilisation(self) -> float:
        """Demand over resistance. The check fails above 1."""
        return self.demand / self.resistance

    @property
    def passes(self) -> bool:
        """Whether the utilisation is at most 1. Never true of a NaN."""
        return bool(self.utilisation <= 1.0)
