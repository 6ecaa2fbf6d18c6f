"""A core that runs LBNL's WINDOW engine through pywincalc, an optional extra."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from glassfem.errors import InputError, SolverError
from glassfem.glazing.assembly import assemble, clear_equivalents, shares_of
from glassfem.glazing.heat.convection import indoor_convection, wind_convection
from glassfem.glazing.heat.exchange import film_exchange, gap_exchange, indoor_exchange, outdoor_exchange
from glassfem.glazing.light.angular import is_coated
from glassfem.glazing.light.spectra import Spectrum, intervals, sampled, spectrum_of
from glassfem.glazing.unit import Balance, Conditions, Film, Layer, Optics, Share, Unit

_GREY = Spectrum(np.array([0.3e-6, 0.55e-6, 2.5e-6]), np.array([0.25, 0.5, 0.25]))
_PRESSURE = 101325.0
_LUMPED_RESISTANCE = 1e-6  # m²K/W; the engine divides by it
_LEAST_EMISSIVITY = 1e-6  # and by this
_LEAST_DIFFERENCE = 1e-3  # K; and by this
_MOST_ITERATIONS = 40


def _engine() -> Any:
    try:
        import pywincalc
    except ImportError as error:
        raise InputError(
            "The core 'pywincalc' needs the package of that name: run `pip install pywincalc`, "
            "or choose the core 'built-in'."
        ) from error
    return pywincalc


def _refusal(what: str) -> InputError:
    return InputError(f"The core 'pywincalc' cannot model {what}: choose the core 'built-in'.")


def _require_bare(unit: Unit) -> None:
    for what, present in (
        ("a film, paint or frit", unit.coverings),
        ("a blind", unit.blind),
        ("a backing", unit.backing),
        ("a second leaf", unit.second_leaf),
    ):
        if present:
            raise _refusal(what)


@lru_cache
def _standard(microns: tuple[float, ...], weights: tuple[float, ...]) -> Any:
    """Our weights as a density under the trapezoidal rule, as 3.3.1 weights its own EN 410 table twice."""
    engine = _engine()
    standard = engine.load_standard()
    solar = standard.methods["SOLAR"]
    solar.source_spectrum.values = list(zip(microns, weights / intervals(np.array(microns)), strict=True))
    standard.methods = {**standard.methods, "SOLAR": solar}
    return standard


def _solid(layer: Layer, spectrum: Spectrum, resistance: float) -> Any:
    assert not isinstance(layer.optics, Share)
    engine = _engine()
    rows = zip((spectrum.wavelengths * 1e6).round(9), *sampled(layer.optics, spectrum), strict=True)
    optical = engine.ProductDataOpticalNBand(
        engine.MaterialType.COATED if is_coated(layer) else engine.MaterialType.MONOLITHIC,
        layer.thickness,
        [engine.WavelengthData(*row) for row in rows],
        coated_side=engine.CoatedSide.BOTH if is_coated(layer) else engine.CoatedSide.NEITHER,
        ir_transmittance_front=0.0,
        ir_transmittance_back=0.0,
        emissivity_front=max(layer.emissivity_front, _LEAST_EMISSIVITY),
        emissivity_back=max(layer.emissivity_back, _LEAST_EMISSIVITY),
    )
    thermal = engine.ProductDataThermal(layer.thickness / resistance, layer.thickness)
    return engine.ProductDataOpticalAndThermal(optical, thermal)


def _system(unit: Unit, spectrum: Spectrum, lumped: bool = False, **options: Any) -> Any:
    engine = _engine()
    gaps = []
    for cavity in unit.cavities:
        parts = [
            (share, getattr(engine.PredefinedGasType, gas.upper())) for gas, share in cavity.gases if share
        ]
        gaps.append(engine.Layers.gap(thickness=cavity.width, gas=engine.create_gas(parts)))
    solids = [
        _solid(pane, spectrum, _LUMPED_RESISTANCE if lumped else pane.resistance) for pane in unit.layers
    ]
    standard = _standard(tuple((spectrum.wavelengths * 1e6).round(9)), tuple(spectrum.weights))
    return engine.GlazingSystem(
        solids,
        gaps,
        standard,
        height_meters=unit.height,
        tilt_degrees=round(math.degrees(unit.tilt), 6),
        **options,
    )


@lru_cache(maxsize=256)
def _optics(unit: Unit, incidence: float) -> tuple[Optics, tuple[float, ...]]:
    """The optics of a beam, and the absorptances for diffuse light."""
    if shares := tuple(shares_of(unit)):
        return Optics(shares, None, None), shares
    spectrum = spectrum_of(unit)
    system = _system(unit, spectrum if len(spectrum.weights) > 1 else _GREY)
    results = system.optical_method_results("SOLAR", min(math.degrees(incidence), 89.99))
    layers, front = [layer.front.absorptance for layer in results.layer_results], results.system_results.front
    direct = tuple(max(layer.total_direct, 0.0) for layer in layers)
    totals = (max(part.direct_hemispherical, 0.0) for part in (front.transmittance, front.reflectance))
    return Optics(direct, *totals), tuple(max(layer.total_diffuse, 0.0) for layer in layers)


def _ambient(film: Film, emissivity: float, air: float, radiant: float | None) -> float:
    """The one temperature of air and surroundings that gives a face the same heat as the two.

    The engine ignores an indoor radiant temperature, and takes an outdoor one for the sky's alone.
    """
    ambient = air
    for _ in range(_MOST_ITERATIONS):
        ambient = film_exchange(film, film.convection or 0.0, emissivity, ambient, air, radiant).ambient
    return ambient


def _environment(film: Film, ambient: float, sun: float = 0.0) -> Any:
    engine = _engine()
    model = engine.BoundaryConditionsCoefficientModelType.HC_PRESCRIBED
    return engine.Environment(
        ambient, _PRESSURE, film.total or film.convection, model, ambient, 1.0, direct_solar_radiation=sun
    )


def _surfaces(unit: Unit, conditions: Conditions, absorbed: list[float]) -> list[float]:
    """The engine knows one beam, so it is given clear layers that absorb `absorbed` from such a beam."""
    engine, sun = _engine(), 2 * sum(absorbed) + 1.0
    clear = clear_equivalents([heat / sun for heat in absorbed])
    # Given as coated, the layers' figures would be scaled by a fit that is 1% off at normal incidence.
    layers = [replace(a, optics=replace(b, coated=False)) for a, b in zip(unit.layers, clear, strict=True)]
    film_out, film_in = conditions.film_out, conditions.film_in
    outside = _ambient(film_out, layers[0].emissivity_front, conditions.outdoor, conditions.outdoor_radiant)
    inside = _ambient(film_in, layers[-1].emissivity_back, conditions.indoor, conditions.indoor_radiant)
    # The engine's own total coefficient can end in NaN, so it is given as convection from a mirror.
    if film_out.total:
        layers[0] = replace(layers[0], emissivity_front=0.0)
    if film_in.total:
        layers[-1] = replace(layers[-1], emissivity_back=0.0)
    if abs(inside - outside) < _LEAST_DIFFERENCE:
        inside = outside + _LEAST_DIFFERENCE
    environment = engine.Environments(_environment(film_out, outside, sun), _environment(film_in, inside))
    # The engine takes every cavity as warmer on its indoor side; the tilt is turned over for the other way.
    for tilt, sign in ((unit.tilt, 1), (math.pi - unit.tilt, -1)):
        stand_in = replace(unit, layers=tuple(layers), tilt=tilt)
        system = _system(stand_in, _GREY, conditions.lumped, environment=environment)
        system.shgc()  # 3.3.1 leaves the sun out of the temperatures unless this comes first.
        faces = list(system.layer_temperatures(engine.TarcogSystemType.SHGC))
        steps = sign * np.diff(faces)[1::2]
        if math.isclose(tilt, math.pi / 2) or not (steps < -_LEAST_DIFFERENCE).any():
            return faces
    raise _refusal("a tilted unit whose cavities carry heat in opposite directions")


def _with_films(unit: Unit, conditions: Conditions, absorbed: list[float]) -> list[float]:
    """Films left open follow glassfem's correlations, so that a case means the same in every core."""
    if conditions.film_out == Film():
        conditions = replace(conditions, film_out=Film(convection=wind_convection(conditions.wind)))
    if conditions.film_in != Film():
        return _surfaces(unit, conditions, absorbed)
    convection = 3.0
    for _ in range(_MOST_ITERATIONS):
        faces = _surfaces(unit, replace(conditions, film_in=Film(convection=convection)), absorbed)
        used, convection = convection, indoor_convection(faces[-1], conditions.indoor, unit.height, unit.tilt)
        if abs((convection - used) * (faces[-1] - conditions.indoor)) < 0.02:  # W/m²
            return faces
    raise SolverError("The indoor film did not converge with pywincalc: give its coefficient in the case.")


class WincalcCore:
    """Absorptances and temperatures from pywincalc, for bare units with even absorption."""

    def __init__(self) -> None:
        _engine()

    def optics(self, unit: Unit, incidence: float = 0.0) -> Optics:
        _require_bare(unit)
        return _optics(unit, incidence)[0]

    def balance(self, unit: Unit, conditions: Conditions) -> Balance:
        _require_bare(unit)
        if conditions.exponential:
            raise _refusal("exponential absorption")
        if any(cavity.conductance for cavity in unit.cavities):
            raise _refusal("a given cavity conductance")
        beam, diffuse = _optics(unit, conditions.incidence)
        absorbed = [
            conditions.direct * a + conditions.diffuse * b
            for a, b in zip(beam.absorptances, diffuse, strict=True)
        ]
        try:
            faces = _with_films(unit, conditions, absorbed)
        except RuntimeError as error:
            raise SolverError(f"pywincalc failed ({error}): choose the core 'built-in'.") from error
        means = [
            (front + back) / 2 + (0.0 if conditions.lumped else heat * layer.resistance / 12)
            for front, back, heat, layer in zip(faces[::2], faces[1::2], absorbed, unit.layers, strict=True)
        ]
        # Flux over difference fails where two faces are equally warm, so these are evaluated at its state.
        assembly = assemble(unit)
        gaps = enumerate(zip(faces[1:-1:2], faces[2::2], strict=True))
        conductances = (
            outdoor_exchange(assembly, conditions, faces[0]).conductance,
            *(1 / gap_exchange(assembly, index, *pair, conditions.indoor)[0] for index, pair in gaps),
            indoor_exchange(assembly, conditions, faces[-1]).conductance,
        )
        return Balance(tuple(absorbed), tuple(faces), tuple(means), conductances)
