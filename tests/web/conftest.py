import threading

import pytest

from glassfem.web.server import PageServer

WINDOW = """\
format = 1
title = "Test window"   # a remark that must survive

[pane]
width_mm = 800
height_mm = 1000

[[glass]]
name = "clear"
thickness_mm = 6

[climate]
outdoor_f = 23
irradiance_w_m2 = 900

[frame]
type = "heat-sink"
bite_mm = 10

[[shadow]]
polygon_mm = [[0, 700], [800, 700], [800, 1000], [0, 1000]]

[material]
poisson_ratio = 0.22
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """The real server, on a free port, in a folder that holds window.toml."""
    case = tmp_path_factory.mktemp("web") / "served" / "window.toml"
    case.parent.mkdir()
    case.write_text(WINDOW, encoding="utf-8")
    started = PageServer(case, 0)
    thread = threading.Thread(target=started.run, daemon=True)
    thread.start()
    yield started
    started.stop()
    thread.join()
