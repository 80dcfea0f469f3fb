"""The HTML report."""

import base64
import hashlib
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.reports.support import condition, document, incident, investigation, mover, screening, target, written
from unripple.reports import STYLE_POLICY
from unripple.reports.axes import Axis, line
from unripple.reports.text import digits_to_tell_apart, number

KNOWLEDGE = {
    "components": [{"rank": 1, "component": "checkout", "score": 9.5, "units": ["checkout_cpu"]}],
    "path": ["database", "cart", "front end"],
    "similar": [{"id": "precedent-1", "cause": "full disk", "similarity": 0.934, "note": "Rotated the logs"}],
}


@pytest.mark.parametrize(
    ("analysis", "headline"),
    [
        (investigation([]), "No incident was found"),
        (investigation([incident(), incident("pump")]), "valve looks directly hit"),
        (investigation([incident(called=[])]), "No signal stands out as hit"),
        (investigation([incident(silent=["pump"])]), "pump went silent; valve looks directly hit"),
        (investigation([incident(silent=["pump"], called=[], targets=[])]), "pump went silent"),
        (screening([condition(called=["lacZ", "araC"])]), "knockout: lacZ and araC look directly hit"),
        (screening([condition(called=[], targets=[])]), "knockout: No values to judge"),
        (screening([condition(), condition("sham", called=[])]), "1 of 2 conditions shows a direct hit"),
        (screening([condition(called=[]), condition("sham", called=[])]), "None of 2 conditions shows a direct hit"),
        (
            screening([condition(), condition("sham", called=[], silent=["recA"])]),
            "recA has no value in 1 condition; 1 of 2 conditions shows a direct hit",
        ),
    ],
)
def test_it_leads_with_the_answer(analysis, headline):
    assert document(analysis).texts("h1") == [headline]


def test_a_signal_that_went_silent_in_a_weaker_incident_is_named_at_the_top():
    assert "pump went silent" in document(investigation([incident(), incident(silent=["pump"])])).texts("header")[0]


@pytest.mark.parametrize(("build", "finding"), [(investigation, incident), (screening, condition)])
def test_knowledge_warnings_and_options_are_shown_when_there(build, finding):
    shown = ("checkout_cpu", "database → cart → front end", "full disk", "0.93", "Rotated the logs", "Mind the gap")
    page = document(build([finding(**KNOWLEDGE)], ["Mind the gap."], ignore=["notes", "id*"]))
    assert [text for text in shown if text not in page.text] == []
    assert page.facts["ignore"] == "notes and id*"
    assert not {"Components", "Path to the symptom", "Similar past cases"} & set(
        document(build([finding()])).texts("h3")
    )


def test_an_empty_path_says_that_none_leads_to_the_symptom():
    page = document(investigation([incident(path=[])], symptom="latency"))
    assert "No chain of dependencies was found from the first signal to latency." in page.texts("p")


def test_a_hit_past_top_k_has_a_row():
    targets = [mover(f"s{rank}", rank) for rank in range(1, 31)]
    found = incident(targets=targets, called=["s1", "s20", "late"], more_called=[mover("late", 44)])
    names = document(investigation([found])).texts("strong")
    assert [name for name in names if name.endswith(" hit")] == ["s1 hit", "s20 hit", "late hit"]


@pytest.mark.parametrize("text", ['"><script>alert(1)</script>', "</title></style><img src=x>", "{{ 7*7 }} &amp; é"])
def test_users_text_stays_text(text):
    def both(name):
        known = {
            "components": [{"rank": 1, "component": name, "score": 1.0, "units": [name]}],
            "similar": [{"id": "p", "cause": name, "similarity": 1.0, "note": name}],
            "path": [name],
            "silent": [name],
        }
        record = investigation([incident(name, onset=name, alike=[name], **known)] * 2, [name], symptom=name)
        record.charts["labels"] = [name] * len(record.charts["rows"])
        return map(document, (record, screening([condition(name, name, **known)] * 2, [name], batch=name)))

    for page, plain in zip(both(text), both("x" * len(text)), strict=True):
        assert [(tag, list(given)) for tag, given, _ in page.elements] == [
            (tag, list(given)) for tag, given, _ in plain.elements
        ]
        assert page.texts("li") == [text]
        assert text in page.texts("h4")


def test_control_characters_are_spelled_out():
    page = document(investigation([incident("a\x00\x1b\u202e\ud800b")]))
    assert page.texts("h1") == [r"a\x00\x1b\u202e\ud800b looks directly hit"]


def test_it_needs_nothing_else_and_its_policy_allows_its_style():
    analysis = screening([condition(), condition("other")])
    page, content = document(analysis), written(analysis, "html")
    attributes = [pair for _, given, _ in page.elements for pair in given.items()]
    assert {value for name, value in attributes if name in ("href", "src", "style")} == {"#condition-1", "#condition-2"}
    assert not re.search(rb"<script|url\(|@import", content)
    style = re.search(rb"<style>(.*)</style>", content, re.DOTALL)[1]
    assert f"'sha256-{base64.b64encode(hashlib.sha256(style).digest()).decode()}'" in STYLE_POLICY
    assert ("content", STYLE_POLICY) in attributes


def test_its_size_does_not_grow_with_the_conditions_and_the_strongest_are_kept():
    def experiment(count):
        targets = [target(f"gene {rank}", rank) for rank in range(1, 11)]
        weak = [condition(f"c{n:04}", targets=targets, called=[], p_value=0.5) for n in range(count)]
        return screening([*weak, condition("strong"), condition("mute", called=[], silent=["recA"], p_value=1)])

    assert len(written(experiment(1000), "html")) < min(1.01 * len(written(experiment(250), "html")), 250_000)
    page = document(experiment(1000))
    assert page.texts("a")[:3] == ["mute", "strong", "c0000"]
    assert "These are the first 200 of 1,002 conditions. The workbook has them all." in page.texts("p")


def test_many_gaps_do_not_crowd_out_a_hit():
    gapped = [condition(f"c{n}", called=[], silent=[f"gene {n}"]) for n in range(30)]
    page = document(screening([*gapped, condition("strong")]))
    assert page.texts("a").index("strong") == 5
    assert page.texts("h1")[0].startswith("Some genes have no value in 30 conditions (gene 0, gene 1, gene 2 and 27")
    assert "up to 5% may show a hit by chance" in page.texts("header")[0]


def test_its_size_does_not_grow_with_the_incidents_or_the_names():
    def size(count, length):
        return len(written(investigation([incident("x" * length)] * count, ["w" * length] * count), "html"))

    assert size(1000, 50_000) < 1.01 * size(250, 5000)


def test_a_trace_steps_up_where_the_incident_is_marked():
    page = document(investigation([incident()]))
    onset = [float(band["x"]) for band in page.attributes("rect", "incident") if "x" in band][1]
    trace = [path["d"] for path in page.attributes("path", "measured") if "L" in path["d"]][1]
    points = [(float(x), float(y)) for x, y in re.findall(r"[ML]([\d.]+) ([\d.]+)", trace)]
    assert len(points) == 200
    # A drawing's y grows downwards.
    assert min(y for x, y in points if x < onset) > max(y for x, y in points if x >= onset)


def test_a_line_breaks_at_a_gap():
    axis = Axis(0, 10, 0, 10)
    assert line(axis, axis, range(5), [1, 2, None, 4, None]) == "M0 1h0L1 2M3 4h0"


@given(st.lists(st.none() | st.floats(-1e100, 1e100), max_size=4))
def test_an_axis_holds_any_values_and_has_distinct_labels(values):
    axis = Axis.around(values, 100, 0)
    assert all(0 < axis(value) < 100 for value in values if value is not None)
    labels = [tick.label for tick in axis.ticks()]
    assert 2 <= len(set(labels)) == len(labels) <= 6


def test_close_values_get_enough_digits_to_differ():
    digits = digits_to_tell_apart(101_325.2, 101_325.9)
    assert (number(101_325.2, digits), number(101_325.9, digits)) == ("101,325.2", "101,325.9")
