"""The centre-of-glass figures for the terminal."""

import math

from glassfem.case import Case
from glassfem.output import phrases
from glassfem.output.units import Units
from glassfem.studies.data_sheet import DataSheet


def _shares(*shares: float | None) -> str:
    return ", ".join("not known" if share is None else f"{share:.3f}" for share in shares)


def _climate(case: Case, units: Units) -> str:
    climate = case.climate
    parts = {
        "outdoor": f"{units.temperature(climate.outdoor)} outdoors",
        "indoor": f"{units.temperature(climate.indoor)} indoors",
        "irradiance": units.irradiance(climate.irradiance),
    }
    return ", ".join(part + " (default)" * (not climate.given(name)) for name, part in parts.items())


def glazing_summary(sheet: DataSheet, case: Case, units: Units) -> str:
    """The text that `glassfem glazing` prints."""
    glazing, diffuse, two = sheet.glazing, sheet.diffuse, sheet.equivalent
    faces = ", ".join(map(units.temperature.number, glazing.surface_temperatures))
    rows = [
        (
            "U value, EN 673",
            f"{units.conductance(glazing.u_value, 1)}, declared {sheet.declared_u_value:.1f} W/m²K",
        ),
        ("SHGC (g)", _shares(glazing.shgc)),
        ("Solar transmittance", _shares(glazing.transmittance)),
        ("Solar reflectance", _shares(glazing.reflectance)),
        ("Absorptance of each pane", _shares(*glazing.absorptance)),
        ("Visible transmittance", _shares(glazing.visible_transmittance)),
        ("Tvis / Tsol", _shares(sheet.light_to_solar_ratio)),
        ("Surface temperatures", f"{faces} {units.temperature.symbol}, from outdoors"),
        ("Climate", _climate(case, units)),
    ]
    if sheet.optimum_width is not None:
        rows.insert(1, ("Optimum cavity width", units.length(sheet.optimum_width, 1)))
    if two is not None:
        rows.append(
            (
                "Equivalent two panes",
                f"A1 {two.outer:.3f}, An {two.inner:.3f}, Λ {units.conductance(two.conductance)}",
            )
        )
    lines = phrases.table(rows)
    if diffuse.transmittance is not None:
        columns = [(f"{math.degrees(at.incidence):.0f}°", at.optics, at.g) for at in sheet.angles]
        cells = [
            (
                name,
                *(
                    _shares(share)
                    for share in (g, optics.transmittance, optics.reflectance, *optics.absorptances)
                ),
            )
            for name, optics, g in (*columns, ("diffuse", diffuse, sheet.diffuse_g))
        ]
        head = ("Incidence", "g", "T", "R", *(f"A{k + 1}" for k in range(len(glazing.absorptance))))
        lines += ["", *phrases.table([head, *cells], range(len(head)))]
    if two is not None and two.panes > 2:
        lines += [
            "",
            "The inner panes cannot be checked from the equivalent two panes, which hide their temperatures.",
        ]
    return "\n".join(lines)
