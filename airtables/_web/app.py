"""The routes, and the guards that keep other sites and machines out."""

import functools
import importlib.resources
import logging
import threading
from collections.abc import Callable, Mapping

import flask
from werkzeug.exceptions import HTTPException

import airtables as at

from . import calculator, comparison, entry, maps, nozzle, reaction, rocket, shock, sound, sweeps
from .form import FieldError, Form
from .gases import configuration
from .page import Page
from .words import in_page_words

_MOST_BYTES = 400_000  # twelve kept states, each with data of its own
_HOSTS = ("127.0.0.1", "localhost")
_HEADERS = {
    # Plotly sets styles inline, and draws maps and saved pictures as data.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class _Listener(logging.Handler):
    """Passes on what the library says of a gas while this thread works on a page."""

    def __init__(self, page: Page) -> None:
        super().__init__(logging.WARNING)
        self._page = page
        self._thread = threading.get_ident()

    def emit(self, record: logging.LogRecord) -> None:
        # A view takes the caveats from its results, and so knows what each is about.
        is_of_result = any(isinstance(part, at.Caveat) for part in record.args or ())
        if record.thread == self._thread and not is_of_result:
            self._page.warn(record.getMessage())


def create_app(tables: Mapping[str, at.Table]) -> flask.Flask:
    """`tables` are the only files that it ever shows, and they are in memory already."""
    app = flask.Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = _MOST_BYTES
    app.before_request(_refuse_strangers)
    views: dict[str, Callable[[Form, Page], None]] = {
        "state": calculator.state_view,
        "compare": comparison.comparison_view,
        "sweep": sweeps.sweep_view,
        "sound": sound.sound_view,
        "shock": shock.shock_view,
        "relaxation": entry.relaxation_view,
        "stagnation": entry.stagnation_view,
        "nozzle": nozzle.nozzle_view,
        "rocket": rocket.rocket_view,
        "reaction": reaction.reaction_view,
        "map": functools.partial(maps.map_view, tables),
    }

    @app.get("/")
    def index() -> str:
        return flask.render_template(
            "index.html",
            presets=at.presets(),
            pairs={pair: list(map(at.describe, pair.split())) for pair in calculator.PAIRS},
            variables={name: at.describe(name) for name in sweeps.VARIABLES},
            tables=list(tables),
            version=at.__version__,
        )

    @app.get("/plotly.js")
    def plotly() -> flask.Response:
        bundle = importlib.resources.files("plotly") / "package_data" / "plotly.min.js"
        return flask.send_file(str(bundle), "text/javascript")

    @app.post(f"/api/<any({', '.join(views)}):name>")
    def view(name: str) -> dict[str, object]:
        page = Page()
        log = logging.getLogger("airtables")
        log.addHandler(listener := _Listener(page))
        try:
            views[name](_form(), page)
        finally:
            log.removeHandler(listener)
        return page.as_json()

    @app.post("/api/configuration")
    def save() -> dict[str, str]:
        return {"text": configuration(_form())}

    @app.errorhandler(FieldError)
    @app.errorhandler(at.AirtablesError)
    def explain(error: Exception) -> tuple[dict[str, str], int]:
        return {"field": getattr(error, "field", ""), "error": in_page_words(str(error))}, 422

    @app.errorhandler(HTTPException)
    def refuse(error: HTTPException) -> tuple[dict[str, object], int]:
        return {"field": "", "error": error.description}, error.code or 500

    @app.after_request
    def harden(response: flask.Response) -> flask.Response:
        response.headers.update(_HEADERS)
        return response

    return app


def _form() -> Form:
    try:
        return Form(flask.request.get_json())
    except RecursionError:
        flask.abort(400, "nested too deeply")


def _refuse_strangers() -> None:
    """A foreign Host is a rebound name, and a foreign Origin another site's script."""
    request = flask.request
    port = request.environ["SERVER_PORT"]
    ours = {f"{host}:{port}" for host in _HOSTS} | (set(_HOSTS) if port == "80" else set())
    host = request.headers.get("Host", "").lower()
    if host not in ours:
        flask.abort(403, f"the explorer answers only at http://{_HOSTS[0]}:{port}/")
    if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
        flask.abort(403, "requests from other sites are refused")
