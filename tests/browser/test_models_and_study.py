"""The views beside the analysis."""

from tests.browser.support import Experiment, expect


def test_a_model_is_explained_exported_deleted_imported_and_used(visit, server):
    experiment = Experiment(server)
    diagnostics = server.http.get(f"/models/{experiment.model_id}/diagnostics").json()
    visitor = visit(server, "/#models")
    card = visitor.page.locator(".model", has_text=experiment.name)

    expect(card).to_contain_text(f"neighbours predict {diagnostics['median_r2']:.0%}")
    expect(card.get_by_role("img", name="Histogram")).to_be_visible()
    edges = visitor.download_csv("Network (CSV)")
    assert len(edges) == server.http.get(f"/models/{experiment.model_id}").json()["n_edges"]
    archive = visitor.download("Export, with training data")

    methods = []
    visitor.page.on("request", lambda request: methods.append(request.method))
    visitor.page.once("dialog", lambda question: question.dismiss())
    visitor.button("Delete").click()
    visitor.page.once("dialog", lambda question: question.accept())
    visitor.button("Delete").click()
    expect(card).to_have_count(0)
    assert methods.count("DELETE") == 1
    assert server.http.get(f"/models/{experiment.model_id}").status_code == 404

    visitor.page.get_by_label("Import a model").set_input_files(archive)
    card.get_by_role("button", name="Use this model").click()
    visitor.choose_new_samples(experiment.new_rows()[:2])
    expect(visitor.verdict).to_contain_text(f"{experiment.heat_target} looks directly hit")


def test_the_study_overlays_several_numbers_of_samples(visitor, server):
    visitor.open_view("Sample size")
    visitor.page.get_by_label("Genes or signals", exact=True).fill("20")
    visitor.page.get_by_label("Training samples").fill("60, 12")
    visitor.page.get_by_label("Shape of the network").select_option(label="A few hubs")
    visitor.page.get_by_label("Networks to average").fill("3")
    visitor.button("Run the study").click()

    table = visitor.page.get_by_role("table", name="Weakest hit found")
    expect(table.get_by_role("rowheader")).to_have_text(["12 samples", "60 samples"])
    expect(visitor.region("By number of samples").locator(".curve")).to_have_count(2)
    expect(visitor.region("By method").locator(".curve")).to_have_count(6)
    job = server.http.get("/jobs").json()["items"][0]
    assert [job["options"][name] for name in ("p", "n", "topology")] == [20, 60, "ba"]
    study = job["result"]
    reliable = next(at for at, missed in enumerate(study["misses"]["combined"]) if missed <= 0.1)
    weakest = float(table.get_by_role("row").last.get_by_role("cell").first.inner_text())
    assert study["snr"][reliable - 1] <= weakest <= study["snr"][reliable]


def test_a_running_study_shows_progress_and_can_be_cancelled(visitor, server):
    visitor.open_view("Sample size")
    visitor.page.get_by_label("Training samples").fill("200")
    visitor.page.get_by_label("Networks to average").fill("500")
    visitor.button("Run the study").click()

    visitor.page.locator("progress[value]:not([value='0'])").wait_for()
    visitor.button("Cancel").click()
    expect(visitor.page.get_by_text("The study was cancelled")).to_be_visible()
    assert server.http.get("/jobs").json()["items"][0]["state"] == "cancelled"
