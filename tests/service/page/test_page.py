import json
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from store import keys
from tests.deployments import long_request, small_request

TUTORIAL = Path(__file__).parents[3] / "docs" / "tutorial"
HOSTILE = "<img src=x onerror=alert(1)> =1+1 $x$ 東京"
DROP = "Or drop a workbook"
DRAG = """text => {
    const dragged = new DataTransfer();
    dragged.items.add(new File([text], "forecast.csv"));
    return dragged;
}"""


@pytest.fixture
def home(page, service):
    page.goto(service.url)
    return page


def choose(page, label=DROP, **contents):
    files = [
        {"name": name.replace("_", "."), "mimeType": "text/plain", "buffer": content}
        for name, content in contents.items()
    ]
    page.get_by_label(label).set_input_files(files)


def press(page, name):
    page.get_by_role("button", name=name).click()


def report_of(page):
    report = page.frame_locator("iframe")
    expect(report.get_by_role("heading", name="In short")).to_be_visible()
    return report


def sent_request(page, service):
    page.wait_for_url("**/#/jobs/*")
    return service.http.get(f"/jobs/{page.url.rsplit('/', 1)[1]}/request").json()


def assert_usable(page):
    """By the rules of axe, and without scrolling sideways."""
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    found = Axe().run(page, options={"iframes": False})
    assert found.violations_count == 0, found.generate_report()


def test_example_to_report_by_keyboard_and_on_to_a_download(home):
    expect(home.get_by_role("option", name="vaccine-phase-1", exact=True)).to_be_attached()
    for key in ["Tab"] * 4 + ["ArrowDown"]:
        home.keyboard.press(key)
    expect(home.get_by_text("Ready: 15 depots, 10 sites, 2 periods")).to_be_visible()
    assert_usable(home)
    for key in ["Tab"] * 4 + ["Space", "Enter"]:  # Leaves out the deterministic plan.
        home.keyboard.press(key)
    report = report_of(home)
    expect(report.locator(".plan h2")).to_have_text(["Plan 1: stochastic", "Plan 2: robust"])
    expect(report.locator("#summary h2")).to_have_css("color", "rgb(23, 69, 110)")
    with home.expect_download() as saving:
        press(home, "Download the report")
    assert saving.value.suggested_filename == "US-vaccines-phase-1-report.html"
    home.get_by_text("More downloads").click()
    with home.expect_download() as saving:
        press(home, "Orders as CSV")
    assert saving.value.path().read_text().startswith("plan,depot,period,capacity")


def test_bad_workbook_names_its_cell_and_can_be_chosen_again(home):
    sheets = {
        "sites_csv": b"id,shortage_cost\nclinic,9\n",
        "lanes_csv": b"depot,site,unit_cost\nhub,clinic,1\n",
        "demand_csv": b"site,period,low,high\nclinic,1,1,5\n",
    }
    choose(home, depots_csv=b"id,max_capacity\nhub,<b>lots</b>\n", **sheets)
    fault = home.locator("#source-errors li")
    expect(fault).to_contain_text("depots.csv")
    expect(fault).to_contain_text("row 2, column B (max_capacity)")
    expect(home.get_by_role("button", name="Make the plans")).to_be_hidden()
    choose(home, depots_csv=b"id,max_capacity\nhub,10\n", **sheets)
    expect(home.get_by_text("Ready: 1 depot, 1 site, 1 period")).to_be_visible()
    expect(fault).to_have_count(0)


def test_dropped_forecast_joins_a_workbook_and_its_options_keep_the_settings(home):
    dragged = home.evaluate_handle(DRAG, (TUTORIAL / "made-up-forecast.csv").read_text())
    home.locator(".drop").dispatch_event("drop", {"dataTransfer": dragged})
    expect(home.get_by_text("The forecast is read")).to_be_visible()
    home.get_by_label(DROP).set_input_files(TUTORIAL / "plan.xlsx")
    home.get_by_label("Most depots open").fill("1")
    home.get_by_label("Target").fill("measles")
    home.keyboard.press("Tab")
    expect(home.get_by_label("Target")).to_have_attribute("aria-invalid", "true")
    home.get_by_label("Target").fill("")
    home.keyboard.press("Tab")
    expect(home.get_by_text("Ready: ")).to_be_visible()
    expect(home.get_by_label("Most depots open")).to_have_value("1")


def test_errors_of_a_request_stand_beside_their_places(home):
    choose(home, cut_json=b'{"instance": ')
    expect(home.locator("#source-errors")).to_contain_text("line 1")
    request = small_request()
    request["instance"]["depots"][0] |= {"id": HOSTILE, "opening_cost": -5}
    choose(home, request_json=json.dumps(request).encode("utf-16"))
    place = f"no. 1 ({HOSTILE}) \u203a opening_cost = -5"
    expect(home.locator("#source-errors")).to_contain_text(place)
    home.get_by_label("Budget for").fill("-1")
    home.get_by_role("button", name="Make the plans").hover()
    home.mouse.down()  # The message comes in mid-click, and must not spoil the click.
    expect(home.get_by_label("Budget for")).to_have_accessible_description(
        "Give a number that is at least 0."
    )
    home.mouse.up()
    expect(home.locator("#source-errors li")).to_be_focused()


def test_gap_shows_and_stop_keeps_the_plans(home, service):
    request = long_request() | {"solver": {"relative_gap": 0, "time_limit_seconds": 600}}
    request["sampling"]["in_sample"] = 1000
    job_id = service.submit(request)
    try:
        home.goto(f"{service.url}/#/jobs/{job_id}")
        expect(home.locator("#progress")).to_contain_text("gap")
        press(home, "Stop")
        expect(report_of(home).locator(".cautions")).to_contain_text("“robust”. The figures are")
    finally:
        service.http.post(f"/jobs/{job_id}/cancel")


def test_cancel_and_then_delete(home, service):
    job_id = service.submit(long_request())
    home.on("dialog", lambda dialog: dialog.accept())
    try:
        home.goto(f"{service.url}/#/jobs/{job_id}")
        press(home, "Cancel")
        expect(home.locator("#job-status")).to_have_text("cancelled")
    finally:
        service.http.post(f"/jobs/{job_id}/cancel")
    press(home, "Delete")
    home.wait_for_url("**/#/jobs")
    assert service.job(job_id)["code"] == "job_not_found"


def test_earlier_job_runs_again_with_one_change_on_a_narrow_screen(home, service):
    request = small_request() | {"name": HOSTILE + "W" * 200}
    request["instance"]["sites"][0]["name"] = HOSTILE
    service.ended(service.submit(request))
    home.set_viewport_size({"width": 360, "height": 700})
    home.get_by_role("link", name="Jobs").click()
    link = home.get_by_role("link", name=HOSTILE).first
    link.wait_for()
    assert_usable(home)
    link.click()
    report = report_of(home)
    expect(report.locator("h1")).to_have_text(request["name"])
    assert report.locator("html").evaluate("page => page.scrollWidth <= innerWidth")
    assert_usable(home)
    press(home, "Run again with a change")
    home.get_by_label("Budget for").fill("123")
    press(home, "Make the plans")
    request["instance"]["budget"] = 123
    assert sent_request(home, service) == request
    report_of(home)


def test_wrong_key_is_asked_for_again(page, idle_url, sqlite):
    _, key = keys.create(sqlite, "north")
    page.goto(f"{idle_url}/#/jobs")
    page.get_by_label("Key", exact=True).fill("sp_wrong")
    press(page, "Use this key")
    expect(page.get_by_text("That key is unknown or revoked.")).to_be_visible()
    page.get_by_label("Key", exact=True).fill(f" {key} ")
    press(page, "Use this key")
    expect(page.get_by_text("There are no such jobs.")).to_be_visible()
    press(page, "Forget key")
    expect(page.get_by_role("dialog")).to_be_visible()


def test_report_opens_from_a_file(page, service, tmp_path):
    job_id = service.ended(service.submit(small_request()))["id"]
    saved = tmp_path / "report.html"
    saved.write_bytes(service.http.get(f"/jobs/{job_id}/report").content)
    page.goto(saved.as_uri())
    expect(page.locator("#summary h2")).to_have_css("color", "rgb(23, 69, 110)")
    assert_usable(page)


def test_api_docs_need_no_network(page, service):
    page.goto(f"{service.url}/docs")
    expect(page.get_by_text("/jobs/{id}/report")).to_be_visible()
