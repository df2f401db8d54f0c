"""The one exception of the package."""


class BezoutError(Exception):
    """A term is ill-sorted, a call comes at the wrong time, or the solver has refused its input."""
