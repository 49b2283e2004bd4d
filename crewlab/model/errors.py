"""The errors that users are meant to see."""


class InputError(ValueError):
    """A file or parameter is wrong. The message names the cause and the place."""


class Refusal(InputError):
    """Strategies and instance do not go together. The message names a combination that works."""


class WrongAnswer(RuntimeError):
    """A solution or bound failed its check, so it is not reported."""


def require(holds: bool, message: str) -> None:
    """Reject a parameter, for use in a strategy's `__post_init__`."""
    if not holds:
        raise InputError(message)
