"""What the package raises and warns with."""


class Error(Exception):
    """Any failure of svd. Its message names the cause, and is fit to show a user."""


class InputError(Error, ValueError):
    """The data cannot be used: a file that cannot be read, a coordinate that is not a number."""


class UsageError(Error, ValueError):
    """The request is wrong whatever the data: an unknown keyword, a negative distance."""


class Cancelled(Error):
    """A progress function returned False."""


class DataWarning(UserWarning):
    """The work was done, but something in the data deserves a look."""
