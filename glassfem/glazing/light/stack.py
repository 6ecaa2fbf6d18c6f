"""Sunlight through a row of sheets, with all inter-reflections, wavelength by wavelength.

    I_i+1 = T I_i + Rb O_i+1,    O_i = Rf I_i + T O_i+1,    A = (1 - T - Rf) I_i + (1 - T - Rb) O_i+1

I_i and O_i are the inward and outward light in front of sheet i. T, Rf and Rb are that sheet's transmittance
and its front and back reflectances, and A is what it absorbs.

Results are tabulated once for a unit, at every degree of incidence and for the hemisphere.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.glazing.assembly import assemble, shares_of
from glassfem.glazing.light.angular import TINY, coated_response, is_coated, uncoated_response
from glassfem.glazing.light.spectra import SpectralResponse, Spectrum, light_spectrum, sampled, spectrum_of
from glassfem.glazing.light.through_thickness import cells_of, decay
from glassfem.glazing.unit import Broadband, Covering, Layer, Optics, Share, Spectral, Unit

_SHARE_RETURN = 0.2
_STEPS = 90
_ANGLES = np.linspace(0.0, math.pi / 2, _STEPS + 1)
_COSINES = np.maximum(np.cos(_ANGLES), 1e-6)[:, None]
# Simpson's rule for the integral of 2 sin θ cos θ dθ.
_HEMISPHERE = np.sin(2 * _ANGLES) * (2 + 2 * (np.arange(_STEPS + 1) % 2))
_HEMISPHERE = _HEMISPHERE / _HEMISPHERE.sum()


class Sunlight(NamedTuple):
    """Shares of the incident sun. Each table has a row a degree, and a last row for diffuse light.

    `deposits` has a table for each sheet, whose columns are its front face, its cells and its back face.
    """

    deposits: tuple[Floats, ...]
    transmittance: Floats
    reflectance: Floats


def irradiated(table: Floats, direct: float, incidence: float, diffuse: float = 0.0) -> Floats:
    """A table's value under `direct` light at `incidence` (radians) and `diffuse` light."""
    place = min(incidence / (math.pi / 2), 1.0) * _STEPS
    row = min(int(place), _STEPS - 1)
    upper = direct * (place - row)
    return (direct - upper) * table[row] + upper * table[row + 1] + diffuse * table[-1]


def fluxes(row: list[SpectralResponse]) -> tuple[Floats, Floats]:
    """Inward and outward light in front of each sheet and behind the last, for 1 from the front."""
    behind = [np.zeros_like(row[0].transmittance)]
    passing = []
    for through, front, back in reversed(row):
        passing.append(through / np.maximum(1 - back * behind[-1], TINY))
        behind.append(front + through * passing[-1] * behind[-1])
    inward = np.cumprod([np.ones_like(behind[0]), *passing[::-1]], axis=0)
    return inward, inward * np.array(behind[::-1])


def _grey(covering: Covering, shape: tuple[int, int]) -> SpectralResponse:
    reflectance = np.full(shape, covering.coverage * covering.reflectance)
    return SpectralResponse(
        np.full(shape, 1 - covering.coverage * (1 - covering.transmittance)), *[reflectance] * 2
    )


def _glass(layer: Layer, spectrum: Spectrum, at_every_angle: bool) -> SpectralResponse:
    assert not isinstance(layer.optics, Share)
    normal = sampled(layer.optics, spectrum)
    if at_every_angle:
        return SpectralResponse(*(np.tile(column, (_STEPS + 1, 1)) for column in normal))
    return (coated_response if is_coated(layer) else uncoated_response)(normal, _COSINES)


def _with_hemisphere(table: Floats) -> Floats:
    return np.concatenate((table, np.tensordot(_HEMISPHERE, table, 1)[None]))


class _Light(NamedTuple):
    """Inward and outward light as from `fluxes`, against place, angle and wavelength."""

    inward: Floats
    outward: Floats


class _Places(NamedTuple):
    """Where a pane lies in the row: all of it with its coverings, and its glass."""

    layer: Layer
    span: range
    glass: int


def _row(unit: Unit, spectrum: Spectrum) -> tuple[list[SpectralResponse], list[_Places]]:
    """All the glass and coverings from outdoors to indoors.

    Panes known by their shares reflect nothing. Real glass does, and absorbs more of slanting light, so as
    a margin a fifth of the light on its way back out is sent through the unit again.
    """
    assembly, shape = assemble(unit), (_STEPS + 1, len(spectrum.weights))
    by_shares = bool(shares_of(unit))
    row: list[SpectralResponse] = []
    panes = []
    for index, sheet in enumerate(assembly.sheets):
        if sheet.layer is None:
            break
        first = len(row)
        row += [_grey(covering, shape) for covering in reversed(sheet.on_front)]
        if by_shares and index == assembly.own.start:
            escaping = math.prod(1 - film.coverage * film.reflectance for film in sheet.on_front)
            row.append(
                SpectralResponse(np.ones(shape), np.zeros(shape), np.full(shape, _SHARE_RETURN * escaping))
            )
        glass = len(row)
        row.append(_glass(sheet.layer, spectrum, at_every_angle=by_shares))
        row += [_grey(covering, shape) for covering in sheet.on_back]
        panes.append(_Places(sheet.layer, range(first, len(row)), glass))
    return row, panes


def _deposit(pane: _Places, row: list[SpectralResponse], light: _Light, exponential: bool) -> Floats:
    """Heat against angle, wavelength and place in the pane. Even absorption takes one cell."""
    glass, cells = pane.glass, cells_of(pane.layer)
    heat = np.zeros((*row[0].front.shape, len(cells.depth) + 2 if exponential else 3))
    for place in pane.span:
        through, front, back = row[place]
        from_front = light.inward[place] * np.maximum(1 - through - front, 0.0)
        from_back = light.outward[place + 1] * np.maximum(1 - through - back, 0.0)
        if place == glass and exponential:
            heat[..., 1:-1] = from_front[..., None] * decay(through, front, cells.depth)
            heat[..., 1:-1] += from_back[..., None] * decay(through, back, cells.depth[::-1])[..., ::-1]
        else:
            heat[..., 0 if place < glass else 1 if place == glass else -1] += from_front + from_back
    return heat


@lru_cache(maxsize=256)
def sunlight(unit: Unit, exponential: bool) -> Sunlight:
    """Where the sun goes in the unit and in what stands near it.

    Glass and coverings keep the beam's direction. A blind or backing scatters: of the light T that reaches
    it, it returns ρ T / (1 - ρ R) as diffuse light, where R is the glass's hemispherical back reflectance.
    """
    spectrum = spectrum_of(unit)
    row, panes = _row(unit, spectrum)
    sun = _Light(*fluxes(row))
    outward, inward = fluxes(
        [SpectralResponse(through, back, front) for through, front, back in reversed(row)]
    )
    room = _Light(inward[::-1], outward[::-1])

    screen = unit.backing or unit.blind
    returning = screen.reflectance if screen else 0.0
    passing = 0.0 if unit.backing else unit.blind.transmittance if unit.blind else 1.0
    # Both against angle and wavelength, and weighted by the spectrum.
    reaching = spectrum.weights * sun.inward[-1]
    reaching /= np.maximum(1 - returning * (_HEMISPHERE @ room.inward[-1]), TINY)
    returned = returning * reaching

    deposits = []
    for pane in panes:
        heat = spectrum.weights @ _deposit(pane, row, sun, exponential)
        if returning:
            heat += returned @ np.tensordot(_HEMISPHERE, _deposit(pane, row, room, exponential), 1)
        if not exponential:
            even = cells_of(pane.layer).thickness / pane.layer.thickness
            heat = np.column_stack((heat[:, 0], np.outer(heat[:, 1], even), heat[:, 2]))
        deposits.append(heat)
    arriving = reaching.sum(axis=1)
    for index in range(len(assemble(unit).sheets) - len(panes)):
        # A blind behind a backing is in the dark.
        deposits.append(np.outer(arriving, [0.0 if index else max(1 - returning - passing, 0.0), 0.0]))
    reflectance = sun.outward[0] @ spectrum.weights + returned @ (_HEMISPHERE @ room.outward[0])
    return Sunlight(
        tuple(map(_with_hemisphere, deposits)),
        _with_hemisphere(passing * arriving),
        _with_hemisphere(reflectance),
    )


def solar_optics(unit: Unit, incidence: float = 0.0) -> Optics:
    """Find where a beam of sun goes.

    Parameters
    ----------
    unit : Unit
        The glazing, with what is on or near it.
    incidence : float
        The beam's angle from the normal of the glass [rad].

    Returns
    -------
    Optics
        The fractions that each pane absorbs, and that the unit transmits and reflects. A pane's share
        includes its coverings. The totals include a blind, backing or second leaf.

    Raises
    ------
    InputError
        If the incidence is outside 0 to π, or a layer's spectrum covers too little of the sun's.
    """
    if not 0.0 <= incidence <= math.pi:
        raise InputError(f"The angle of incidence is {incidence}: give it in radians, from 0.")
    light = sunlight(unit, False)
    absorbed = tuple(float(irradiated(light.deposits[i], 1.0, incidence).sum()) for i in assemble(unit).own)
    if shares_of(unit):
        return Optics(absorbed, None, None)
    return Optics(absorbed, *(float(irradiated(table, 1.0, incidence)) for table in light[1:]))


def _visible(optics: Broadband | Spectral | Share, alone: bool) -> Broadband | Spectral | None:
    if not isinstance(optics, Broadband):
        return optics if isinstance(optics, Spectral) else None
    front, back = optics.visible_reflectance_front, optics.visible_reflectance_back
    if optics.visible_transmittance is None or (not alone and None in (front, back)):
        return None
    return Broadband(optics.visible_transmittance, front or 0.0, back or 0.0)


def visible_transmittance(unit: Unit) -> float | None:
    """Compute the light transmittance Tvis at normal incidence, by the weights of prEN 410:1998.

    Parameters
    ----------
    unit : Unit
        The glazing.

    Returns
    -------
    float | None
        A fraction. None if a layer lacks visible figures, or if anything is on or near the glass, since such
        things have solar figures only.

    Raises
    ------
    InputError
        If a layer's spectrum covers too little of visible light.
    """
    layers = [_visible(layer.optics, len(unit.layers) == 1) for layer in unit.layers]
    if None in layers or unit != unit.bare:
        return None
    spectrum = light_spectrum()
    inward, _ = fluxes([sampled(optics, spectrum) for optics in layers if optics])
    return float(inward[-1] @ spectrum.weights)


def light_to_solar_ratio(unit: Unit) -> float | None:
    """Compute Tvis / Tsol at normal incidence: how much the unit favours light over heat.

    Parameters
    ----------
    unit : Unit
        The glazing.

    Returns
    -------
    float | None
        The ratio. None if either transmittance is unknown, or the unit is opaque.

    Raises
    ------
    InputError
        If a layer's spectrum covers too little of the sun's.
    """
    light, solar = visible_transmittance(unit), solar_optics(unit).transmittance
    return light / solar if light is not None and solar else None
