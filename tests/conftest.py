import os
from pathlib import Path

import pytest

os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def shared():
    """The folder of real third-party files beside the checkout. Tests that read it skip without it."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "files").is_dir():
        pytest.skip("the folder of third-party sample files is absent")
    return folder
