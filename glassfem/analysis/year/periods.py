"""Periods of the year that are integrated side by side, each after a warm-up of its own."""

from dataclasses import dataclass

import numpy as np

from glassfem.arrays import Floats, Ints


@dataclass(frozen=True)
class Periods:
    """Each period has `steps` moments, `step` seconds apart, of which the first is `start` s into its `day`.

    Before them come `warm_up` more moments, in which the glass forgets the temperature that it started from.
    """

    day: Ints
    start: Floats
    steps: Ints
    step: float
    warm_up: int

    @property
    def counts(self) -> Ints:
        """The number of moments in each period, with its warm-up."""
        return self.warm_up + self.steps

    @property
    def first_indices(self) -> Ints:
        """Where the warm-up of each period begins in `times`."""
        return np.cumsum(self.counts) - self.counts

    @property
    def warm_up_start(self) -> Floats:
        """The time (s) at which each warm-up begins. It is negative if that is before the period's day."""
        return self.start - self.warm_up * self.step

    def times(self) -> tuple[Ints, Floats]:
        """The day and the seconds of every moment, one period after another."""
        period = np.repeat(np.arange(len(self.day)), self.counts)
        steps_from_start = np.arange(len(period)) - self.first_indices[period] - self.warm_up
        return self.day[period], self.start[period] + steps_from_start * self.step
