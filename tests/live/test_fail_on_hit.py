import json

import pytest

from tests.live.support import HIT, UNITS, as_csv, shop


def test_detect(unripple, shop_model):
    detect = ("detect", "-", "--model", shop_model, "--alpha", 0.001, "--json")
    hit = as_csv(shop(3, slice(2, 3), seed=1))
    plain = unripple(*detect, stdin=hit)
    assert json.loads(plain.stdout)["results"][2]["called"] == [HIT]
    assert unripple(*detect, "--fail-on-hit", stdin=hit, exits=3).stdout == plain.stdout
    unripple(*detect, "--fail-on-hit", stdin=as_csv(shop(3, seed=1)))
    unripple(*detect, "--fail-on-hit", stdin="no table", exits=1)


def test_a_silent_unit_is_not_all_clear(unripple, shop_model):
    row = json.dumps({"data": dict.fromkeys(UNITS, 50) | {HIT: None}})
    unripple("detect", "-", "--model", shop_model, "--fail-on-hit", stdin=row, exits=3)


@pytest.mark.parametrize(("fault", "code"), [(slice(0), 0), (slice(150, None), 3)])
def test_investigate(unripple, tmp_path, fault, code):
    record = as_csv(shop(200, fault, seed=2))
    unripple("investigate", "-", "--fail-on-hit", "--alpha", 0.001, "-o", "found.json", stdin=record, exits=code)
    incidents = json.loads((tmp_path / "found.json").read_text())["result"]["incidents"]
    assert [incident["called"] for incident in incidents] == ([[HIT]] if code else [])


@pytest.mark.parametrize(("fault", "code"), [(slice(0), 0), (slice(60, None), 3)])
def test_screen(unripple, tmp_path, fault, code):
    samples = [f"s{number}" for number in range(64)]
    sheet = [f"{sample},{'control' if number < 60 else 'drug'}" for number, sample in enumerate(samples)]
    (tmp_path / "sheet.csv").write_text("\n".join(["sample,treatment", *sheet]))
    table = json.dumps({"data": shop(64, fault, seed=3).tolist(), "units": UNITS, "samples": samples})
    design = ("--design", "sheet.csv", "--condition", "treatment", "--control", "control")
    unripple("screen", "-", *design, "--fail-on-hit", "--alpha", 0.001, stdin=table, exits=code)
