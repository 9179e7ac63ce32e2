"""The Classroom page, as a lecturer and as students use it."""

import re
from xml.etree import ElementTree

from playwright.sync_api import expect

from contraflow.classroom.draft import Draft

PATH_ROWS = "table.paths tbody tr"


def settled(page):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def open_lesson(page, server, query=""):
    page.goto(f"{server.url}/Classroom?{query}")
    page.locator(".lesson-figure").first.wait_for()
    settled(page)


def go_to(page, step):
    page.locator(".st-key-steps button", has_text=step).click()


def next_button(page):
    """Strict, so it also shows that there is only one."""
    return page.get_by_role("button", name="Next")


def saved_svg(page, button):
    settled(page)
    with page.expect_download() as download:
        button.click()
    return download.value.suggested_filename, ElementTree.parse(download.value.path()).getroot()


def cell(page, name):
    # While Streamlit redraws, the old table and the new one are both on the page for a moment.
    return page.get_by_label(name, exact=True).first


def test_a_lecturer_teaches_the_paper_from_a_fresh_server_with_no_internet(start_server, page):
    open_lesson(page, start_server())
    expect(page.get_by_text("A reconstruction:")).to_be_visible()
    expect(page.locator(".diagram .label")).to_have_count(14)
    expect(page.get_by_text("Which path should be saved")).to_be_visible()

    next_button(page).click()
    expect(page.locator(".theorem")).to_contain_text("Theorem 1")
    expect(page.locator(".katex-html")).to_contain_text("15.6")
    assert page.evaluate("document.fonts.load('1em KaTeX_Main').then((fonts) => fonts.length)")

    next_button(page).click()
    expect(page.locator(".theorem")).to_contain_text("Theorem 4")
    expect(page.get_by_text("needs a→s or b→s")).to_be_visible()
    expect(page.locator(".arc.reversed")).to_have_count(4)
    page.get_by_text("Auxiliary network", exact=True).click()
    expect(page.locator(".diagram .label")).to_have_count(7)

    go_to(page, "Over time")
    expect(page.locator(".clock output")).to_have_text("Time 5: 43 on the road, 7 safe")
    band = page.locator(".band").first
    before = band.get_attribute("style")
    cell(page, "Time").fill("200")
    expect(page.locator(".clock output")).to_have_text("Time 10: 0 on the road, 57 safe")
    assert band.get_attribute("style") != before
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".clock output")).to_contain_text(re.compile(r"Time [0-4]\."))

    go_to(page, "Saving a path")
    expect(page.locator(f"{PATH_ROWS} td:nth-child(4)")).to_have_text(
        ["12.57", "12.57", "11.63", "11.25", "11.75", "16.2"]
    )
    expect(page.locator(f"{PATH_ROWS} td:nth-child(6)").last).to_have_text("16.20")
    expect(page.locator(f"{PATH_ROWS}.dominated")).to_have_count(3)
    expect(page.locator(PATH_ROWS).last).to_be_in_viewport()
    page.locator(PATH_ROWS).last.click()
    expect(page.locator(".arc.saved")).to_have_count(4)
    page.keyboard.press("ArrowUp")
    expect(page.get_by_text("Saving d–a–t–b–s raises")).to_be_visible()
    settled(page)
    page.locator('.mark-symbol [aria-label="d–t–b–s"]').click()
    expect(page.get_by_text("Saving d–t–b–s raises")).to_be_visible()
    expect(page.locator(".arc.saved")).to_have_count(3)
    expect(page.locator(f"{PATH_ROWS}[aria-selected=true]")).to_contain_text("d–t–b–s")

    go_to(page, "Algorithm 2")
    expect(page.get_by_text("ε = 30 →", exact=True)).to_be_visible()
    for epsilon, saved in (("7", 3), ("6", 2)):
        next_button(page).click()
        expect(page.get_by_text(f"ε = {epsilon}", exact=True)).to_be_visible()
        expect(page.locator(".arc.saved")).to_have_count(saved)
    settled(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="This MILP").click()
    assert re.search(r"c32:[^:]*<= 6\b", download.value.path().read_text())
    expect(page.locator(".st-key-sheet-maths table .katex").first).to_be_visible()
    expect(page.locator(".katex-error")).to_have_count(0)
    page.get_by_role("button", name="See a point being dropped").click()
    expect(page.locator("table.iterations tbody tr")).to_have_count(1)
    next_button(page).click()
    expect(page.get_by_text("dropped", exact=True)).to_be_visible()

    go_to(page, "Changing Q")
    expect(page.get_by_text("At Q = 60 the front has 2 points")).to_be_visible()
    page.get_by_role("slider").press("ArrowRight")
    expect(page.get_by_text("At Q = 70 the front has")).to_be_visible()
    assert (page.outside_requests, page.script_errors) == ([], [])


def test_the_last_steps_have_networks_of_their_own_and_figures_download(server, open_page):
    page = open_page(color_scheme="dark")
    open_lesson(page, server, "step=6")
    expect(page.get_by_text("At Q = 20 the front has 3 points")).to_be_visible()
    name, svg = saved_svg(page, page.locator(".tools").get_by_text("SVG"))
    assert name == "quickest-plan.svg" and "depot" in svg.itertext()
    # The light theme's blue, as an attribute, so that no style sheet is needed.
    assert "rgb(0, 114, 178)" in {part.get("stroke") for part in svg.iter()}
    name, svg = saved_svg(page, page.locator(".st-key-save-supplies button"))
    assert name == "supplies.svg" and "3 · d–t–b–s: from Q ≈ 12" in svg.itertext()

    next_button(page).click()
    expect(page.get_by_text("need at least 18")).to_be_visible()
    next_button(page).click()
    page.locator("table.homes tr", has_text="{a, b}").click()
    expect(page.locator(".node.source")).to_have_count(2)
    next_button(page).click()
    expect(page.get_by_text("Bound: 14", exact=True)).to_be_visible()
    expect(next_button(page)).to_be_disabled()
    page.get_by_label("Vehicles at b").fill("26")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Bound: 16", exact=True)).to_be_visible()
    assert (page.outside_requests, page.script_errors) == ([], [])


def test_the_lesson_prints_as_a_handout_and_an_exercise_without_its_answers(server, open_page):
    page = open_page(color_scheme="dark")
    open_lesson(page, server, "step=handout")
    page.evaluate("() => { window.print = () => (document.title = 'printed'); }")
    page.get_by_role("button", name="Print, or save").click()
    expect(page).to_have_title("printed")
    page.emulate_media(media="print")
    expect(page.locator(".theorem")).to_have_count(4)
    expect(page.locator("svg.marks")).to_have_count(5)
    expect(page.locator("p.prose").first).to_have_css("color", "rgb(27, 36, 48)")
    expect(page.locator("button:visible")).to_have_count(0)
    assert 4 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 6

    page.emulate_media(media="screen")
    open_lesson(page, server, "exercise=7&step=handout")
    expect(page.locator("p.question")).to_have_count(6)
    expect(page.locator(".arc.flow")).to_have_count(0)
    page.get_by_role("button", name="Show the answers").click()
    expect(page.locator("table.paths")).to_be_visible()


def test_a_half_typed_table_gets_a_message_at_the_cell_and_loses_nothing(server, page):
    open_lesson(page, server, "step=edit")
    page.get_by_role("button", name="Add an arc").click()
    for key in ("d", "Tab", "s", "Tab", *"lots"):
        page.keyboard.press(key)
    capacity = cell(page, "Capacity, row 15")
    expect(capacity.locator("xpath=..")).to_contain_text("Use a number")
    expect(capacity).to_be_focused()
    go_to(page, "Saving a path")
    expect(page.get_by_test_id("stAlert")).to_contain_text("Row 15, Capacity")
    page.reload()
    page.get_by_role("button", name="Edit the network").click()
    expect(capacity).to_have_value("lots")

    capacity.fill("1")
    cell(page, "Time, row 15").fill("1")
    go_to(page, "Saving a path")
    expect(page.locator(PATH_ROWS).first).to_contain_text("d–s")
    page.get_by_role("button", name="Undo my changes").click()
    expect(page.locator(PATH_ROWS)).to_have_count(6)


def test_an_upload_opens_with_its_names_as_text_and_a_wrong_one_changes_nothing(server, page):
    def upload(content):
        page.locator("input[type=file]").set_input_files(
            {"name": "arcs.csv", "mimeType": "text/csv", "buffer": content.encode()}
        )

    name = "<img src=x>*a*"
    open_lesson(page, server, "step=edit")
    upload(f"from;to;capacity;time\ns;t;2;1\nd;{name};1;1\n{name};s;1;1\n")
    expect(cell(page, "To, row 2")).to_have_value(name)
    settled(page)
    upload("from,to,capacity,time\ns,t,many,1\n")
    expect(page.get_by_test_id("stAlert")).to_contain_text("many")
    expect(cell(page, "To, row 2")).to_have_value(name)
    go_to(page, "Saving a path")
    expect(page.get_by_text(f"Saving d–{name}–s costs nothing")).to_be_visible()
    expect(page.locator("img[src=x]")).to_have_count(0)


def test_an_exercise_hides_its_answer_until_asked(server, open_page):
    page = open_page(width=420, color_scheme="dark")
    open_lesson(page, server, "exercise=7&step=4")
    expect(page.get_by_text("Exercise 7, question 4")).to_be_visible()
    expect(page.locator("svg.marks, table.paths, .arc.flow")).to_have_count(0)
    page.get_by_role("button", name="Show the answer").click()
    expect(page.locator(f"{PATH_ROWS}.front").nth(2)).to_be_visible()
    assert page.get_by_test_id("stMain").evaluate("(main) => main.scrollWidth <= main.clientWidth")


def test_with_too_many_paths_the_page_says_so_and_shows_the_front(server, page):
    table = Draft.of_arcs([(a, b, 1, 1) for a in "sabctd" for b in "sabctd" if a != b], 10).link()
    open_lesson(page, server, f"network=own&step=4&table={table}")
    expect(page.get_by_text("too many to list")).to_be_visible()
    expect(page.locator(PATH_ROWS)).to_have_count(1)


def test_the_steps_are_equally_wide_on_narrow_screens_and_foreign_parameters_stay(server, page):
    open_lesson(page, server, "tab=0123abcd")
    go_to(page, "Contraflow")
    expect(page).to_have_url(re.compile(r"\?tab=0123abcd&step=2$"))
    for width, rows in ((820, 2), (420, 5)):
        page.set_viewport_size({"width": width, "height": 900})
        boxes = [each.bounding_box() for each in page.locator(".st-key-steps button").all()]
        assert max(box["width"] for box in boxes) - min(box["width"] for box in boxes) < 2
        assert len({round(box["y"]) for box in boxes}) == rows


def test_the_first_steps_need_no_saved_path(server, page):
    table = Draft((("s", "t", "1", "1"), ("t", "d", "1", "1")), 10).link()
    open_lesson(page, server, f"network=own&table={table}")
    expect(page.locator(".katex-html")).to_contain_text("11")
    go_to(page, "Saving a path")
    expect(page.get_by_text("Add an arc, or choose another depot")).to_be_visible()
