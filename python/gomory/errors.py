"""The exceptions of the package."""


class Error(Exception):
    """Anything that Gomory raises of its own."""


class InputError(Error, ValueError):
    """A model, a table, a file or an option cannot be used."""


class NoSolutionError(Error):
    """A value or a dual was asked of a result that has none."""
