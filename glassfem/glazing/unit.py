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
    """The optics of one layer alone at normal incidence, as single figures for the whole spectrum.

    Parameters
    ----------
    transmittance : float
        Solar transmittance, 0 to 1.
    reflectance_front, reflectance_back : float
        Solar reflectance of the outdoor and of the indoor face, 0 to 1.
    visible_transmittance, visible_reflectance_front, visible_reflectance_back : float | None
        The same for visible light. They serve only the unit's Tvis.
    coated : bool | None
        Whether the optics change with the angle as coated glass does. None infers it from the figures.

    Raises
    ------
    InputError
        If a figure is outside 0 to 1, or a transmittance and a reflectance add up to more than 1.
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
    """The optics of one layer alone at normal incidence, against wavelength.

    Parameters
    ----------
    wavelengths : tuple[float, ...]
        Two or more, in rising order [m].
    transmittance, reflectance_front, reflectance_back : tuple[float, ...]
        One value from 0 to 1 for each wavelength.
    coated : bool
        Whether the optics change with the angle as coated glass does.

    Raises
    ------
    InputError
        If the columns differ in length, a value is outside 0 to 1, or the wavelengths do not rise.
    """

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
    """The optics of a pane of which only the absorbed sun is known.

    Parameters
    ----------
    absorptance : float
        The share of the sun on the assembled unit that this pane absorbs, at every angle, 0 to 1.

    Raises
    ------
    InputError
        If it is outside 0 to 1.
    """

    absorptance: float

    def __post_init__(self) -> None:
        _fractions(self, "absorptance")


@dataclass(frozen=True)
class Ply:
    """One glass ply or interlayer of a laminate. The defaults are for soda-lime glass.

    Parameters
    ----------
    thickness : float
        Of this ply [m].
    conductivity : float
        Thermal conductivity [W/mK].
    density : float
        Mass density [kg/m³].
    specific_heat : float
        Specific heat capacity [J/kgK].
    extinction : float | None
        Solar extinction coefficient [1/m]. It places the absorbed sun among the plies. Only the ratios count,
        since the layer's optics fix the total. Without it all plies absorb alike.

    Raises
    ------
    InputError
        If a figure is not finite and above 0. The extinction may be 0.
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
    """Make a PVB interlayer, with typical figures: 0.2 W/mK, 1070 kg/m³ and 2000 J/kgK.

    Parameters
    ----------
    thickness : float
        Of the interlayer [m].
    extinction : float | None
        Solar extinction coefficient [1/m], as for `Ply`.

    Returns
    -------
    Ply
        The interlayer, to put between the glass plies of a `Layer`.

    Raises
    ------
    InputError
        If the thickness is not above 0, or the extinction is negative.
    """
    return Ply(thickness, 0.2, 1070.0, 2000.0, extinction)


@dataclass(frozen=True)
class Layer:
    """One pane, opaque to long-wave radiation. The defaults are for uncoated soda-lime glass.

    Parameters
    ----------
    thickness : float
        Including any interlayers [m].
    optics : Broadband | Spectral | Share
        What the pane does to sunlight.
    emissivity_front, emissivity_back : float
        Hemispherical emissivity of the outdoor and of the indoor face, 0 to 1. `corrected_emissivity`
        converts the normal emissivity of a data sheet.
    conductivity : float
        Thermal conductivity [W/mK].
    density : float
        Mass density [kg/m³].
    specific_heat : float
        Specific heat capacity [J/kgK].
    plies : tuple[Ply, ...]
        A laminate's plies and interlayers, from front to back. Their thermal properties replace the layer's
        own.

    Raises
    ------
    InputError
        If a figure is out of range, the plies do not add up to the thickness, or only some of them have an
        extinction coefficient.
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
    """The sealed gap between two panes.

    Parameters
    ----------
    width : float
        From pane to pane [m].
    gases : tuple[tuple[str, float], ...]
        Each gas with its fraction by volume: air, argon, krypton or xenon. The default is 90% argon.
    conductance : float | None
        The total from face to face [W/m²K]. If given, it replaces what gas and radiation would carry.

    Raises
    ------
    InputError
        If the width or conductance is not above 0, a gas is unknown, or the fractions do not add up to 1.
    """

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
    """Film, vinyl, paint or frit on one surface of the glass.

    Parameters
    ----------
    surface : int
        The covered surface, from 1 (outdoors) to 2n.
    transmittance, reflectance : float
        Solar figures of the material alone, without the glass, 0 to 1.
    emissivity : float
        Hemispherical, 0 to 1. The default is typical of paint and plastic.
    coverage : float
        The fraction of the area that a perforated or dotted material covers.

    Raises
    ------
    InputError
        If a figure is outside 0 to 1, or transmittance and reflectance add up to more than 1.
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
    """An indoor blind or curtain.

    Parameters
    ----------
    reflectance, transmittance : float
        Solar figures of the fabric, 0 to 1.
    emissivity : float
        Hemispherical, of both faces, 0 to 1.
    gap : float
        From the glass to the blind [m].
    ventilated : bool
        Whether room air flows through the gap. The default, a closed gap, makes the glass hotter.

    Raises
    ------
    InputError
        If a figure is out of range, or transmittance and reflectance add up to more than 1.
    """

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
    """An opaque panel behind the glass. The defaults are a dark spandrel with about 100 mm of mineral wool.

    Parameters
    ----------
    reflectance, emissivity : float
        Solar reflectance and hemispherical emissivity of the face towards the glass, 0 to 1.
    gap : float
        The air gap from the glass to the panel [m]; 0 if they touch.
    resistance : float
        Thermal resistance of the panel [m²K/W].
    ventilated : bool
        Whether room air flows through the gap, as behind furniture.

    Raises
    ------
    InputError
        If a fraction is outside 0 to 1, or the gap or the resistance is negative.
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
    """The other leaf of a sliding door: the same bare unit again, across a closed air gap.

    Parameters
    ----------
    side : Literal["outdoors", "indoors"]
        Where the other leaf stands.
    gap : float
        Between the two leaves [m].

    Raises
    ------
    InputError
        If the side is unknown, or the gap is not above 0.
    """

    side: Literal["outdoors", "indoors"] = "indoors"
    gap: float = 0.03

    def __post_init__(self) -> None:
        _positive(self, "gap")
        if self.side not in ("outdoors", "indoors"):
            raise InputError(f"The second leaf's side is {self.side!r}: choose outdoors or indoors.")


@dataclass(frozen=True)
class Unit:
    """A glazing unit: its panes and cavities, with what is put on or near them.

    Parameters
    ----------
    layers : tuple[Layer, ...]
        The n panes, from outdoors to indoors.
    cavities : tuple[Cavity, ...]
        The n - 1 cavities between them.
    height : float
        Of the glass [m]. Convection depends on it.
    tilt : float
        From the horizontal [rad]: 0 for a roof light, π/2 for a wall and π for a soffit.
    weighting : Weighting
        The spectrum that weights `Spectral` layers: "en410", "astm-g173" or "lamp".
    lamp_temperature : float
        The black body's temperature for the weighting "lamp" [K].
    coverings : tuple[Covering, ...]
        Films, paint or frit. On one surface, a later one lies over an earlier one.
    blind : Blind | None
        A blind on the room side.
    backing : Backing | None
        A spandrel panel or furniture on the room side.
    second_leaf : SecondLeaf | None
        The other leaf of a sliding door.

    Raises
    ------
    InputError
        If there is not one cavity between each two layers, a figure is out of range, the weighting or a
        covered surface does not exist, only some layers are a `Share`, or the shares add up to more than 1.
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
    """Add a covering to a unit, over any that the surface already has.

    Parameters
    ----------
    unit : Unit
        The glazing.
    covering : Covering
        The film, paint or frit, with its surface.

    Returns
    -------
    Unit
        A new unit. The given one is unchanged.

    Raises
    ------
    InputError
        If the unit has no such surface.
    """
    return replace(unit, coverings=(*unit.coverings, covering))


@dataclass(frozen=True)
class Film:
    """How one exposed face exchanges heat with its surroundings: its film, or surface, coefficient.

    With neither figure, convection follows from the wind outdoors and from buoyancy indoors, and long-wave
    radiation is added.

    Parameters
    ----------
    total : float | None
        Convection and long-wave radiation together [W/m²K].
    convection : float | None
        Convection alone [W/m²K]. Long-wave radiation is added.

    Raises
    ------
    InputError
        If both are given, or one is not above 0.
    """

    total: float | None = None
    convection: float | None = None

    def __post_init__(self) -> None:
        _positive(self, "total", "convection")
        if self.total is not None and self.convection is not None:
            raise InputError("A film has both a total and a convective coefficient: give only one.")


@dataclass(frozen=True)
class Conditions:
    """The weather and the room at one moment, and two choices of model.

    Parameters
    ----------
    outdoor, indoor : float
        Air temperatures [K].
    direct : float
        The sun's beam, as irradiance on the plane of the glass [W/m²].
    diffuse : float
        Irradiance on the glass that comes evenly from the whole hemisphere [W/m²].
    incidence : float
        The beam's angle from the normal of the glass [rad].
    wind : float
        Speed at the glass [m/s]. It is used only if `film_out` gives no coefficient.
    film_out, film_in : Film
        Heat exchange at the outermost and at the innermost face.
    outdoor_radiant, indoor_radiant : float | None
        Mean radiant temperatures of the surroundings [K]. None is that of the air.
    lumped : bool
        Whether to leave out each pane's thermal resistance, so that it has one temperature.
    exponential : bool
        Whether the sun is absorbed where the beam decays, and not evenly through the thickness.

    Raises
    ------
    InputError
        If a temperature is not above 0 K, another figure is negative, or the incidence is over π.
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

    Attributes
    ----------
    absorbed : tuple[float, ...]
        The sun absorbed in each pane, with its coverings [W/m²].
    surface_temperatures : tuple[float, ...]
        Of the 2n surfaces, from outdoors to indoors [K].
    mean_temperatures : tuple[float, ...]
        Each pane's mean through its thickness [K].
    conductances : tuple[float, ...]
        n + 1 values [W/m²K]: the outdoor film, each cavity and the indoor film. Each is convection and
        long-wave radiation together, at these temperatures. A leaf in front of the unit is included in the
        first, and whatever stands behind it in the last.
    """

    absorbed: tuple[float, ...]
    surface_temperatures: tuple[float, ...]
    mean_temperatures: tuple[float, ...]
    conductances: tuple[float, ...]


@dataclass(frozen=True)
class Optics:
    """Where the incident sun goes, in fractions of it.

    Attributes
    ----------
    absorptances : tuple[float, ...]
        What each pane absorbs, from outdoors to indoors.
    transmittance, reflectance : float | None
        What reaches the room, and what returns outdoors. None if the layers are each a `Share`.
    """

    absorptances: tuple[float, ...]
    transmittance: float | None
    reflectance: float | None
