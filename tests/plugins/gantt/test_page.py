"""The page in a real browser. Every test also fails on a console message or a network request."""

import functools
import re
import shutil
import subprocess

import pytest

import hfs_core
from hfs_core import Instance
from hfs_core.toolkit import format_length, why_late
from tests.plugins import bakery, planned
from tests.plugins.gantt import shops, week


class Page:
    def __init__(self, tab):
        self.tab = tab

    def settle(self):
        self.tab.evaluate("() => new Promise(done => requestAnimationFrame(() => done()))")

    def texts(self, selector):
        self.settle()
        return self.tab.locator(selector).all_text_contents()

    def point(self, stage, machine, share):
        """Where a machine's row, found by its number, is a share of the way along the axis."""
        block = self.tab.locator(".block").nth(stage)
        row = block.locator(".machines span").nth(machine - 1).bounding_box()
        axis = self.tab.locator("#axis").bounding_box()
        return axis["x"] + share * axis["width"], row["y"] + row["height"] / 2

    def hover(self, *place):
        self.tab.mouse.move(*self.point(*place))
        if self.tab.is_hidden("#tooltip"):
            return None
        facts = dict(zip(self.texts("#tooltip dt"), self.texts("#tooltip dd"), strict=True))
        return {"Job": self.texts("#tooltip b")[0], **facts}

    def lit(self):
        return self.texts(".label:not(.faded)")

    def search(self, words):
        self.tab.fill("#search", words)
        return self.texts("#found")[0]

    def table(self, place):
        headings, cells = self.texts(f"{place} th"), self.texts(f"{place} td")
        return {heading: cells[index :: len(headings)] for index, heading in enumerate(headings)}

    def style(self, selector, name):
        script = "(node, name) => getComputedStyle(node).getPropertyValue(name)"
        return self.tab.eval_on_selector(selector, script, name)

    def shows_a_lit_bar(self):
        """Whether one is in the window, with nothing in front of it."""
        self.settle()
        return self.tab.eval_on_selector_all(
            ".lit",
            """nodes => nodes.some(node => {
                const { left, top, bottom } = node.getBoundingClientRect();
                const front = document.elementFromPoint(left + 1, (top + bottom) / 2);
                return front?.closest(".block svg")?.contains(node);
            })""",
        )

    def printed(self):
        """The text of each sheet."""
        if not shutil.which("pdftotext"):
            pytest.skip("pdftotext (poppler) is not on PATH")
        pdf = self.tab.pdf(prefer_css_page_size=True)
        text = subprocess.check_output(["pdftotext", "-layout", "-", "-"], input=pdf).decode()
        return text.split("\f")[:-1]

    def marks(self):
        return [float(text) for text in self.texts("#axis text")]


@pytest.fixture(scope="module")
def tab(browser):
    """One for all tests, since opening a tab takes longer than most of them."""
    return browser.new_page(offline=True)


@pytest.fixture
def opened(tab, tmp_path):
    path, complaints, requests = tmp_path / "plan.html", [], []
    listeners = {
        "console": lambda message: complaints.append(message.text),
        "pageerror": lambda error: complaints.append(str(error)),
        "request": lambda request: requests.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def open_page(result, width=1280, theme="light"):
        tab.set_viewport_size({"width": width, "height": 800})
        tab.emulate_media(color_scheme=theme)
        hfs_core.write(result, path)
        tab.goto(path.as_uri())
        return Page(tab)

    yield open_page
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert complaints == []
    assert set(requests) == {path.as_uri()}


def test_it_shows_the_figures(opened):
    """Paint works 70 of 100, Cut 90 of 200, and all four machines 190 of 400."""
    page = opened(shops.workshop())
    assert page.texts("header .value") == ["100", "Paint", "48%"]
    assert page.texts(".stage small") == ["45% busy", "70% busy · bottleneck", "30% busy"]
    assert page.texts(".block .busy span") == ["60%", "30%", "70%", "30%"]


def test_a_job_keeps_its_colour_under_each_of_its_labels(opened):
    page = opened(shops.workshop())
    pairs = page.tab.eval_on_selector_all(
        ".label, #jobs button",
        """nodes => nodes.map(node => {
            const { x, y } = node.getBoundingClientRect(), swatch = node.firstElementChild;
            const style = getComputedStyle(swatch ?? document.elementFromPoint(x, y));
            return [node.textContent, swatch ? style.backgroundColor : style.fill];
        })""",
    )
    assert len(pairs) == 8 + 3
    assert len(set(map(tuple, pairs))) == len({colour for _, colour in pairs}) == 3


def test_the_critical_path_is_underlined_and_can_be_hidden(opened):
    page = opened(shops.workshop())
    axis = page.tab.locator("#axis").bounding_box()
    edges = page.tab.eval_on_selector_all(
        ".critical", "nodes => nodes.map(n => n.getBBox()).flatMap(b => [b.x, b.x + b.width])"
    )
    assert [round(100 * x / axis["width"]) for x in edges] == [0, 20, 20, 90, 90, 100]
    page.tab.get_by_label("Critical path").uncheck()
    assert page.texts(".critical, .link") == []


def test_hovering_shows_an_operation(opened):
    page = opened(shops.workshop())
    assert page.hover(1, 1, 0.8) == {
        "Job": "Étagère",
        "Stage": "Paint",
        "Machine": "1",
        "Start": "70",
        "End": "90",
        "Duration": "20",
        "Waited": "40",
    }
    assert page.texts("#tooltip p") == ["On the critical path"]
    assert page.hover(0, 1, 0.25)["Job"] == "Stool"
    assert page.texts("#tooltip p") == []
    assert page.hover(0, 2, 0.25)["Job"] == "Étagère"
    assert page.hover(0, 2, 0.5) is None


def test_clicking_lights_a_route(opened):
    page = opened(shops.workshop())
    page.tab.mouse.click(*page.point(0, 1, 0.4))
    assert page.lit() == ["Stool", "Stool"]
    assert page.texts("#route li") == ["Cut20 – 60Machine 1 · waited 20", "Pack60 – 70Machine 1"]
    page.tab.get_by_role("button", name="Étagère").click()
    assert page.lit() == ["Étagère"] * 3
    assert page.texts("#route p") == ["Starts at 0 · ends at 100 · waits 40 in all"]
    page.tab.keyboard.press("Escape")
    assert len(page.lit()) == 8
    assert page.tab.is_hidden("#route")


def test_searching_ignores_case_and_accents(opened):
    page = opened(shops.workshop())
    page.tab.fill("#search", "ETAGE")
    assert page.lit() == ["Étagère"] * 3
    page.tab.fill("#search", "s")
    assert set(page.lit()) == {"Desk", "Stool"}
    page.tab.fill("#search", "(.*")
    assert page.texts("#found") == ["Nothing found"]
    page.tab.fill("#search", "")
    assert len(page.lit()) == 8
    assert len(page.texts("#jobs button")) == 3


def test_a_whole_name_wins_and_enter_steps_through_the_rest(opened):
    page = opened(shops.random_shop(11, 2))
    page.tab.fill("#search", "j1")
    seen = []
    for _ in range(4):
        seen += page.texts("#route h2")
        page.tab.press("#search", "Enter")
    assert seen == ["J1", "J10", "J11", "J1"]


def test_zooming_and_moving(opened):
    page = opened(shops.workshop())
    page.tab.get_by_label("Zoom in").click()
    assert 25 <= min(page.marks()) < max(page.marks()) <= 75
    assert page.hover(1, 1, 0.8)["Job"] == "Desk"

    # A drag over a quarter of the width moves 25-75 to 37.5-87.5, and chooses nothing.
    page.tab.mouse.down()
    page.tab.mouse.move(*page.point(1, 1, 0.55), steps=3)
    page.tab.mouse.up()
    assert [page.hover(1, 1, share)["Job"] for share in (0.63, 0.67)] == ["Desk", "Étagère"]
    assert page.tab.is_hidden("#route")

    page.tab.keyboard.press("0")
    assert (page.marks()[0], page.marks()[-1]) == (0, 100)


def test_the_wheel_zooms_around_the_pointer(opened):
    page = opened(shops.workshop())
    page.hover(1, 1, 0.7)
    page.tab.keyboard.down("Control")
    page.tab.mouse.wheel(0, -100)
    page.tab.keyboard.up("Control")
    page.tab.wait_for_selector("#chart.zoomed")
    assert min(page.marks()) > 20
    assert [page.hover(1, 1, share)["Job"] for share in (0.69, 0.71)] == ["Desk", "Étagère"]


def test_two_fingers_zoom(opened):
    page = opened(shops.workshop())
    device = page.tab.context.new_cdp_session(page.tab)
    for kind, shares in ("touchStart", (0.4, 0.6)), ("touchMove", (0.3, 0.7)), ("touchEnd", ()):
        points = [dict(zip("xy", page.point(1, 1, share), strict=True)) for share in shares]
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    page.tab.wait_for_selector("#chart.zoomed")
    assert 20 <= min(page.marks()) < max(page.marks()) <= 80


@pytest.mark.parametrize("clock", [None, "h:mm", "h:mm:ss"])
def test_times_are_written_as_the_core_writes_them(opened, clock):
    result = shops.as_listed(Instance([[0.1, 0.2, 59.705, 3540, 86400.000001, 0.995]], clock=clock))
    page, show = opened(result), functools.partial(format_length, result.instance)
    page.tab.fill("#search", "J1")
    expected = [f"{show(each.start)} – {show(each.end)}" for each in result.schedule.operations()]
    assert page.texts("#route li > span") == expected
    assert page.texts("#axis .makespan") == [show(result.makespan)]


def test_names_come_back_as_typed(opened):
    page = opened(shops.awkward_names())
    assert page.tab.title() == page.texts("h1")[0] == "</title><u>Shop</u> $a$"
    assert page.tab.locator("#jobs button").all_inner_texts() == shops.SHOWN
    assert page.texts(".stage b") == shops.STAGES
    assert page.hover(0, 2, 0.005)["Job"] == "<b>Desk</b>"
    for name in "</script>", "[red]Chair", "$5 $bench", "办公桌", r"a\tb\nc":
        page.tab.fill("#search", name)
        assert page.texts("#route h2") == [name]
    assert page.texts("#route li b") == shops.STAGES


@pytest.mark.parametrize("width", [700, 1280])
def test_labels_stay_on_their_bars_and_never_overlap(opened, width):
    page = opened(shops.awkward_names(), width)
    for _ in range(3):
        assert len(page.texts(".label")) > 5
        assert page.tab.evaluate(shops.OVERLAPS, "svg text") == []
        astray = page.tab.eval_on_selector_all(
            ".label",
            """nodes => nodes.filter(node => {
                const { left, right, top, bottom } = node.getBoundingClientRect();
                const [a, b] = [left + 1, right - 1].map(
                    x => document.elementFromPoint(x, (top + bottom) / 2));
                return a !== b || !a.matches(".bar");
            }).map(node => node.textContent)""",
        )
        assert astray == []
        page.tab.keyboard.press("+")


@pytest.mark.parametrize("case", shops.EDGE_CASES)
def test_edge_cases(opened, case):
    result = shops.EDGE_CASES[case]()
    page = opened(result)
    assert page.texts("#axis .makespan") == [str(result.makespan)]
    assert len(page.texts(".machines span")) < 10
    page.tab.locator("#jobs button").last.click()
    page.tab.keyboard.press("+")
    assert page.texts("#route h2") == result.sequence[-1:]
    assert page.tab.evaluate(shops.OVERLAPS, "svg text") == []
    assert page.tab.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_huge_shop_stays_a_small_document_and_any_job_can_be_found(opened):
    result = shops.random_shop(5000, 12)
    page = opened(result)
    assert page.tab.locator("*").count() < 3000
    assert page.tab.is_visible("#crowd-key")
    page.tab.fill("#search", "J4321")
    page.tab.get_by_text("Zoom to job").click()
    assert page.texts(".lit")
    assert page.marks()[0] > 0.9 * result.schedule.start[4320, 0]
    assert page.tab.locator("*").count() < 5000
    ends = [int(text.split()[-1]) for text in page.texts("#route li > span")]
    assert ends == result.schedule.end[4320].tolist()

    last_stage = page.tab.locator(".block").last
    assert last_stage.locator(".lit").count() == 0
    last_stage.scroll_into_view_if_needed()
    last_stage.locator(".lit").wait_for(state="attached")


def test_a_small_plan_prints_on_one_page(opened):
    pdf = opened(shops.random_shop(12, 5, 2)).tab.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 1


def test_every_printed_page_has_the_axis_and_its_bars(opened):
    """Also the stages that were out of sight, and so not drawn, on the screen."""
    result = shops.as_listed(Instance([[1] * 12] * 5, 5, jobs="VWXYZ"))
    sheets = opened(result).printed()
    text, pages = " ".join(sheets), [page for page in sheets if "busy" in page]
    assert len(pages) > 1
    assert all(re.search(r"Machine\s+0 .* 12\s+Busy", page) for page in pages)
    assert text.split().count("Z") == 12 + 1
    assert all("Critical path: a delay" in page for page in pages)
    assert "Search" not in text


def test_the_manuals_objective_and_variant(extras, opened):
    page = opened(planned.on_time_with_a_buffer())
    assert page.texts("header div:first-child > :is(dt, dd)") == [
        "On time",
        "5",
        "not proven optimal",
    ]
    assert page.texts("#late td")[:4] == ["J2", "3", "8", "11"]
    assert page.texts(".critical") == []
    assert page.tab.get_by_label("Critical path").is_hidden()


def test_a_strangers_spans_are_drawn_and_named(opened):
    page = opened(planned.cleaning())
    assert page.texts("#marks p:not([hidden])") == ["Wash down", "Blocked", "Paused"]
    assert len(page.texts("path.span")) == 2
    assert page.hover(0, 2, 0.75) == {
        **{"Job": "Pie", "Stage": "S1", "Machine": "Right oven", "Start": "0", "End": "70"},
        **{"Duration": "60", "Paused": "10", "Blocked": "10"},
    }


def test_a_weekend_takes_little_room_until_that_is_switched_off(opened):
    page = opened(planned.friday())
    assert page.texts("#axis .date") == ["Fri 8 Jan", "Sat", "Sun", "Mon 11 Jan"]
    assert page.hover(1, 1, 0.95) == {
        **{"Job": "Desk", "Stage": "Paint", "Machine": "Big booth", "Family": "black"},
        **{"Start": "Fri 8 Jan 07:00", "End": "Mon 11 Jan 07:00", "Due": "Fri 8 Jan 24:00"},
        **{"Duration": "8:00 h", "Paused": "64:00 h", "Setup": "0:10 h"},
    }
    assert page.texts("#tooltip p") == ["Late by 55:00 h"]
    assert page.hover(0, 1, 0.5)["Job"] == "Stool"
    page.tab.get_by_label("Shorten breaks").uncheck()
    assert page.texts("#axis .date") == ["Fri 8 Jan", "Sat 9 Jan", "Sun 10 Jan", "Mon 11 Jan"]
    assert page.hover(0, 1, 0.5) is None
    assert page.hover(0, 1, 0.06)["Job"] == "Stool"


def test_late_orders_are_listed_marked_and_explained(opened):
    page = opened(planned.friday())
    *facts, why = page.texts("#late td")
    assert facts == ["Desk", "55:00 h", "Fri 8 Jan 24:00", "Mon 11 Jan 07:00"]
    assert "64:00 closed hours" in why
    assert page.texts("#axis .due") == ["Due Fri 8 Jan 12:00", "Due Fri 8 Jan 24:00"]
    assert page.texts("#axis .missed") == ["Due Fri 8 Jan 24:00"]
    assert len(page.texts("path.late")) == 2
    page.tab.get_by_role("button", name="Late jobs").click()
    assert set(page.lit()) == {"Desk"}
    assert page.texts("#route .why") == [f"Late by 55:00 h. {why}"]


def test_colouring_by_family(opened):
    page = opened(planned.friday())

    def colours():
        page.settle()
        return page.tab.eval_on_selector_all(
            ".bar", "all => new Set(all.map(n => n.style.cssText)).size"
        )

    assert colours() == 3
    page.tab.get_by_label("Colour by").select_option("family")
    assert colours() == 2
    page.tab.get_by_role("button", name="black").click()
    assert set(page.lit()) == {"Desk", "Stool"}


def test_dates_stay_in_sight_and_apart_at_every_zoom(opened):
    page = opened(planned.friday(), 800)
    for key in "+", "ArrowRight", "ArrowRight", "ArrowRight", "+", "-", "-":
        page.tab.keyboard.press(key)
        assert page.texts("#axis .date")
        assert len(page.texts("#axis .mark")) > 1
        assert page.tab.evaluate(shops.OVERLAPS, "svg text") == []


def test_names_of_machines_and_families_come_back_as_typed(opened):
    page = opened(planned.with_names(shops.MARKUP))
    page.tab.get_by_label("Colour by").select_option("family")
    for place in ".block .machines span", "#families button", "#late td button":
        assert page.texts(place) == shops.MARKUP
    facts = page.hover(0, 3, 0.3)
    assert facts["Machine"] == facts["Family"] == "</script>"


def test_one_late_job_shows_in_a_crowd_and_many_are_marked_at_their_ends(opened):
    """On one machine a stage, the job of number k ends at k + 1."""
    due = [2000 + job for job in range(1500)]
    shop = Instance([[1, 1]] * 1500, due=[*due[:700], 5, *due[701:]])
    page = opened(shops.as_listed(shop))
    assert len(page.texts("path.late")) == len(page.texts("path.crowd")) == 2
    page = opened(shops.as_listed(shop.replace(due=[job + 2 - job % 2 for job in range(1500)])))
    assert page.texts("#axis .due") == page.texts("#axis .missed") != []
    outlines = [page.tab.locator(".block").nth(stage).locator(".late").count() for stage in (0, 1)]
    assert outlines == [0, 1]


def test_a_load_is_one_bar_in_which_each_job_is_found(opened):
    page = opened(bakery.bakery())
    assert page.texts(".label")[-2:] == ["Rye + Spelt", "Bun + Roll"]
    page.tab.fill("#search", "spelt")
    assert page.lit() == ["Spelt", "Rye + Spelt"]
    assert page.texts("#route small") == ["Machine 2 · South · waited 10", "Machine 1 · with Rye"]
    facts = page.hover(2, 1, 0.4)
    assert (facts["Job"], facts["In a load with"]) == ("Spelt", "Rye")
    for job in "Bun", "Roll":
        page.tab.mouse.click(*page.point(2, 1, 0.8))
        assert page.texts("#route h2") == [job]


def test_a_crew_and_a_buffer_tell_who_uses_them(opened):
    page = opened(bakery.bakery(crew="<b>Bakers</b>"))
    assert page.hover(1, 1, 0.5) == {
        "Job": "Buffer before Oven",
        "In use": "1 of 1",
        "30 – 60": "Bun",
    }
    assert page.hover(1, 1, 0.25)["In use"] == "0 of 1"
    assert page.hover(3, 1, 0.15) == {
        "Job": "<b>Bakers</b>",
        "In use": "1 of 1",
        "10 – 20": "Spelt on Mix 2",
    }
    assert page.hover(0, 1, 0.5)["Blocked"] == "20"
    axis = page.tab.locator("#axis").bounding_box()
    edges = page.tab.eval_on_selector_all(
        ".level", "nodes => nodes.map(n => n.getBBox()).flatMap(b => [b.x, b.x + b.width])"
    )
    assert [round(100 * x / axis["width"]) for x in edges] == [10, 60, 0, 40]


def test_own_columns_are_shown_and_found_with_or_without_accents(opened):
    page = opened(week.monday())
    facts = page.hover(0, 1, 0.02)
    assert [facts[key] for key in ("Job", "Product", "Customer")] == [
        "SO-1041",
        "Stühle",
        "Müller GmbH",
    ]
    for words, job in [
        ("stuhle", "SO-1041"),
        ("soren & lukasz", "SO-1042"),
        ("WEISS", "SO-1046"),
        ("Müller shelf", "SO-1044"),
        ("oak", "SO-1045"),
        ("<b>", "SO-1043"),
    ]:
        assert (page.search(words), page.texts("#route h2")) == ("1 job", [job])
    assert page.texts("#route dd") == ["Desk", "<b>Ott</b>"]
    assert page.search("muller") == "2 jobs; Enter steps on"
    assert page.table("#late")["Customer"] == ["Weiß", ""]


def test_a_machine_is_found_and_its_work_listed_and_printed(opened):
    page = opened(week.monday())
    assert page.search("sage") == "1 machine"
    listed = page.table("#list")
    assert listed["Job"] == list(week.ORDERS)
    assert listed["Product"] == [order[3] for order in week.ORDERS.values()]
    assert listed["End"][:3] == ["Mon 4 Jan 08:00", "Mon 4 Jan 12:00", "Tue 5 Jan 07:00"]
    assert page.tab.locator(".block").nth(1).locator(".lit").count() == 0
    page.tab.locator(".machines span", has_text="Booth").click()
    assert page.table("#list")["Setup"] == ["", *["0:20 h"] * 5]
    (sheet,) = page.printed()
    assert "Booth" in sheet and "Säge" not in sheet and "SO-1046" in sheet
    page.tab.select_option("#machine", label="Säge")
    assert page.texts("#list h2") == ["Säge"]


@pytest.mark.parametrize("width", [390, 1280])
def test_a_search_brings_its_hit_into_view(opened, width):
    """Each job has one operation, at a stage and a time of its own."""
    times = [[10 * (stage == job) for stage in range(30)] for job in range(30)]
    page = opened(shops.as_listed(Instance(times, release=range(0, 300, 10))), width)
    page.tab.keyboard.type("+++")
    for words in "J30", "J1", "s22 1", "J":
        page.search(words)
        assert page.shows_a_lit_bar(), words


def test_after_a_replan(opened):
    result = week.tuesday()
    page, moved = opened(result), (result.schedule.status == "moved").sum()
    assert page.texts("[data-status]") == ["4 finished", "2 running", f"{moved} moved", "2 new"]
    assert page.texts("header dt")[0] == "Weighted tardiness"
    assert page.texts("#axis .now") == ["Now"]
    assert page.hover(0, 1, 0.02)["Status"] == "Finished"
    axis, now = (page.tab.locator(each).first.bounding_box() for each in ("#axis", "path.now"))
    at_now = page.hover(0, 1, (now["x"] - axis["x"]) / axis["width"])
    assert (at_now["Job"], at_now["Status"]) == ("SO-1044", "Running")
    facts = page.hover(0, 1, 0.45)
    assert [facts[key] for key in ("Job", "Status", "Was planned", "Start")] == [
        *("SO-1045", "Moved", "Tue 5 Jan 12:00", "Tue 5 Jan 13:00")
    ]
    page.tab.get_by_role("button", name="2 running").click()
    assert {label[-4:] for label in page.lit()} == {"1042", "1044"}
    assert page.texts("path.is-running") and not page.texts("path.is-moved")


def test_reported_work_is_drawn_even_at_night_on_top_of_other_work_or_in_no_time(opened):
    result = week.tuesday(
        ("SO-1041", "Cut", "2027-01-04 06:00", "2027-01-04 06:00"),
        ("SO-1042", "Cut", "2027-01-04 07:00", "2027-01-04 20:00"),
        ("SO-1043", "Cut", "2027-01-04 15:00", "2027-01-04 16:00"),
    )
    page = opened(result)
    page.tab.select_option("#day", label="Mon 4 Jan")
    facts = page.hover(0, 1, 0.85)
    assert [facts.get(key) for key in ("Job", "Duration", "Paused")] == ["SO-1042", "13:00 h", None]
    assert all(time >= 0 for each in why_late(result.schedule) for time in each.parts.values())


def test_a_closed_day_is_on_the_axis_and_any_day_can_be_chosen(opened):
    page = opened(week.monday())
    assert [text[:2] for text in page.texts("#axis .date")] == [
        "Mo",
        "Tu",
        "We",
        "Th",
        "Fr",
        "Sa",
        "Su",
        "Mo",
    ]
    page.tab.select_option("#day", label="Fri 8 Jan")
    assert page.texts("#axis .date") == ["Fri 8 Jan"]
    assert page.hover(0, 1, 0.45) == {"Job": "Downtime", "Fri 8 Jan 08:00 – 11:00": "Säge"}
    assert page.style("path.downtime", "fill") != page.style("path.closed", "fill")
    page.tab.select_option("#day", label="Sat 9 Jan")
    assert page.hover(0, 1, 0.3) is None
    assert page.hover(1, 1, 0.3)["Job"] == "SO-1045"


def test_a_wait_has_one_figure_and_no_time_has_decimal_minutes(opened):
    page = opened(week.monday())
    page.search("SO-1045")
    waits = re.findall(r"waited ([\d:]+) h", " ".join(page.texts("#route small")))
    (why,) = page.texts("#route .why")
    assert [
        f"{w} waiting for {s}" in why for w, s in zip(waits, ("Cut", "Paint"), strict=True)
    ] == [True] * 2
    assert re.search(r"Late by \d+:\d\d:30 h", why)
    assert not re.search(r":\d\d\.\d", page.tab.inner_text("body"))


@pytest.mark.parametrize(
    "make", [week.tuesday, shops.awkward_names, shops.EDGE_CASES["a huge name"]]
)
def test_it_fits_a_phone(opened, make):
    result = make()
    page = opened(result, 390)
    for words in "", result.instance.jobs[-1], result.instance.machine_names[0][0]:
        page.search(words)
        assert page.tab.evaluate("document.documentElement.scrollWidth") == 390
    assert page.tab.locator("#axis").bounding_box()["width"] > 280
    assert page.tab.evaluate(shops.OVERLAPS, "svg text") == []


def test_the_dark_theme_is_for_the_screen_only(opened):
    def lightness(selector, name):
        return max(map(int, re.findall(r"\d+", page.style(selector, name))[:3]))

    page = opened(week.tuesday(), theme="dark")
    grounds = "body", "#toolbar", "#search", "#chart thead th", ".block", "#jobs button", "#list"
    assert max(lightness(each, "background-color") for each in grounds) < 64
    assert min(lightness(each, "color") for each in ("h1", "dt", "#late td", ".block b")) > 180
    page.tab.emulate_media(media="print")
    on_paper = lightness("body", "background-color"), lightness("h1", "color")
    page.tab.emulate_media(media="null")
    assert on_paper == (255, 38)


def test_a_due_window_and_how_early_a_job_is(opened):
    page = opened(week.windows())
    assert page.table("#early") == {
        "Job": ["J1"],
        "Early by": ["3"],
        "Due": ["7 – 9"],
        "Ends": ["4"],
    }
    facts = page.hover(0, 1, 0.1)
    assert (facts["Due"], facts["Early by"]) == ("7 – 9", "3")
    page.search("J1")
    edges = page.tab.eval_on_selector(".window", "n => [n.getBBox().x, n.getBBox().width]")
    assert [round(10 * x / page.tab.locator("#axis").bounding_box()["width"]) for x in edges] == [
        7,
        2,
    ]
    assert page.texts("#costs") == ["Costs: weighted earliness tardiness 13 + 0.5 × makespan 10."]


def test_a_long_list_says_that_it_is_cut_and_is_printed_whole(opened):
    page = opened(shops.as_listed(Instance([[1]] * 310, due=0)))
    assert len(page.texts("#late tbody tr")) == 300
    sheets = page.printed()
    (key,) = [sheet for sheet in sheets if "Jobs, in the order" in sheet]
    assert {f"J{job}" for job in range(1, 311)} <= set(key.split())
    assert " ".join(sheets).count("Its time went to") == 310
    page.tab.locator("#late").get_by_text("These are the first 300. Show all 310").click()
    assert page.texts("#late tbody button")[-1] == "J1"


@pytest.mark.parametrize(
    "make",
    [
        shops.awkward_names,
        lambda: shops.random_shop(30, 4),
        shops.EDGE_CASES["a huge name"],
        week.tuesday,
    ],
)
def test_no_texts_of_an_svg_overlap_or_leave_the_sheet(tab, tmp_path, make):
    hfs_core.write(make(), path := tmp_path / "plan.svg")
    tab.goto(path.as_uri())
    assert tab.evaluate(shops.OVERLAPS, "text") == []
    rights = tab.eval_on_selector_all(
        "svg, text", "nodes => nodes.map(node => node.getBoundingClientRect().right)"
    )
    assert max(rights[1:]) < rights[0]


def test_an_svg_keeps_the_spaces_of_a_name(tab, tmp_path):
    hfs_core.write(shops.random_shop(1, 1, jobs=["a   b"]), path := tmp_path / "plan.svg")
    tab.goto(path.as_uri())
    assert tab.locator("text", has_text="a b").first.evaluate("n => n.getNumberOfChars()") == 5
