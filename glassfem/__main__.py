"""`python -m glassfem`."""

import sys

from glassfem.cli import main

sys.exit(main())
