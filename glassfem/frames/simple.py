"""The four simple frame types, which have one temperature at each pane and no section.

The glass in the bite loses the heat flux h (T - T_frame) to the frame. In an insulated frame h is 0, and in
a conventional one it is that of the gaskets and the frame's surface in series. A heat sink holds T at
T_frame. With no frame, the glass meets the air right up to its edge.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from glassfem.frames.interface import Frame
from glassfem.frames.sections.materials import MATERIALS
from glassfem.frames.spacers import in_series

_HOUR = 3600.0
# A frame that conducts less than this (W/m²K) lets the edge catch up with the centre.
_NEARLY_INSULATED = 15.0
# A frame that conducts this much (W/m²K) holds its edge cool.
_COOLING = 60.0


def frame_conductance(
    gasket: float = 0.004, bite: float = 0.012, girth: float = 0.2, film: float = 10.0
) -> float:
    """W/m²K of bite, both faces together, for a thin aluminium frame with rubber gaskets: 71.

    Heat crosses an EPDM `gasket` (m) that covers the whole `bite` on each face, then leaves the profile's
    exposed `girth` (m) through a `film` (W/m²K). The sun on the frame, which warms the edge, is left out.
    """
    return in_series(2 * MATERIALS["epdm"].conductivity / gasket, film * girth / bite)


@dataclass(frozen=True)
class NoFrame(Frame):
    """Nothing covers the edge."""

    name = "none"


@dataclass(frozen=True)
class Insulated(Frame):
    """The glass in the bite exchanges nothing."""

    name = "insulated"

    def cautions(self, panes: int, steady_sun: bool) -> Iterator[str]:
        if steady_sun:
            yield (
                "A steady run gives far too little stress in an insulated frame, where the peak comes while "
                'the pane warms. Set analysis.kind = "sudden-sun".'
            )


@dataclass(frozen=True)
class Conventional(Frame):
    """The glass in the bite exchanges `given` W/m²K with the frame, or that of `frame_conductance`."""

    given: float | None = None
    bite: float = 0.012

    name = "conventional"
    # A glazed aluminium or timber profile takes under an hour.
    usual_lag = _HOUR

    @property
    def conductance(self) -> float:
        return frame_conductance() if self.given is None else self.given

    @property
    def steadies_edge(self) -> bool:
        return self.bite > 0 and self.conductance >= _COOLING

    def cautions(self, panes: int, steady_sun: bool) -> Iterator[str]:
        if self.conductance < _NEARLY_INSULATED:
            yield from Insulated().cautions(panes, steady_sun)


@dataclass(frozen=True)
class HeatSink(Frame):
    """The glass in the bite is held at the frame's temperature. With no bite, the edge line is."""

    name = "heat-sink"
    holds_bite = True
    steadies_edge = True
    # 200 mm of concrete (460 kJ/m²K) behind two films (20 W/m²K) takes about six hours.
    usual_lag = 6 * _HOUR

    def cautions(self, panes: int, steady_sun: bool) -> Iterator[str]:
        if panes > 1:
            yield (
                "A heat sink holds each pane's edge at its own temperature, so it leaves out the cold "
                "spacer, which chills the inner pane's edge. That can hide half of the stress, and at night "
                "all of it. Name the real frame in frame.section, or remove frame.type to get the worst one."
            )


def simple_frame(name: str, conductance: float | None, bite: float) -> Frame:
    """The frame of this type. The `conductance` (W/m²K) and the `bite` (m) serve a conventional one."""
    frames = (HeatSink(), Conventional(conductance, bite), Insulated(), NoFrame())
    return next(frame for frame in frames if frame.name == name)
