"""A unit and what stands near it, as one row of sheets and gaps from outdoors to indoors."""

from dataclasses import dataclass, replace
from functools import lru_cache

from glassfem.glazing.heat.gases import AIR
from glassfem.glazing.unit import Broadband, Cavity, Covering, Layer, Share, Unit

# The room side of a backing is taken as painted.
_PAINT_EMISSIVITY = 0.9
# What a leaf behind reflects if only its shares are known: a little more than clear double glazing.
_SHARE_LEAF_REFLECTANCE = 0.15


@dataclass(frozen=True)
class Sheet:
    """A pane with its coverings (listed from the glass outwards), or without `layer` a blind or backing."""

    resistance: float
    emissivity_front: float
    emissivity_back: float
    layer: Layer | None = None
    on_front: tuple[Covering, ...] = ()
    on_back: tuple[Covering, ...] = ()


@dataclass(frozen=True)
class Gap:
    """The space between two sheets. Without a cavity they touch."""

    cavity: Cavity | None
    ventilated: bool = False


@dataclass(frozen=True)
class Assembly:
    """`own` are the places of the unit's own panes among the sheets."""

    sheets: tuple[Sheet, ...]
    gaps: tuple[Gap, ...]
    own: range
    height: float
    tilt: float


def clear_equivalents(shares: list[float], reflectance: float = 0.0) -> list[Broadband]:
    """Layers that absorb exactly these shares and pass the rest, but for a `reflectance` of the first."""
    reaching, layers, reflected = 1.0, [], max(min(reflectance, 1 - sum(shares)), 0.0)
    for share in shares:
        passing = max(reaching - share - reflected, 0.0)
        layers.append(Broadband(passing / reaching if reaching else 0.0, reflected, reflected))
        reaching, reflected = passing, 0.0
    return layers


def shares_of(unit: Unit) -> list[float]:
    """Each layer's given share of the sun; empty if the layers have transmittances."""
    return [layer.optics.absorptance for layer in unit.layers if isinstance(layer.optics, Share)]


def _emissivity(bare: float, coverings: tuple[Covering, ...]) -> float:
    for covering in coverings:
        bare += covering.coverage * (covering.emissivity - bare)
    return bare


def _panes(unit: Unit, reflectance: float = 0.0) -> list[Sheet]:
    equivalents = clear_equivalents(shares_of(unit), reflectance)
    sheets = []
    for index, layer in enumerate(unit.layers):
        front, back = (tuple(c for c in unit.coverings if c.surface == 2 * index + side) for side in (1, 2))
        emissivities = _emissivity(layer.emissivity_front, front), _emissivity(layer.emissivity_back, back)
        seen = replace(layer, optics=equivalents[index]) if equivalents else layer
        sheets.append(Sheet(layer.resistance, *emissivities, seen, front, back))
    return sheets


@lru_cache(maxsize=256)
def assemble(unit: Unit) -> Assembly:
    """The order is: a leaf outdoors, the unit, a leaf indoors, the backing, the blind."""
    sheets, gaps, first = _panes(unit), [Gap(cavity) for cavity in unit.cavities], 0
    if leaf := unit.second_leaf:
        gaps = [*gaps, Gap(Cavity(leaf.gap, AIR)), *gaps]
        if leaf.side == "outdoors":
            sheets, first = _panes(unit.bare) + sheets, len(sheets)
        else:
            sheets += _panes(unit.bare, _SHARE_LEAF_REFLECTANCE)
    if backing := unit.backing:
        sheets.append(Sheet(backing.resistance, backing.emissivity, _PAINT_EMISSIVITY))
        gaps.append(Gap(Cavity(backing.gap, AIR) if backing.gap else None, backing.ventilated))
    if blind := unit.blind:
        sheets.append(Sheet(0.0, blind.emissivity, blind.emissivity))
        gaps.append(Gap(Cavity(blind.gap, AIR), blind.ventilated))
    return Assembly(
        tuple(sheets), tuple(gaps), range(first, first + len(unit.layers)), unit.height, unit.tilt
    )
