"""The one interface behind which every kind of frame stands."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from glassfem.frames.sections.fitting import SectionLayout


@dataclass(frozen=True, eq=False)
class FramedEdge:
    """A solved section along the `lines` of the outline, which are the edges called `name`."""

    name: str
    layout: SectionLayout
    lines: shapely.Geometry


class Frame(ABC):
    """What the glass in the bite exchanges heat with. The defaults are those of no exchange at all.

    A simple frame has one temperature at each pane. It may hold the bite at that temperature, or reach it
    through a conductance. A solved frame has `edges` instead, whose sections have their own temperatures.
    """

    @property
    @abstractmethod
    def name(self) -> str:
        """The frame as a case names it."""

    @property
    def holds_bite(self) -> bool:
        """Whether the glass in the bite is held at the frame's temperature."""
        return False

    @property
    def conductance(self) -> float:
        """W/m²K between the glass in the bite and the frame's temperature, both faces together."""
        return 0.0

    @property
    def usual_lag(self) -> float:
        """The time constant (s) with which the frame's temperature follows the no-sun temperature."""
        return 0.0

    @property
    def edges(self) -> tuple[FramedEdge, ...]:
        """The solved sections, each with the edges that it runs along."""
        return ()

    @property
    def steadies_edge(self) -> bool:
        """Whether the frame takes enough heat that the edge stress changes slowly through a day."""
        return False

    def cautions(self, panes: int, steady_sun: bool) -> Iterator[str]:
        """Warnings about this frame round so many panes. `steady_sun` is for a steady run in the sun."""
        yield from ()
