"""The errors that reach users as a message, without a traceback."""


class GlassfemError(Exception):
    """A failure whose message names the cause and the remedy. The command exits with 3."""


class InputError(GlassfemError, ValueError):
    """The case, or a file that it names, is wrong. The command exits with 2."""


class SolverError(GlassfemError):
    """A solve did not converge or gave no finite answer, so there is no verdict."""
