"""The page, in a real browser."""

import base64
import re

import pytest

import exactmo
from exactmo import Front, Instance, Point
from exactmo.reports import page
from exactmo.reports.table import for_people
from exactmo.reports.worth import comparison
from tests.browser import PROGRAM, Browser
from tests.simulator import random_shop
from tests.support import ROOT

WORKSHOP = ROOT / "instances" / "workshop.csv"
WEEK = {"start_date": "2027-01-07 08:00", "shifts": "Mon-Fri 08:00-16:00", "time_unit": "minutes"}
NAMES = ["</script><b>x", '<img src=x onerror="alert(1)">', "=1+1, $data", "齿轮 &amp; <!--"]


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    if PROGRAM is None:
        pytest.skip("there is no Chromium on the path")
    resource = pytest.importorskip("resource")
    if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
        pytest.skip("Chromium does not start under a limit on address space")
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def browser(started):
    """No page may raise an error, open a dialog, or ask for anything but itself."""
    yield started
    started.run("0")
    assert not started.told("Runtime.exceptionThrown", "Log.entryAdded")
    asked = [event["request"]["url"] for event in started.told("Network.requestWillBeSent")]
    assert len([url for url in asked if not url.startswith("blob:")]) == 1


def order(browser):
    return browser.each("#jobs tbody .job")


def test_a_click_or_a_key_shows_that_plan_and_its_late_jobs(browser, tmp_path):
    plan = exactmo.plan(WORKSHOP, **WEEK, output=tmp_path / "plan.html")
    shop, front = plan.instance, plan.front

    def shows(number):
        schedule = exactmo.evaluate(shop, front, point=number)
        names = [shop.job_names[job] for job in schedule.sequence]
        late = {shop.job_names[job]: str(by) for job, by in enumerate(schedule.tardiness) if by}
        told = (text.split()[0] for text in browser.each("#late-jobs td.by"))
        assert dict(zip(browser.each("#late-jobs td.job"), told, strict=True)) == late
        shown = browser.each("#comparison tbody tr:first-child td")
        assert shown == list(map(for_people, comparison(shop, {"this plan": schedule}).rows[0]))
        return order(browser) == names and f"Plan {number} of" in browser.each("#plan-title")[0]

    browser.open(tmp_path / "plan.html")
    assert len(front) > 3 and shows(plan.rating.number)
    browser.press("Tab")
    browser.press("End")
    assert shows(len(front))
    browser.click("circle.point:nth-of-type(2)")
    assert shows(2)
    browser.press("ArrowRight")
    assert shows(3)
    pdf = base64.b64decode(browser.call("Page.printToPDF", preferCSSPageSize=True)["data"])
    assert len(re.findall(rb"/Type /Page\b", pdf)) <= 2


@pytest.mark.parametrize("variant", ["buffered", "blocking", "no-wait"])
def test_the_chart_and_the_download_are_those_of_evaluate(browser, tmp_path, variant):
    shop = Instance(
        [[1.5, None, 2], [0, 4, 0.25], [None, 3, 2.5], [2, 0, None]],
        due=[-1, None, 40, 6.5],
        release=[0, 4, 0, 1],
        setups=[[0, 1, 0.5, 2], [1, 0, 0, 1], [2, 1, 1, 0], [0.5, 1, 2, 0]],
        variant=variant,
        name=NAMES[0],
        job_names=NAMES,
        machine_names=NAMES[1:],
    )
    nights = {"start_date": "2027-01-07", "shifts": "Mon-Fri 22:00-02:00", "time_unit": "hours"}
    options = {} if variant == "no-wait" else {**nights, "holidays": "2027-01-08"}
    front = exactmo.solve(shop, **options, workers=1, output=tmp_path / "front.html")
    schedule = exactmo.evaluate(shop, front, point=1, output=tmp_path / "plan.csv")
    browser.open(tmp_path / "front.html")
    saved = browser.download("#download", tmp_path)
    assert saved.read_bytes() == (tmp_path / "plan.csv").read_bytes()
    assert order(browser) == [NAMES[job] for job in schedule.sequence]
    assert browser.each("h1") == NAMES[:1] and browser.each("img, b") == []
    assert browser.each(".row:not(.axis) .name") == NAMES[1:]

    end = max(float(point.values[0]) for point in front)
    operations = sorted(schedule.operations, key=lambda each: each.machine)
    for kind, spans in {
        "bar": [(each.start, each.end) for each in operations],
        "setup": [(o.setup_start, o.setup_end) for o in operations if o.setup_end > o.setup_start],
        "blocked": [(each.end, each.leave) for each in operations if each.leave > each.end],
    }.items():
        drawn = browser.each(f"#gantt .{kind}", "[e.style.left, e.style.width].map(parseFloat)")
        shares = [100 * float(time) / end for a, b in spans for time in (a, b - a)]
        assert [share for pair in drawn for share in pair] == pytest.approx(shares, abs=1e-3)


def test_a_new_plan_shows_its_past_its_stops_its_lags_and_what_moved(browser, tmp_path):
    shop = Instance(
        [[200, 90], [150, None], [60, 120], [30, 45]],
        due=[300, 900, 600, None],
        setups=[[5, 20, 0, 10]] * 4,
        lags=[[30, 0], [1000, 0], [0, 900], [0, 0]],
        deadlines=[None, 2000, None, None],
    )
    monday = exactmo.evaluate(shop, "as-listed", **WEEK)
    files = [tmp_path / "plan.html", tmp_path / "plan.csv"]
    news = {"now": "2027-01-07 10:00", "down": "M1=2027-01-07 10:00..11:00"}
    schedule = exactmo.evaluate(shop, "J1 J4 J2 J3", previous=monday, **news, output=files)
    browser.open(files[0])
    assert browser.download("#download", tmp_path).read_bytes() == files[1].read_bytes()
    ends = [for_people(schedule.done[job]) for job in schedule.sequence]
    assert browser.each("#jobs tbody td:nth-child(4)") == ends
    assert browser.each("#gantt .stop", "e.title") == [
        "M1 stands still\nThu 2027-01-07 10:00 to Thu 2027-01-07 11:00"
    ]
    assert len(browser.each("#jobs .lag")) == 3 and len(browser.each("#gantt .past")) == 2
    changes = dict(zip(*(browser.each(f"#moves td:nth-child({n})") for n in (1, 2)), strict=True))
    assert changes == {"J1": "later", "J4": "moved", "J2": "later", "J3": "later"}


def test_200_jobs_with_three_objectives_get_their_names_by_zooming(browser, tmp_path, monkeypatch):
    shop = random_shop(1, 200, 5, ())
    three = ("makespan", "total-flowtime", "max-tardiness")
    orders = [(*range(first, 200), *range(first)) for first in range(0, 200, 25)]
    points = (
        Point(tuple(map(exactmo.evaluate(shop, order).values.get, three)), (order,))
        for order in orders
    )
    front = Front(shop.source, three, "partial", tuple(points))
    monkeypatch.setattr(page, "MAX_OPERATIONS", 4 * 200 * 5)
    (tmp_path / "front.html").write_text(page.front_page(shop, front), "utf-8")
    browser.open(tmp_path / "front.html")
    colours = browser.each("circle.point", "getComputedStyle(e).stroke")
    assert len(front) > 4 >= len(colours) >= len(set(colours)) > 1
    assert f"holds {len(colours)} of them" in browser.each("#remarks")[0]
    assert browser.each("#proof")[0].startswith("Not proven")

    def named():
        return sum(browser.each(".bar span", "e.offsetTop < e.parentNode.offsetHeight"))

    assert named() == 0
    browser.run("document.getElementById('zoom').focus()")
    browser.press("End")
    assert named() > 800 and len(order(browser)) == 200


def test_one_schedule_has_a_page_too(browser, tmp_path):
    exactmo.evaluate(Instance([[0], [0]]), [1, 0], output=tmp_path / "plan.html")
    browser.open(tmp_path / "plan.html")
    assert order(browser) == ["J2", "J1"]
    assert browser.each("#trade-offs, #late", "e.hidden") == [True, True]


def test_factories_and_speeds_are_drawn_and_downloaded_as_evaluate_has_them(browser, tmp_path):
    speeds = {"speeds": [1.2, 0.7], "power": [2, 0.5], "idle_power": 0.1}
    shop = Instance([[1.5, 2], [4, None], [3, 2.5]], [3, 4, 5], factories=2, **speeds)
    front = exactmo.solve(shop, workers=1, output=tmp_path / "front.html")
    schedule = exactmo.evaluate(shop, front, point=1, output=tmp_path / "plan.csv")
    browser.open(tmp_path / "front.html")
    saved = browser.download("#download", tmp_path)
    assert saved.read_bytes() == (tmp_path / "plan.csv").read_bytes()
    assert browser.each(".row:not(.axis) .name") == ["F1 M1", "F1 M2", "F2 M1", "F2 M2"]
    shown = browser.each("#comparison tbody tr:first-child td")
    assert shown == list(map(for_people, comparison(shop, {"this plan": schedule}).rows[0]))
