"""What differs most between browsers, in Firefox: history, zoom and downloads."""

import shutil
import socket
import warnings

import pytest

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # of what Mozilla's packages import
    from marionette_driver import By, Keys, Wait
    from marionette_driver.marionette import Marionette

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::ResourceWarning")]

X_RANGE = "return document.querySelector('.holder').layout.xaxis.range"


@pytest.fixture
def firefox(tmp_path):
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        pytest.skip("needs Firefox")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    preferences = {"browser.download.dir": str(tmp_path), "browser.download.folderList": 2}
    browser = Marionette(
        bin=program,
        port=port,
        headless=True,
        prefs=preferences,
        workspace=str(tmp_path),
        gecko_log=str(tmp_path / "firefox.log"),
    )
    browser.start_session()
    browser.set_window_rect(width=1366, height=1000)
    browser.timeout.implicit = 200  # s; the first request may compile
    yield browser
    browser.quit()
    browser.cleanup()


def test_zoom_download_and_back(firefox, address, tmp_path):
    def find(selector):
        return firefox.find_element(
            By.CSS_SELECTOR, f"[data-view=sweep][data-state=ready] {selector}"
        )

    def shows(expected):
        Wait(firefox, 60).until(
            lambda _: find(".holder") and firefox.execute_script(X_RANGE, sandbox=None) == expected
        )

    firefox.navigate(f"{address}#sweep?gas.preset=air5&sweep.from=1000&sweep.to=900")
    firefox.find_element(By.CSS_SELECTOR, "[data-view=sweep] [name=to][aria-invalid]").send_keys(
        "0"
    )
    shows([1000, 9000])

    mouse = firefox.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
    area = find(".nsewdrag")
    mouse.pointer_move(0, 0, origin=area).pointer_down().pointer_move(150, 80, 200, area)
    mouse.pointer_up().perform()
    low, high = firefox.execute_script(X_RANGE, sandbox=None)
    assert 4900 < low < high < 8000
    find(".holder").send_keys("0")
    shows([1000, 9000])

    find(".top button").send_keys(Keys.ENTER)
    saved = tmp_path / "mole-fraction.csv"
    Wait(firefox, 60).until(lambda _: saved.exists() and saved.stat().st_size)
    assert saved.read_text(encoding="utf-8-sig").startswith('"T [K]","N₂: X"')

    firefox.refresh()
    shows([1000, 9000])
    firefox.execute_script("history.back()")
    field = firefox.find_element(By.CSS_SELECTOR, "[data-view=sweep] [name=to][aria-invalid]")
    assert field.get_property("value") == "900"
