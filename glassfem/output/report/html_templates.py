"""The HTML templates. Everything put into one is escaped."""

from functools import cache

import jinja2

from glassfem.version import __version__


@cache
def template(name: str) -> jinja2.Template:
    """A template from the folder of that name."""
    loader = jinja2.PackageLoader("glassfem.output.report")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.get_template(name, globals={"version": __version__})
