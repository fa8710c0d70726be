"""The one way a method declines its input."""


class MethodError(ValueError):
    """The method has no answer for this input. The message says why, and what would do."""
