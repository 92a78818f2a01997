"""The explorer as a user meets it: `airtables serve`, in Chromium."""

import csv
import io
import re
import shutil
import socket
import tomllib

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect, sync_playwright
from support import ATM, preset, run_cli, run_python

import airtables as at

pytestmark = pytest.mark.slow

TABS = ["state", "sweep", "sound", "shock", "relaxation", "stagnation", "nozzle", "rocket"]
TABS += ["reaction", "map"]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
KIND = "[name='gas.kind']"
MIXTURE = "[name='gas.mixture']"
PATIENCE = 200_000  # ms; the first request may compile


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def page(browser, address):
    """It fails a test if a script breaks, a dialog opens, or anything is asked of another site."""
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("console", lambda one: "Content Security" in one.text and faults.append(one.text))
    own = (address, "blob:", "data:")
    page.on("request", lambda one: one.url.startswith(own) or faults.append(one.url))
    page.goto(address)
    yield page
    page.close()
    assert not faults


def settled(page, view, state="ready"):
    section = page.locator(f"[data-view={view}][data-state={state}]")
    section.wait_for()
    return section


def opened(page, tab):
    page.click(f"nav [data-tab={tab}]")
    page.locator(f"[data-view={tab}]").wait_for()
    return settled(page, tab)


def shown(section, meaning):
    cells = section.locator(f"tr[title='{meaning}'] td.number").all_inner_texts()
    return [float(cell) for cell in cells]


def downloaded(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path().read_text(encoding="utf-8-sig")


def test_it_opens_on_real_air_and_follows_typing(page):
    air = preset("air")
    expected = [solve(p=ATM, T=6000).rho for solve in (air.equilibrate, air.frozen)]
    assert_allclose(shown(settled(page, "state"), "density"), expected, rtol=1e-5)
    page.fill("[name=second]", "")
    page.locator("[name=second]").press_sequentially("3000 degC")
    assert shown(settled(page, "state"), "temperature") == [3273.15] * 2
    page.select_option("[name=pair]", "rho s")
    section = settled(page, "state")
    assert shown(section, "temperature")[0] == pytest.approx(3273.15, abs=0.01)
    expect(section.locator("label:has([name=first])")).to_contain_text("Density [kg/m³]")


def test_bad_input_gets_its_message_beside_the_field_and_stays_text(page):
    page.select_option(KIND, "mixture")
    page.fill(MIXTURE, "<b>N2</b>")
    settled(page, "state", "refused")
    expect(page.locator(f"label:has({MIXTURE}) .error")).to_contain_text("<b>N2</b>")
    assert not page.locator("main b").count()
    page.fill(MIXTURE, "N2")
    page.fill("[name=second]", "15000")
    expect(settled(page, "state").locator(".warnings")).to_contain_text("add ions")
    assert not page.locator(".error:visible").count()


def test_kept_states_give_a_flame_and_the_gas_saves(page):
    page.select_option(KIND, "fuel")
    page.fill("[name=second]", "25 degC")
    for count, kind in enumerate(["frozen", "flame"], 1):
        page.click(f"[data-keep={kind}]")
        page.locator(f"#kept li:nth-child({count})").wait_for()
    assert shown(settled(page, "compare"), "temperature") == [298.15, pytest.approx(2225, abs=1)]
    saved = tomllib.loads(downloaded(page, page.locator("#save")))
    assert saved["gas"] == {"fuel": "CH4", "oxidizer": "air", "phi": 1}
    page.locator("#kept button").first.click()
    assert len(shown(settled(page, "compare"), "temperature")) == 1


def test_a_plot_zooms_shows_values_and_downloads(page):
    section = opened(page, "sweep")
    section.locator("[name=variable]").select_option("Z")
    settled(page, "sweep")
    rows = list(csv.reader(io.StringIO(downloaded(page, section.locator("text=CSV").first))))
    assert rows[0][:2] == ["T [K]", "equilibrium: Z"]
    T, Z = np.array(rows[1:], float).T[:2]
    assert_allclose(Z, preset("air").equilibrate(p=ATM, T=T).Z, rtol=1e-12)

    area = section.locator(".nsewdrag").bounding_box()
    bottom, top = section.locator(".holder").evaluate("plot => plot.layout.yaxis.range")
    x, y = area["x"] + area["width"] / 2, area["y"] + area["height"] * (top - 1) / (top - bottom)
    page.mouse.move(x, y, steps=3)  # onto the frozen curve, at Z = 1
    expect(section.locator(".hovertext")).to_contain_text(re.compile(r"Z.* = 1T.* = 7\d\d\d"))
    page.mouse.down()
    page.mouse.move(x + 150, y - 150, steps=5)
    page.mouse.up()
    low, high = section.locator(".holder").evaluate("plot => plot.layout.xaxis.range")
    assert 7000 < low < high < 12000


def test_a_map_shows_flags_and_model_error_under_the_pointer(page):
    section = opened(page, "map")
    expect(section.locator("[name=table]")).to_have_text("<img src=x onerror=alert(1)>.nc")
    section.locator("[name=field]").select_option("X")
    settled(page, "map").locator("[name=part]").select_option("NO")
    area = settled(page, "map").locator(".nsewdrag").bounding_box()
    page.mouse.move(area["x"] + 3, area["y"] + area["height"] / 2)
    expect(section.locator(".hovertext")).to_contain_text("outside the species data")
    page.mouse.move(area["x"] + area["width"] - 3, area["y"] + area["height"] / 2)
    error = preset("air5").equilibrate(p=1e4, T=12000).model_error
    expect(section.locator(".hovertext")).to_contain_text(f"model error {100 * error:.0f}%")


@pytest.mark.parametrize("width", [1366, 360])
def test_every_view_opens_solved_and_fits_the_screen(page, width):
    page.set_viewport_size({"width": width, "height": 760})
    for tab in TABS:
        section = opened(page, tab)
        assert "import airtables as at" in section.locator("pre").text_content()
        assert page.evaluate("document.documentElement.scrollWidth") <= width, tab
        assert section.locator(".conclusion").inner_text().endswith("."), tab
        is_cut = "holders => holders.some(holder => holder.scrollWidth > holder.clientWidth)"
        assert not section.locator(".table .holder").evaluate_all(is_cut), tab
        for row in section.locator("tr[title]:not([title=''])").all():
            assert row.get_attribute("title") in row.inner_text(), tab


def test_it_listens_on_loopback_and_names_a_port_that_is_taken(address):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/", address)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run_cli("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert (result.returncode, result.stdout) == (1, "")
    assert "in use; choose another" in result.stderr


def test_serve_without_its_extra_says_how_to_get_it():
    script = "import sys; sys.modules['flask'] = None; from airtables._cli.main import main; main()"
    assert "-m pip install flask plotly" in run_python("-c", script, "serve").stderr


def visit(page, address, case):
    page.goto("about:blank")
    page.goto(f"{address}#{case}")
    return settled(page, case.partition("?")[0])


def ranges(section):
    return section.locator(".chart .holder").first.evaluate(
        "plot => [plot.layout.xaxis.range, plot.layout.yaxis.range]"
    )


def drag_to_zoom(page, section):
    area = section.locator(".nsewdrag").first
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"] + 200, steps=5)
    page.mouse.up()
    return box["x"] + 300, box["y"] + 150


def test_spectra_shade_the_frequencies_beyond_the_continuum(page, address):
    section = visit(page, address, "sound?sound.to=1+GHz")
    assert section.locator(".shapelayer >> text=no continuum").count() == 2


def test_the_range_of_a_plot_covers_every_curve(page, address):
    section = visit(page, address, "sound?gas.preset=nitrogen")
    curves = section.locator(".chart .holder").first.evaluate("plot => plot.data.map(t => t.y)")
    bottom, top = 10 ** np.array(ranges(section)[1])
    peaks = [max(filter(None, y)) for y in curves if any(y)]
    assert len(peaks) == 2
    assert all(bottom < peak < top for peak in peaks)


def test_no_zoom_outlives_its_curves(page, address):
    density = "sweep?sweep.variable=rho&sweep.to=5000"
    whole = ranges(visit(page, address, density))
    section = visit(page, address, "sweep")  # a logarithmic axis, on another range
    drag_to_zoom(page, section)
    section.locator("[name=variable]").select_option("rho")
    section.locator("[name=to]").fill("5000")
    assert ranges(settled(page, "sweep")) == whole
    middle = drag_to_zoom(page, section)
    assert ranges(section) != whole
    page.wait_for_timeout(500)  # or the drag counts as the first click
    page.mouse.dblclick(*middle, delay=30)
    page.wait_for_timeout(500)
    assert_allclose(ranges(section), whole)


def test_a_case_survives_a_change_of_view_a_reload_and_back(page):
    opened(page, "shock")
    page.select_option("[name='gas.preset']", "air5")
    page.select_option("[name='flight.ahead']", "altitude")
    speed = page.locator("[name='flight.u']")
    speed.fill("")
    speed.press_sequentially("5 km/s")
    T_shock = shown(settled(page, "shock"), "temperature")[1]
    assert shown(opened(page, "stagnation"), "temperature")[1] == T_shock
    page.reload()
    assert shown(settled(page, "stagnation"), "temperature")[1] == T_shock
    page.go_back()
    expect(speed).to_have_value("5 km/s")
    page.go_back()  # all the typing is one step
    expect(speed).to_have_value("6 km/s")
    expect(page.locator("[name='flight.altitude']")).to_be_visible()
    page.go_back()
    expect(page.locator("[name='flight.altitude']")).to_be_hidden()
    expected = at.normal_shock(preset("air5"), u=6000, p=80, T=270).downstream.T
    assert shown(settled(page, "shock"), "temperature")[1] == pytest.approx(expected, rel=1e-5)


def test_an_address_restores_kept_states_and_lists(page, address):
    page.select_option("[name=pair]", "rho T")
    settled(page, "state")
    page.fill("[name=first]", "0.02")
    page.dblclick("[data-keep=equilibrium]")
    settled(page, "compare")
    page.select_option("[name=pair]", "p T")
    opened(page, "map").locator("[name=field]").select_option("X")
    settled(page, "map").locator("[name=part]").select_option("NO")
    settled(page, "map")
    section = visit(page, address, page.url.partition("#")[2])
    expect(section.locator("h3")).to_contain_text("mole fraction of NO")
    opened(page, "state")
    expect(page.locator("#kept li")).to_have_text([re.compile("= 0.02 kg/m³ and T = 6000 K")])


def test_an_address_that_is_wrong_says_so(page, address):
    page.goto(f"{address}#state?gas.preset=air99&gas.colour=red&kept=[")
    settled(page, "state", "refused")
    expect(page.locator("#unknown")).to_contain_text("gas.colour, kept")
    expect(page.locator("[name='gas.preset']")).to_have_attribute("aria-invalid", "true")


def test_a_typing_error_survives_a_change_of_pair(page):
    page.fill("[name=first]", "2 atmo")
    settled(page, "state", "refused")
    page.select_option("[name=pair]", "rho p")
    expect(page.locator("[name=second]")).to_have_value("2 atmo")
    expect(page.locator("[name=first]")).to_have_value("6000")


@pytest.mark.parametrize(
    ("case", "remedy"),
    [
        ("state?gas.kind=mixture&gas.mixture=air&state.second=15000", "Use the preset air"),
        ("state?gas.kind=mixture&gas.mixture=N2&state.second=13000", "Use “add ions”"),
        ("state?gas.preset=nitrogen&state.first=300+bar&state.second=400", "Use the real"),
        ("sound?gas.kind=fuel&gas.fuel=H2", "Use “unreacted”"),
        ("rocket?rocket.fuel=Al(cr)&rocket.oxidizer=AP&rocket.of_ratio=4", "Use “add solids"),
        ("nozzle?nozzle.freeze=kinetic&nozzle.p=2+MPa&gas.preset=air5", "Use 2 temperatures"),
    ],
)
def test_a_remedy_is_followed_with_one_key(page, address, case, remedy):
    button = visit(page, address, case).locator(f".warnings button >> text={remedy}")
    button.first.press("Enter")
    settled(page, case.partition("?")[0])
    assert not button.count()


def test_a_remedy_without_a_value_leads_to_its_field(page, address):
    section = visit(page, address, "shock?gas.preset=mars&flight.ahead=altitude&flight.u=3000")
    section.locator("text=Change pressure").click()
    expect(page.locator("[name='flight.p']")).to_be_focused()
    assert "Earth" not in settled(page, "shock").locator(".warnings").text_content()


def test_a_species_can_be_left_out_of_a_preset(page, address):
    section = visit(page, address, "relaxation")
    section.locator("text=Change Products").click()
    products = page.locator("[name='gas.species']")
    products.fill(products.input_value().replace(" O3 ", " "))
    assert "O3" not in settled(page, "relaxation").locator(".warnings").text_content()


def test_the_keyboard_alone_opens_a_view_zooms_and_downloads(page):
    def tab_to(selector):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to("[data-tab=reaction]")
    page.keyboard.press("Enter")
    section = settled(page, "reaction")
    tab_to("[name=to]")
    page.keyboard.type("6000")
    assert ranges(settled(page, "reaction"))[0] == [2000, 6000]
    tab_to(".top button")
    with page.expect_download():
        page.keyboard.press("Enter")
    tab_to(".holder")
    for key, expected in ("+", [3000, 5000]), ("ArrowRight", [3400, 5400]), ("0", [2000, 6000]):
        page.keyboard.press(key)
        assert ranges(section)[0] == expected


def test_a_download_names_what_is_fixed_and_each_curve_s_own_x(page, address):
    section = visit(page, address, "map?map.field=absorption&map.part=1000.0")
    head, first = list(csv.reader(io.StringIO(downloaded(page, section.locator("text=CSV")))))[:2]
    assert (head[0], first[0]) == ("frequency [Hz]", "1000")
    section = visit(page, address, "nozzle?nozzle.freeze=kinetic&gas.preset=air5")
    head = downloaded(page, section.locator(".chart >> text=CSV")).splitlines()[0]
    assert head.count("A/A_throat") == 3
