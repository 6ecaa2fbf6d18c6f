"""What many tests share."""

import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import glassfem
from glassfem.case import parse_case

ROOT = Path(__file__).parents[1]
CASES = ROOT / "cases"
REFERENCE = ROOT / "tests" / "reference"
FAULTS = ROOT / "tests" / "faults" / "cases"
# E α of the default glass, in Pa/K.
PER_KELVIN = 70e9 * 9e-6

# A linear model: in the open the sun warms the pane by 400 / 20 = 20 K, over a length of √(0.006 / 20) m.
PLAIN = """\
format = 1
title = "Façade – plain pane"

[pane]
width_mm = 800
height_mm = 1200

[[glass]]
thickness_mm = 6
absorptance = 0.5

[climate]
outdoor_c = 0
indoor_c = 20
irradiance_w_m2 = 800
h_out_w_m2k = 12
h_in_w_m2k = 8

[frame]
type = "heat-sink"
bite_mm = 12

[analysis]
kind = "steady"
through_thickness = "lumped"
"""


def plain(changes=None):
    return parse_case(tomllib.loads(PLAIN)).changed(changes or {})


def solved(changes=None):
    """The first pane of the plain case with these changes."""
    return glassfem.solve(plain(changes)).panes[0]


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def command(*arguments):
    return [sys.executable, "-m", "glassfem", *map(str, arguments)]


def process(*arguments, **options):
    """Run glassfem as a process of its own."""
    return subprocess.run(command(*arguments), capture_output=True, encoding="utf-8", check=False, **options)


def interruptible(*arguments):
    """Start glassfem so that it heeds SIGINT, even where the tests were started with it ignored."""
    return subprocess.Popen(
        command(*arguments),
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )


def bent(changes=None):
    """The result of the plain case with a [bending] table, and these changes."""
    return glassfem.solve(plain({"bending": {}}).changed(changes or {}))


def double_unit(outer=4, inner=4):
    """The changes that make the plain case a double unit, with panes of these millimetres."""
    return {
        "glass": [{"thickness_mm": outer, "absorptance": 0.5}, {"thickness_mm": inner, "absorptance": 0.1}],
        "cavity": [{"width_mm": 16, "conductance_w_m2k": 1.5, "spacer_w_mk": 0}],
    }


# All the glass of the plain case is then at 20 °C.
NO_SUN = {"climate.irradiance_w_m2": 0, "climate.outdoor_c": 20}
