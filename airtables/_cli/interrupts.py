"""Turn Ctrl-C and SIGTERM into one exception."""

import signal


class Interrupted(BaseException):
    """Ctrl-C, as the commands raise it.

    Unlike KeyboardInterrupt, this passes through typer.
    """


def raise_on_signals() -> None:
    def interrupt(_number: int, _frame: object) -> None:
        raise Interrupted

    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, interrupt)
