"""Getting in: with a key, by keyboard, in a narrow window, and to the API reference."""

from tests.browser.support import csv_file, expect

KEY = "a-key-for-this-test"


def enter_key(visitor, key):
    visitor.page.get_by_label("API key").fill(key)
    visitor.page.keyboard.press("Enter")


def try_in_reference(page, route):
    """Send a route's own example from /docs, and return the status that is shown."""
    operation = page.locator(f".opblock:has([data-path='{route}'])")
    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    return operation.locator(".live-responses-table tbody .response-col_status")


def tab_to(page, target):
    for _ in range(60):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            break
    expect(target).to_be_focused()


def test_the_key_is_asked_for_until_it_is_right_and_then_kept(visit, idle_server):
    visitor = visit(idle_server(api_key=KEY), "/#models")
    enter_key(visitor, "wrong")
    expect(visitor.page.get_by_role("dialog")).to_contain_text("not accepted")
    visitor.page.keyboard.press("Escape")
    expect(visitor.page.get_by_role("alert")).to_contain_text("needs its API key")

    visitor.page.reload()
    enter_key(visitor, KEY)
    expect(visitor.page.get_by_text("No models yet")).to_be_visible()
    visitor.open_view("API")
    expect(try_in_reference(visitor.page, "/jobs")).to_have_text("200")


def test_the_reference_lists_every_route_and_runs_an_example(visit, server):
    paths = server.http.get("/openapi.json").json()["paths"]
    page = visit(server, "/docs").page

    expect(page.locator(".opblock")).to_have_count(sum(map(len, paths.values())))
    expect(try_in_reference(page, "/simulate")).to_have_text("200")


def test_the_keyboard_alone_leads_from_a_file_to_each_sample(visitor, experiment):
    page = visitor.page

    def choose(label, rows):
        with page.expect_file_chooser() as chooser:
            tab_to(page, page.get_by_label(label))
            page.keyboard.press("Space")
        chooser.value.set_files(csv_file(rows))

    choose("Training table", experiment.training_rows())
    tab_to(page, visitor.button("Train"))
    page.keyboard.press("Enter")
    expect(page.get_by_label("Model in use")).to_be_visible()
    choose("New samples", experiment.new_rows())
    expect(visitor.region("Results")).to_be_focused()

    # The strongest sample is the first of two equal replicates, and the arrow leads to the second.
    tab_to(page, page.get_by_role("radio", checked=True))
    page.keyboard.press("ArrowDown")
    expect(visitor.verdict).to_contain_text("_2")
    second = visitor.ranking.get_by_role("button").nth(1)
    tab_to(page, second)
    page.keyboard.press("Enter")
    expect(visitor.neighbourhood.get_by_role("heading")).to_have_text(f"Around {second.inner_text()}")

    tab_to(page, visitor.region("Across all samples").get_by_role("application"))
    for key in ("ArrowRight", "ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(visitor.verdict).to_contain_text("cold_1")


def test_no_view_is_wider_than_a_phone(visit, server, experiment):
    visitor = visit(server, "/#steps", width=360)
    page = visitor.page

    def width_with(content):
        expect(content).to_be_visible()
        return page.evaluate("document.documentElement.scrollWidth")

    visitor.choose_training_table(experiment.training_rows())
    assert width_with(page.get_by_role("table", name="First values")) == 360
    visitor.detect(experiment.model_id, experiment.new_rows(["a_very_long_name" * 8, *experiment.SAMPLES[1:]]))
    assert width_with(visitor.neighbourhood.get_by_role("img")) == 360
    visitor.open_view("Models")
    assert width_with(page.get_by_role("img", name="Histogram")) == 360
    visitor.open_view("Sample size")
    page.get_by_label("Networks to average").fill("1")
    visitor.button("Run the study").click()
    assert width_with(page.get_by_role("rowheader", name="100 samples")) == 360
