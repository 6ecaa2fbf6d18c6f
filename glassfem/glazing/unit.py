"""A glazing unit, the conditions it stands in, and its energy balance, as frozen and hashable records.

Everything is in SI units. Layers run from outdoors to indoors and "front" faces outdoors. Surfaces
count from 1 (outdoors) to 2n (indoors).
"""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Literal

from glassfem.errors import InputError

Weighting = Literal["en410", "astm-g173", "lamp"]
WEIGHTINGS = ("en410", "astm-g173", "lamp")
GASES = ("air", "argon", "krypton", "xenon")
_ROUNDING = 1e-9


def _fractions(record: Any, *names: str) -> None:
    for name in names:
        value = getattr(record, name)
        if value is not None and not 0.0 <= value <= 1.0:
            raise InputError(f"{type(record).__name__} {name} is {value}: give a number from 0 to 1.")


def _positive(record: Any, *names: str, zero: bool = False) -> None:
    for name in names:
        value = getattr(record, name)
        if value is not None and not (0.0 < value < math.inf or (zero and value == 0.0)):
            wanted = "of 0 or more" if zero else "above 0"
            raise InputError(f"{type(record).__name__} {name} is {value}: give a finite number {wanted}.")


def _conserving(record: Any, transmittance: str, *reflectances: str) -> None:
    _fractions(record, transmittance, *reflectances)
    for name in reflectances:
        total = (getattr(record, transmittance) or 0.0) + (getattr(record, name) or 0.0)
        if total > 1.0 + _ROUNDING:
            raise InputError(
                f"{type(record).__name__} {transmittance} + {name} is {total:.4g}: "
                "lower one of them, as the sum cannot pass 1."
            )


def _freeze(record: Any, *names: str) -> None:
    """Turn lists into tuples, so that the record can be hashed."""
    for name in names:
        object.__setattr__(record, name, tuple(getattr(record, name)))


@dataclass(frozen=True)
class Broadband:
    """Solar (and optionally visible) properties of one layer alone, at normal incidence.

    `coated` chooses the angular model. None infers it from the figures.
    """

    transmittance: float
    reflectance_front: float
    reflectance_back: float
    visible_transmittance: float | None = None
    visible_reflectance_front: float | None = None
    visible_reflectance_back: float | None = None
    coated: bool | None = None

    def __post_init__(self) -> None:
        _conserving(self, "transmittance", "reflectance_front", "reflectance_back")
        _conserving(self, "visible_transmittance", "visible_reflectance_front", "visible_reflectance_back")


@dataclass(frozen=True)
class Spectral:
    """Properties of one layer alone at normal incidence, against rising wavelength in metres."""

    wavelengths: tuple[float, ...]
    transmittance: tuple[float, ...]
    reflectance_front: tuple[float, ...]
    reflectance_back: tuple[float, ...]
    coated: bool = False

    def __post_init__(self) -> None:
        for name in ("wavelengths", "transmittance", "reflectance_front", "reflectance_back"):
            column = tuple(map(float, getattr(self, name)))
            object.__setattr__(self, name, column)
            if len(column) < 2 or len(column) != len(self.wavelengths):
                raise InputError(f"Spectral {name} has {len(column)} rows: give one a wavelength, 2 or more.")
            if not all(0.0 <= value <= 1.0 for value in column):
                raise InputError(f"Spectral {name} has a value outside 0 to 1: give fractions and metres.")
        if any(a >= b for a, b in zip(self.wavelengths, self.wavelengths[1:], strict=False)):
            raise InputError("Spectral wavelengths do not rise: sort the rows and drop repeated ones.")

    @cached_property
    def _hash(self) -> int:
        return hash(tuple(getattr(self, field.name) for field in fields(self)))

    def __hash__(self) -> int:
        return self._hash


@dataclass(frozen=True)
class Share:
    """This pane's share of the incident sun in the assembled unit, at every angle."""

    absorptance: float

    def __post_init__(self) -> None:
        _fractions(self, "absorptance")


@dataclass(frozen=True)
class Ply:
    """One glass ply or interlayer of a laminate.

    `extinction` (1/m) places the absorbed sun among the plies; only the ratios count, since the layer's
    optics fix the total. Without it all plies absorb alike. The defaults are for soda-lime glass.
    """

    thickness: float
    conductivity: float = 1.0
    density: float = 2500.0
    specific_heat: float = 720.0
    extinction: float | None = None

    def __post_init__(self) -> None:
        _positive(self, "thickness", "conductivity", "density", "specific_heat")
        _positive(self, "extinction", zero=True)


def interlayer(thickness: float, extinction: float | None = None) -> Ply:
    """A PVB interlayer, with typical figures: 0.2 W/mK, 1070 kg/m³, 2000 J/kgK."""
    return Ply(thickness, 0.2, 1070.0, 2000.0, extinction)


@dataclass(frozen=True)
class Layer:
    """One pane, opaque to long-wave radiation. Emissivities are hemispherical.

    A laminate lists its `plies` from front to back. They add up to `thickness`, and their thermal
    properties replace the layer's own. The defaults are for uncoated soda-lime glass.
    """

    thickness: float
    optics: Broadband | Spectral | Share
    emissivity_front: float = 0.837
    emissivity_back: float = 0.837
    conductivity: float = 1.0
    density: float = 2500.0
    specific_heat: float = 720.0
    plies: tuple[Ply, ...] = ()

    def __post_init__(self) -> None:
        _freeze(self, "plies")
        _positive(self, "thickness", "conductivity", "density", "specific_heat")
        _fractions(self, "emissivity_front", "emissivity_back")
        total = sum(ply.thickness for ply in self.plies)
        if self.plies and not math.isclose(total, self.thickness, rel_tol=1e-6):
            raise InputError(
                f"The plies add up to {total * 1e3:g} mm, the layer is {self.thickness * 1e3:g} mm: "
                "make them equal."
            )
        if len({ply.extinction is None for ply in self.plies}) > 1:
            raise InputError("Only some plies have an extinction coefficient: give it for all or for none.")

    @property
    def stack(self) -> tuple[Ply, ...]:
        """The plies; a monolithic layer is one ply."""
        return self.plies or (Ply(self.thickness, self.conductivity, self.density, self.specific_heat),)

    @property
    def resistance(self) -> float:
        """Thermal resistance from face to face, m²K/W."""
        return sum(ply.thickness / ply.conductivity for ply in self.stack)

    @property
    def heat_capacity(self) -> float:
        """Heat capacity, J/m²K."""
        return sum(ply.thickness * ply.density * ply.specific_heat for ply in self.stack)


@dataclass(frozen=True)
class Cavity:
    """A sealed gap with `gases` by volume. `conductance` (total, W/m²K) overrides gas and radiation."""

    width: float
    gases: tuple[tuple[str, float], ...] = (("argon", 0.9), ("air", 0.1))
    conductance: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "gases", tuple((name, share) for name, share in self.gases))
        _positive(self, "width", "conductance")
        for name, share in self.gases:
            if name not in GASES:
                raise InputError(f"The gas {name!r} is unknown: choose from {', '.join(GASES)}.")
            if not 0.0 <= share <= 1.0:
                raise InputError(f"The fraction of {name} is {share}: give a number from 0 to 1.")
        if not math.isclose(sum(share for _, share in self.gases), 1.0, abs_tol=1e-6):
            raise InputError(f"The gas fractions {self.gases} do not add up to 1: give the rest as air.")


@dataclass(frozen=True)
class Covering:
    """Film, vinyl, paint or frit on `surface` (1 to 2n), with the solar properties of the material alone.

    `coverage` is the fraction of the area that a perforated or dotted one covers. The default emissivity
    is typical of paint and plastic.
    """

    surface: int
    transmittance: float
    reflectance: float
    emissivity: float = 0.9
    coverage: float = 1.0

    def __post_init__(self) -> None:
        _conserving(self, "transmittance", "reflectance")
        _fractions(self, "emissivity", "coverage")


@dataclass(frozen=True)
class Blind:
    """An indoor blind or curtain, `gap` behind the glass. The default, a closed gap, runs hotter."""

    reflectance: float
    transmittance: float = 0.0
    emissivity: float = 0.9
    gap: float = 0.05
    ventilated: bool = False

    def __post_init__(self) -> None:
        _conserving(self, "transmittance", "reflectance")
        _fractions(self, "emissivity")
        _positive(self, "gap")


@dataclass(frozen=True)
class Backing:
    """An opaque panel of thermal `resistance` (m²K/W), across an air `gap`; 0 if it touches.

    The defaults are a dark spandrel with about 100 mm of mineral wool. The gap is closed, unless it is
    `ventilated` to the room, as behind furniture.
    """

    reflectance: float = 0.1
    emissivity: float = 0.9
    gap: float = 0.05
    resistance: float = 3.0
    ventilated: bool = False

    def __post_init__(self) -> None:
        _fractions(self, "reflectance", "emissivity")
        _positive(self, "gap", "resistance", zero=True)


@dataclass(frozen=True)
class SecondLeaf:
    """The other leaf of a sliding door: the same bare unit again, across a closed air `gap`."""

    side: Literal["outdoors", "indoors"] = "indoors"
    gap: float = 0.03

    def __post_init__(self) -> None:
        _positive(self, "gap")
        if self.side not in ("outdoors", "indoors"):
            raise InputError(f"The second leaf's side is {self.side!r}: choose outdoors or indoors.")


@dataclass(frozen=True)
class Unit:
    """Layers and the cavities between them, from outdoors to indoors, with what is put on or near them.

    `tilt` is 0 for a roof light and π/2 for a wall. `weighting` is the solar spectrum that weights
    spectral layers; "lamp" is a black body at `lamp_temperature`.
    """

    layers: tuple[Layer, ...]
    cavities: tuple[Cavity, ...] = ()
    height: float = 1.0
    tilt: float = math.pi / 2
    weighting: Weighting = "en410"
    lamp_temperature: float = 3000.0
    coverings: tuple[Covering, ...] = ()
    blind: Blind | None = None
    backing: Backing | None = None
    second_leaf: SecondLeaf | None = None

    def __post_init__(self) -> None:
        _freeze(self, "layers", "cavities", "coverings")
        _positive(self, "height", "lamp_temperature")
        count = len(self.layers)
        if len(self.cavities) != count - 1:
            raise InputError(
                f"The unit has {count} layers and {len(self.cavities)} cavities: "
                "give at least one layer, and one cavity between each two."
            )
        if not 0.0 <= self.tilt <= math.pi:
            raise InputError(f"The tilt is {math.degrees(self.tilt):g}°: give 0° (roof) to 180° (soffit).")
        if self.weighting not in WEIGHTINGS:
            raise InputError(f"The weighting {self.weighting!r} is unknown: choose {', '.join(WEIGHTINGS)}.")
        shares = [layer.optics.absorptance for layer in self.layers if isinstance(layer.optics, Share)]
        if 0 < len(shares) < count:
            raise InputError(
                "Some layers give an absorptance and others a transmittance, so the light that passes "
                "between them is unknown: give an absorptance for every layer or for none."
            )
        if sum(shares) > 1.0 + _ROUNDING:
            raise InputError(
                f"The layers' absorptances add up to {sum(shares):.4g}: "
                "give each as its share of the incident sun, so that the sum is at most 1."
            )
        for covering in self.coverings:
            if covering.surface not in range(1, 2 * count + 1):
                raise InputError(f"There is no surface {covering.surface} to cover: choose 1 to {2 * count}.")

    @property
    def bare(self) -> "Unit":
        """The unit with nothing on or near it."""
        return replace(self, coverings=(), blind=None, backing=None, second_leaf=None)


def covered(unit: Unit, covering: Covering) -> Unit:
    """The unit with one more covering, laid over any that the surface already has."""
    return replace(unit, coverings=(*unit.coverings, covering))


@dataclass(frozen=True)
class Film:
    """One side's surface coefficient, W/m²K: `total`, or `convection` alone, or neither for correlations."""

    total: float | None = None
    convection: float | None = None

    def __post_init__(self) -> None:
        _positive(self, "total", "convection")
        if self.total is not None and self.convection is not None:
            raise InputError("A film has both a total and a convective coefficient: give only one.")


@dataclass(frozen=True)
class Conditions:
    """Air temperatures (K), sun on the pane (W/m²) and wind (m/s).

    `direct` arrives at `incidence` (radians) and `diffuse` evenly from the hemisphere. A radiant
    temperature of None is that of the air. `lumped` takes away the resistance through the thickness;
    `exponential` absorbs the sun where the beam decays, not evenly.
    """

    outdoor: float
    indoor: float
    direct: float
    diffuse: float = 0.0
    incidence: float = 0.0
    wind: float = 0.0
    film_out: Film = Film()
    film_in: Film = Film()
    outdoor_radiant: float | None = None
    indoor_radiant: float | None = None
    lumped: bool = False
    exponential: bool = False

    def __post_init__(self) -> None:
        _positive(self, "outdoor", "indoor", "outdoor_radiant", "indoor_radiant")
        _positive(self, "direct", "diffuse", "incidence", "wind", zero=True)
        if self.incidence > math.pi:
            raise InputError(f"The angle of incidence is {self.incidence}: give it in radians.")


@dataclass(frozen=True)
class Balance:
    """The steady state of the unit's own n panes, far from any edge.

    `absorbed`: W/m² in each layer. `surface_temperatures`: 2n. `mean_temperatures`: n thickness means.
    `conductances`: n + 1, in W/m²K, convection and long-wave together at this state, for the outdoor
    film, each cavity and the indoor film. What stands in front or behind is folded into the first or last.
    """

    absorbed: tuple[float, ...]
    surface_temperatures: tuple[float, ...]
    mean_temperatures: tuple[float, ...]
    conductances: tuple[float, ...]


@dataclass(frozen=True)
class Optics:
    """Where the incident sun goes. The totals are None where the layers give only their shares."""

    absorptances: tuple[float, ...]
    transmittance: float | None
    reflectance: float | None
