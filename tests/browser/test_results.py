"""What a detection shows."""

import pytest

from tests.browser.support import Experiment, expect


@pytest.fixture
def reader(visitor, experiment):
    """A visitor with the experiment's results on screen."""
    visitor.detect(experiment.model_id, experiment.new_rows())
    visitor.open_sample("heat_1")
    return visitor


def test_a_sample_has_a_verdict_a_ranking_and_pictures(reader, server, experiment):
    body = {"model": experiment.model_id, "data": experiment.test[0], "units": experiment.units, "include_scores": True}
    [ranked] = server.http.post("/detect", json=body).json()["results"]
    target = experiment.heat_target

    expect(reader.verdict).to_contain_text(f"{target} looks directly hit")
    expect(reader.verdict).to_contain_text("not proof of cause")
    expect(reader.ranking.get_by_role("button")).to_have_text([entry["unit"] for entry in ranked["targets"]])
    expect(reader.ranking.get_by_role("row").nth(1)).to_contain_text("above normal; higher than expected from")
    before, after = (sum(abs(value) > 3 for value in ranked[key]) for key in ("z_scores", "residual_scores"))
    assert before > after
    expect(reader.region("Every signal").locator(".caption")).to_contain_text([f"{before} signals", f"{after} signal"])
    expect(reader.neighbourhood.get_by_role("img")).to_contain_text(target)


def test_the_neighbourhood_follows_the_ranking_the_search_and_the_stage(reader, experiment):
    second = reader.ranking.get_by_role("button").nth(1)
    second.click()
    expect(reader.neighbourhood.get_by_role("heading")).to_have_text(f"Around {second.inner_text()}")

    search = reader.neighbourhood.get_by_label("Find a signal")
    search.fill("no such gene")
    search.press("Enter")
    expect(reader.neighbourhood).to_contain_text("The model has no signal")
    search.fill(experiment.heat_target.upper())
    search.press("Enter")
    expect(reader.neighbourhood.get_by_role("heading")).to_have_text(f"Around {experiment.heat_target}")

    row = next(
        row for row in reader.download_csv("Download every signal (CSV)") if row["unit"] == experiment.heat_target
    )
    for stage, column in (("after", "residual_score"), ("before", "z_score")):
        reader.neighbourhood.get_by_label("Colour by").select_option(stage)
        expect(reader.neighbourhood.get_by_role("img", name=f"{row['unit']} {float(row[column]):+.1f}")).to_be_visible()


def test_the_overview_counts_calls_and_opens_a_sample(reader, experiment):
    overview = reader.region("Across all samples").get_by_role("img")
    expect(overview).to_have_accessible_name(f"Hits by signal: {experiment.heat_target} 2, {experiment.cold_target} 2")

    overview.locator(".call").last.click()
    expect(reader.verdict).to_contain_text(f"cold_2{experiment.cold_target} looks directly hit")
    expect(reader.page.get_by_role("radio", name="cold_2")).to_be_checked()


def test_many_samples_open_on_the_strongest_and_can_be_searched(visitor, experiment):
    header, hit, *_, control = experiment.new_rows()
    visitor.detect(experiment.model_id, [header, *([f"quiet {at}", *control[1:]] for at in range(399)), hit])

    expect(visitor.page.get_by_role("heading", name="stands out in 1 of 400 samples")).to_be_visible()
    expect(visitor.page.get_by_text("chance would give about 20")).to_be_visible()
    expect(visitor.verdict).to_contain_text(f"heat_1{experiment.heat_target} looks directly hit")
    samples = visitor.page.get_by_role("radio")
    visitor.button("Show more (99 left)").click()
    expect(samples).to_have_count(400)
    visitor.page.get_by_label("Find a sample or target").fill("quiet 39")
    expect(samples).to_have_count(10)
    visitor.page.get_by_label("Only those that stand out").check()
    expect(samples).to_have_count(0)


def test_replicates_are_grouped_by_name_by_pasted_labels_or_all_together(reader):
    replicates = reader.detection.get_by_label("Replicates")
    replicates.select_option(label="Match by name: 3 groups")
    reader.open_sample("heat")
    expect(reader.verdict).to_contain_text("heat · 2 samples: heat_1 and heat_2")

    replicates.select_option(label="Paste labels…")
    labels = reader.detection.get_by_label("A label for each sample")
    labels.fill("a\nb")
    reader.button("Apply labels").click()
    expect(reader.detection.get_by_role("alert")).to_contain_text("2 labels for 5 samples")
    labels.fill("hot, dry\nhot, dry\nhot, dry\nrest\nrest\n")
    reader.button("Apply labels").click()
    reader.open_sample("hot, dry")
    expect(reader.verdict).to_contain_text("hot, dry · 3 samples")

    replicates.select_option(label="All samples together")
    expect(reader.verdict).to_contain_text("All samples · 5 samples")


def test_the_downloaded_ranking_follows_the_options(reader, experiment):
    reader.detection.get_by_text("Ranking options").click()
    reader.detection.get_by_label("Length of the ranking").select_option("25")
    expect(reader.ranking.get_by_role("rowheader")).to_have_count(25)

    rows = reader.download_csv("Download ranking (CSV)")
    assert len(rows) == 25 * len(experiment.SAMPLES)
    assert (rows[0]["sample"], rows[0]["unit"], rows[0]["called"]) == ("heat_1", experiment.heat_target, "true")


def test_a_silent_signal_leads_the_verdict_and_is_never_all_clear(visitor, experiment):
    header, hit, *_, control = experiment.new_rows()
    control[header.index(experiment.cold_target)] = "NA"
    visitor.detect(experiment.model_id, [header, hit, control])

    expect(visitor.verdict).to_contain_text(f"control{experiment.cold_target} went silent")
    expect(visitor.page.get_by_role("heading", name="stands out in 2 of 2 samples")).to_be_visible()
    expect(visitor.region("Results")).not_to_contain_text("othing stands out")
    expect(visitor.region("Every signal").get_by_role("img")).to_be_visible()


def test_hits_past_the_end_of_the_ranking_have_rows(visitor, server, experiment):
    many = server.simulate(p=30, n=80, n_test=1, n_targets=3, snr=20)
    visitor.detect(experiment.model_id, [many["units"], *many["test"]])
    visitor.detection.get_by_text("Ranking options").click()
    length = visitor.detection.get_by_label("Length of the ranking")
    length.evaluate("select => select.add(new Option('1'))")
    length.select_option("1")

    [result] = server.http.post("/detect", json={"model": experiment.model_id, "data": many["test"]}).json()["results"]
    assert len(result["called"]) > 1
    expect(visitor.ranking.get_by_role("rowheader")).to_have_count(len(result["called"]))
    assert set(visitor.ranking.get_by_role("button").all_inner_texts()) == set(result["called"])


def test_a_detection_survives_a_reload_in_the_chosen_words(reader):
    reader.page.get_by_label("I measure").select_option("Genes")
    expect(reader.region("Every gene")).to_be_visible()
    reader.reload()

    expect(reader.page.get_by_role("heading", name="stands out in 4 of 5 samples")).to_be_visible()
    expect(reader.detection).to_contain_text("5 samples of 30 genes")


def test_too_many_values_to_draw_still_give_a_ranking(visit, idle_server, server):
    limited = idle_server(max_reply_cells=1050)
    wide = server.simulate(p=100, n=30, n_test=5)
    archive = server.http.get(f"/models/{server.train(wide['train'])['model_id']}/archive").content
    model_id = limited.http.post("/models", content=archive).json()["id"]
    visitor = visit(limited, "/#steps")
    visitor.detect(model_id, [wide["units"], *wide["test"]])

    expect(visitor.region("Results")).to_contain_text("too many values to draw")
    expect(visitor.ranking.get_by_role("rowheader")).to_have_count(10)


def test_markup_and_formulas_in_names_stay_text(visit, server):
    markup = '<script>alert(1)</script><img src="/x">'
    experiment = Experiment(server, name_unit=lambda unit: f"={unit}&#{markup}")
    visitor = visit(server, "/#steps")
    visitor.choose_training_table(experiment.training_rows(), "<script>.csv")
    expect(visitor.page.get_by_role("table", name="First values")).to_contain_text(experiment.units[0])
    visitor.detect(experiment.model_id, experiment.new_rows([markup, *experiment.SAMPLES[1:]])[:2])

    expect(visitor.verdict).to_contain_text(experiment.heat_target)
    visitor.neighbourhood.locator(".effect").first.hover()
    expect(visitor.neighbourhood.locator(".tooltip")).to_contain_text(experiment.heat_target)
    assert visitor.download_csv("Download every signal (CSV)")[0]["unit"] == f"'{experiment.units[0]}"
    visitor.open_view("Models")
    expect(visitor.page.get_by_text("Best predicted")).to_contain_text(markup)
    expect(visitor.page.locator("main :is(script, img)")).to_have_count(0)


def test_marks_for_missing_are_taken_and_an_empty_sample_says_so(visitor, experiment):
    rows = experiment.new_rows()
    rows[2][1:] = [-9999] * len(experiment.units)
    visitor.page.get_by_label("Or use a saved model").select_option(experiment.model_id)
    visitor.choose_new_samples(rows)
    visitor.detection.get_by_text("Correct how the file is read").click()
    visitor.detection.get_by_label("Marks for missing").fill("-9999")
    visitor.page.keyboard.press("Tab")

    expect(visitor.verdict).to_contain_text("looks directly hit")
    visitor.open_sample("heat_2")
    expect(visitor.page.get_by_text("heat_2 has no values, so it was not judged.")).to_be_visible()
