"""From a file to a model."""

from tests.browser.support import expect, unique_name


def test_an_unclear_table_is_corrected_trained_on_and_used(visitor, server, experiment):
    name = unique_name()
    visitor.choose_new_samples(experiment.new_rows()[:2])
    expect(visitor.detection).to_contain_text("as soon as step 1 has a model")
    visitor.choose_training_table(zip(*experiment.training_rows(corner=""), strict=True), f"{name}.csv")

    visitor.page.get_by_role("button", name="In rows 30 rows").click()
    expect(visitor.training).to_contain_text("80 samples of 30 signals")
    expect(visitor.page.get_by_role("table", name="First values").get_by_role("rowheader").first).to_have_text("mix0_1")
    visitor.training.get_by_text("Correct how the file is read").click()
    visitor.training.get_by_label("Leave out").fill(experiment.cold_target)
    visitor.page.keyboard.press("Enter")
    expect(visitor.training).to_contain_text("80 samples of 29 signals")
    visitor.button("Train").click()

    expect(visitor.verdict).to_contain_text(f"{experiment.heat_target} looks directly hit")
    expect(visitor.training).to_contain_text("The network explains")
    assert server.http.get(f"/models/{name}").json()["n_units"] == 29


def test_replicates_are_matched_by_name_for_training(visitor, experiment):
    visitor.choose_training_table(experiment.training_rows())
    visitor.training.get_by_label("Replicates").select_option(label="Match by name: 40 groups")
    # Chromium does not show Playwright the body of an upload, so the form is read on its way out.
    visitor.page.evaluate("""() => {
        const send = fetch;
        window.fetch = (path, init) => ((window.groups ??= init.body?.get("groups")), send(path, init));
    }""")
    visitor.button("Train").click()

    expect(visitor.page.get_by_label("Model in use")).to_be_visible()
    assert visitor.page.evaluate("JSON.parse(groups)") == [f"mix{at // 2}" for at in range(80)]


def test_a_refusal_shows_its_remedy_and_opens_the_corrections(visitor, experiment):
    rows = experiment.training_rows()
    rows[0][2] = rows[0][1]
    visitor.choose_training_table(rows)

    expect(visitor.training.get_by_role("alert")).to_contain_text("“Repeated names: Average them”")
    expect(visitor.button("Train")).to_be_hidden()
    visitor.training.get_by_label("Repeated names").select_option("mean")
    expect(visitor.training).to_contain_text("80 samples of 29 signals")
    expect(visitor.training.get_by_role("alert")).to_be_hidden()


def test_a_dropped_file_is_previewed_with_its_warnings(visitor):
    text = "sample,a,b,flat\n" + "".join(f"s{at},{at * at % 7}.5,{at % 3}.25,1\n" for at in range(12))
    dragged = visitor.page.evaluate_handle(
        "text => { const data = new DataTransfer(); data.items.add(new File([text], 'few.csv')); return data; }", text
    )
    visitor.training.get_by_text("Drop a table").dispatch_event("drop", {"dataTransfer": dragged})

    expect(visitor.training).to_contain_text("12 samples of 3 signals")
    expect(visitor.training).to_contain_text("1 signal constant in training: 'flat'")


def test_a_queued_fit_explains_the_wait_and_can_be_cancelled(visit, idle_server, experiment):
    server = idle_server()
    visitor = visit(server, "/#steps")
    visitor.choose_training_table(experiment.training_rows())
    visitor.button("Train").click()

    expect(visitor.page.get_by_role("progressbar")).to_be_visible()
    expect(visitor.training).to_contain_text("Waiting for a worker")
    visitor.button("Cancel").click()
    expect(visitor.training).to_contain_text("Training was cancelled")
    assert [job["state"] for job in server.http.get("/jobs").json()["items"]] == ["cancelled"]

    visitor.button("Train").click()
    expect(visitor.button("Cancel")).to_be_enabled()
    server.close()
    expect(visitor.training).to_contain_text("The server is not answering")


def test_a_column_pasted_from_a_spreadsheet_is_a_name_for_each_cell(visit, server):
    names = [f'up{{job="api",pod="{at}"}}' for at in range(70)]
    rows = [["sample", *names], *([f"s{row}", *((row * at) % 7 + 0.5 for at in range(70))] for row in range(12))]
    visitor = visit(server, "/#steps", permissions=["clipboard-write"])
    visitor.choose_training_table(rows)
    visitor.training.get_by_text("Correct how the file is read").click()
    visitor.page.evaluate("text => navigator.clipboard.writeText(text)", "\r\n".join(names[:60]) + "\r\n")
    visitor.training.get_by_label("Leave out").press("Control+V")
    visitor.page.keyboard.press("Enter")

    expect(visitor.training).to_contain_text("12 samples of 10 signals")
    expect(visitor.training).to_contain_text("and 55 more")
