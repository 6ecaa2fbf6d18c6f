"""The summary of a run for the terminal: the verdict first."""

import textwrap
from collections.abc import Sequence

from glassfem.analysis.results.assumptions import assumptions
from glassfem.analysis.results.result import Result
from glassfem.case import Case
from glassfem.case.schema.reading import shown
from glassfem.output import phrases
from glassfem.output.units import SI, Units
from glassfem.studies.trial import Trial

_WIDTH = 100
# The defaults that move a verdict most. The report lists them all.
_TELLING = (
    *("outdoor_c", "indoor_c", "irradiance_w_m2", "diffuse_w_m2", "wind_m_s", "frame.type", "bite_mm"),
    *("frame.absorptance", "stress_free_c", "wind_kpa", "sealed_c", "sealed_kpa", "shear_transfer"),
    *("treatment", "gas", "analysis.kind", "method", "probability", "service_life_years"),
)


def wrapped(text: str, indent: str = "") -> str:
    """A paragraph for the terminal."""
    return textwrap.fill(
        text, _WIDTH, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )


def defaults_line(case: Case) -> str:
    """The defaults in use that matter most; empty if there are none."""
    used = [
        f"{key}={shown(value)}" for key, value, default in case.inputs() if default and key.endswith(_TELLING)
    ]
    return wrapped("Defaults used: " + ", ".join(used), "  ") if used else ""


def _pane(result: Result, index: int, units: Units) -> list[str]:
    method = result.method.replace("-", "_")
    checks = [
        (*row, "<- verdict" * (key == method))
        for key, row in phrases.check_rows(result, index, units).items()
    ]
    head = ("Check", "Demand", "Resistance", "Utilisation", "", "")
    lines = [
        *phrases.table(phrases.findings(result, index, units)),
        *phrases.table([head, *checks], (1, 2, 3)),
    ]
    title = f"{phrases.name(result, index)}: {phrases.make_up(result, index, units)}"
    return ["", title, *(wrapped("  " + line, " " * 17) for line in lines)]


def _trials(result: Result, trials: Sequence[Trial], units: Units) -> list[str]:
    lines = []
    for heading, group in phrases.grouped(result, trials).items():
        rows = [phrases.trial_row(each, units) for each in group]
        if group[0].passes is None:
            lines += ["", f"{heading}:", *(wrapped(f"  {text}", "    ") for *_, text in rows)]
        else:
            lines += ["", f"{heading} (each solved, with its utilisation):"]
            lines += ["  " + line for line in phrases.table(rows, (1,))]
    return lines


def verdict(result: Result, units: Units = SI) -> str:
    """The first lines of the summary: the verdict, its reason and its method."""
    headline = f"{result.verdict.upper()}  {phrases.headline(result, units)}"
    return f"{headline}\n{wrapped(phrases.why(result, units))}\nMethod: {result.check.method}."


def summary(result: Result, remedies: Sequence[Trial] = (), units: Units = SI) -> str:
    """The text that `glassfem run` prints, with the remedies of a failure or the risks of a pass."""
    lines = [verdict(result, units), *_trials(result, remedies, units)]
    if result.case.title:
        lines += ["", phrases.printable(result.case.title)]
    if read := phrases.as_read(result, units):
        lines += ["", *(wrapped(f"{label}: {sentence}", "  ") for label, sentence in read)]
    for index in range(len(result.panes)):
        lines += _pane(result, index, units)
    notes = [*map(wrapped, phrases.about_the_year(result)), defaults_line(result.case)]
    notes += [wrapped(sentence, "  ") for sentence in assumptions(result.case)]
    return "\n".join([*lines, *([""] if any(notes) else []), *filter(None, notes)])
