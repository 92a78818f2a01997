"""Listen on this machine alone."""

import contextlib
import logging
import os
import socket
import threading
import webbrowser
from collections.abc import Sequence
from pathlib import Path

from werkzeug.serving import WSGIRequestHandler, make_server

import airtables as at

from .app import create_app

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 8765


class _Handler(WSGIRequestHandler):
    timeout = 60  # an idle connection gives its thread back


def serve(paths: Sequence[Path], port: int | None, open_browser: bool) -> None:
    tables = {str(path): at.open_table(path) for path in paths}
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    with _listen(port) as listener:
        server = make_server(
            _LOOPBACK,
            listener.getsockname()[1],
            create_app(tables),
            threaded=True,
            request_handler=_Handler,
            fd=listener.fileno(),
        )
        address = f"http://{_LOOPBACK}:{server.port}/"
        print(address, flush=True)
        if open_browser:  # a browser in the terminal would block
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.serve_forever()


def _listen(port: int | None) -> socket.socket:
    if port is None:
        with contextlib.suppress(OSError):
            return socket.create_server((_LOOPBACK, _USUAL_PORT))
    try:
        return socket.create_server((_LOOPBACK, port or 0))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise at.AirtablesError(f"cannot listen on port {port}: {reason}; choose another") from None
