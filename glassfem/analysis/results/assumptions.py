"""What a result rests on: the time that it counts, and the defaults in use that are not the worst case.

Every other default is the cautious choice, or a property of soda-lime glass or of a method.
"""

import re
from collections.abc import Iterator

from glassfem.case import Case
from glassfem.case.schema.reading import shown

ONE_HOUR = "This counts one hour of load. A year of weather can be worse: add [site] to solve one."
ONE_CLIMATE = "The cavity's pressure is that of this one climate. A hot summer or a cold night can be worse."
ONE_WAY = "The wind acts one way. Check the other with the opposite sign in bending.wind_kpa."

# For each default that is only typical, what would be worse.
_WORSE = {
    "climate.outdoor_c": "colder air",
    "climate.indoor_c": "a warmer room",
    "climate.irradiance_w_m2": "sun off snow or water",
    "frame.bite_mm": "a deeper bite",
    "glass.kind": "patterned or wired glass",
    "glass.emissivity_front": "a low-e coating",
    "glass.emissivity_back": "a low-e coating",
    "cavity.gas": "a gas fill",
    "blind.gap_mm": "a nearer blind",
    "backing.resistance_m2k_w": "more insulation",
    "heater.temperature_c": "a hotter heater",
    "heater.h_conv_w_m2k": "a stronger draught",
    "support.stress_free_c": "fitting at another temperature",
    "site.albedo": "bright ground",
    "site.swing_k": "a wider daily swing",
    "check.service_life_years": "a longer life",
    "bending.wind_kpa": "wind pressure or suction",
    "bending.wind_duration_min": "a longer storm",
    "bending.sealed_c": "sealing at another temperature",
    "bending.sealed_kpa": "sealing at another altitude",
    "bending.ambient_kpa": "other weather or altitude on site",
}


def _worse(case: Case) -> dict[str, str]:
    """Those, and the defaults that are only typical in this case."""
    worse = dict(_WORSE)
    if case.cavity:
        worse["climate.wind_m_s"] = "wind on a cold edge"
    if case.frame.sections or not case.frame.is_named:
        worse["frame.absorptance"] = "another colour"
    if case.check.method == "fracture":
        worse["check.flaw_mm"] = "a deeper chip"
    if case.check.method == "en16612" or case.bending:
        worse["check.load_duration_h"] = "a longer load"
    return worse


def assumptions(case: Case) -> Iterator[str]:
    """Sentences on the time and the loads that are counted, and one on any of those defaults."""
    if case.analysis.kind != "year":
        yield ONE_HOUR
        if case.bending and case.cavity:
            yield ONE_CLIMATE
    if case.bending and case.bending.wind:
        yield ONE_WAY
    worse = _worse(case)
    used: dict[str, list[str]] = {}
    for key, value, default in case.inputs():
        general = re.sub(r"\.\d+", "", key)
        measured = general.startswith("glass.emissivity") and _is_measured(case, key)
        if default and general in worse and not measured:
            used.setdefault(worse[general], []).append(f"{general}={shown(value)}")
    if used:
        listed = "; ".join(f"{cause} ({', '.join(dict.fromkeys(keys))})" for cause, keys in used.items())
        yield f"Some defaults are typical, and not the worst case. These can be worse: {listed}."


def _is_measured(case: Case, key: str) -> bool:
    """Whether a key such as glass.2.emissivity_back comes from a file, the library or a normal emissivity."""
    _, number, name = key.split(".")
    return case.glass[int(number) - 1].given("name", "optics_file", f"normal_{name}")
