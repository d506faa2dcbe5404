"""The errors and the warning that the package raises."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy."""


class StructureError(InputError):
    """A molecule that cannot be read, or cannot be divided into subgroups."""


class MissingParameterError(InputError):
    """A model parameter or a pure-component property that no table holds."""


class DataError(InputError):
    """Measurements that cannot be read or fitted as they stand."""


class ConvergenceError(RuntimeError):
    """A solver found no answer that it could verify."""


class ReliabilityWarning(UserWarning):
    """The result was computed as asked, but there is a stated reason to doubt it."""
