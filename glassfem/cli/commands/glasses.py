"""`glassfem glasses`."""

import json
import math

from glassfem.cli import options

_KEYS = (
    *("transmittance", "reflectance_front", "reflectance_back"),
    *("visible_transmittance", "visible_reflectance_front", "visible_reflectance_back"),
    *("emissivity_front", "emissivity_back"),
)


def command(as_json: options.Json = False) -> int:
    """List the built-in glasses, which a case names with name = "clear"."""
    from glassfem.glazing.library import ORIGINS, glasses
    from glassfem.output.phrases import table
    from glassfem.output.terminal.summary import wrapped

    records = [
        {"name": glass.name, "description": glass.description, "thickness_mm": round(thickness * 1e3, 3)}
        | {key: None if math.isnan(value) else value for key, value in zip(_KEYS, figures, strict=True)}
        | {"source": glass.origin, "entry": glass.entry, "origin": ORIGINS[glass.origin]}
        for glass in glasses()
        for thickness, figures in zip(glass.thicknesses, glass.figures.tolist(), strict=True)
    ]
    if as_json:
        print(json.dumps(records, indent=2))
        return 0
    rows = [("name", "mm", "T", "Rf", "Rb", "Tvis", "ef", "eb", "origin", "")]
    for before, record in zip([{}, *records], records, strict=False):
        shares = ("" if record[key] is None else f"{record[key]:.3f}" for key in (*_KEYS[:4], *_KEYS[6:]))
        name, source, about = (
            str(record[key]) * (before.get("name") != record["name"])
            for key in ("name", "source", "description")
        )
        rows.append((name, f"{record['thickness_mm']:g}", *shares, source, about))  # type: ignore[arg-type]
    print("\n".join(table(rows, range(1, 8))), end="\n\n")
    for source, origin in ORIGINS.items():
        print(wrapped(f"{source}: {origin}.", "  "))
    print(
        "Other thicknesses are interpolated, or extended towards more absorption. Prefer your product's data."
    )
    return 0
