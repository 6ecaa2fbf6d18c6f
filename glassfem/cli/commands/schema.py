"""`glassfem schema`."""

import json


def command() -> int:
    """Print the JSON Schema of the case file, for editors."""
    from glassfem.case import json_schema

    print(json.dumps(json_schema(), indent=2))
    return 0
