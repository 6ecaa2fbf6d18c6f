"""Whether and how a pane's optics are scaled to its thickness, and what the user is told of it."""

from typing import NamedTuple

from glassfem.glazing.light.beer_law import scaled_uncoated, thickened_at_most
from glassfem.glazing.unit import Broadband, Share, Spectral


class ScaledOptics(NamedTuple):
    """The optics that are solved, and a warning if they were given for another thickness."""

    optics: Broadband | Spectral | Share
    warning: str = ""


def scaled_optics(
    optics: Broadband | Spectral | Share, given_for: float, thickness: float, is_plain: bool
) -> ScaledOptics:
    """Optics that are `given_for` one thickness (m), for a pane of another.

    Beer's law is sound for glass that `is_plain`: uncoated and not laminated. Other glass errs towards
    absorbing more, and a pane's share of the sun cannot be scaled at all.
    """
    ratio, old, new = thickness / given_for, f"{given_for * 1e3:.4g} mm", f"{thickness * 1e3:.4g} mm"
    if isinstance(optics, Share):
        side = (
            "Thicker glass absorbs more, so a pass may be wrong"
            if ratio > 1
            else "That errs on the safe side"
        )
        return ScaledOptics(
            optics,
            f"this is the absorptance of {old} glass, and is used unscaled for {new}. {side}. Give the "
            "absorptance for this thickness, or give transmittance and reflectances, which can be scaled.",
        )
    if isinstance(optics, Spectral):
        source, remedy = f"it was measured on {old} glass, and is", "Use the file for this thickness."
    else:
        source = f"these optics are those of {old} glass, and are"
        remedy = "Give the data sheet's figures for this thickness."
    if is_plain:
        optics = scaled_uncoated(optics, ratio)  # type: ignore[type-var]
        warning = f"{source} scaled to {new} by Beer's law{_absorbing(optics)}."
        if ratio < 1 and isinstance(optics, Broadband):
            warning += (
                f" At half the thickness, real glass absorbs about a tenth more than that law gives. {remedy}"
            )
    elif ratio > 1:
        optics = thickened_at_most(optics, ratio)  # type: ignore[type-var]
        warning = (
            f"{source} scaled to {new} as if the glass did all the absorbing{_absorbing(optics)}. Beer's "
            f"law does not hold for a coating or an interlayer, so that errs on the safe side. {remedy}"
        )
    else:
        warning = (
            f"{source} used unscaled for {new}. Beer's law does not hold for a coating or an interlayer, "
            f"and this errs on the safe side. {remedy}"
        )
    return ScaledOptics(optics, warning)


def _absorbing(optics: Broadband | Spectral | Share) -> str:
    if not isinstance(optics, Broadband):
        return ""
    absorbed = 1 - optics.transmittance - optics.reflectance_front
    return f", so that the pane passes {optics.transmittance:.3f} and absorbs {absorbed:.3f}"
