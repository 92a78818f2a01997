"""The command that opens the explorer."""

import contextlib
import importlib.util
from pathlib import Path
from typing import Annotated

import typer

from .._errors import missing_extra
from .interrupts import Interrupted


def serve(
    tables: Annotated[
        list[Path] | None, typer.Argument(metavar="[TABLE]...", help="Tables to show as maps.")
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, max=65535, help="By default 8765, or any that is free."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Explore gases and tables in a browser, until Ctrl-C. This needs the web extra.

    \b
    Example:
      airtables serve
      airtables serve tables_out/air_pT.nc --no-browser
    """
    if not all(map(importlib.util.find_spec, ("flask", "plotly", "tomli_w"))):
        raise missing_extra("the explorer", "web", "flask", "plotly", "tomli-w")
    from .._web.server import serve as listen

    with contextlib.suppress(Interrupted):  # the way that a server is meant to end
        listen(tables or [], port, not no_browser)
