"""What the package raises and warns with."""


def without_secrets(text: str) -> str:
    """Return the text with *** for each password, token or key of a connection string or URL."""
    from ._native.library import library  # Not above, since that module imports this one.

    masked = library.without_secrets(text.encode("utf-8", "surrogatepass"))
    return masked.decode("utf-8", "surrogatepass")


class Error(Exception):
    """Any failure of svd. Its message names the cause, and is fit to show a user."""

    def __init__(self, *args: object) -> None:
        super().__init__(*(without_secrets(arg) if isinstance(arg, str) else arg for arg in args))


class InputError(Error, ValueError):
    """The data cannot be used: a file that cannot be read, a coordinate that is not a number."""


class UsageError(Error, ValueError):
    """The request is wrong whatever the data: an unknown keyword, a negative distance."""


class Cancelled(Error):
    """A progress function returned False."""


class DataWarning(UserWarning):
    """The work was done, but something in the data deserves a look."""
