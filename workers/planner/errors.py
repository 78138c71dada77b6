"""The ways in which planning can fail."""


class PlanningError(Exception):
    """The request has no answer, and asking again will not give one."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
        self.message = message


class SolverError(Exception):
    """A solver gave up or contradicted itself. Another one may do better."""


class OutOfTimeError(Exception):
    """The time limit passed, or a stop was asked for. The best plan so far stands."""
