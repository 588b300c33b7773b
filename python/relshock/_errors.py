"""The exceptions and the warning. Their messages are the Rust crate's."""


class Error(Exception):
    """Anything that relshock refuses or fails at."""


class InputError(Error, ValueError):
    """A value, an array or a combination of settings that cannot be used."""


class SolverError(Error, RuntimeError):
    """A step or an iteration that failed. The simulation keeps its last good state."""


class FileError(Error, OSError):
    """A file that cannot be read or written, or is no usable checkpoint."""


class AccuracyWarning(UserWarning):
    """A sign that a run is wrong although every step succeeded."""
