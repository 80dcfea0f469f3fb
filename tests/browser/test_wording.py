"""How times and the server's messages are written."""

import pytest

from tests.browser.support import Plant, expect, unique_name


@pytest.fixture
def call(visit, server):
    """Calls a function of one of the page's modules, in a time zone that must not show."""
    page = visit(server, timezone_id="Asia/Tokyo").page
    script = "([module, name, given]) => import(`/static/js/${module}.js`).then((found) => found[name](...given))"
    return lambda module, name, *given: page.evaluate(script, [module, name, given])


def test_times_stay_on_the_clock_of_their_file(call):
    shown = {
        "2026-03-04T08:05:00Z": "4 Mar 2026, 08:05 UTC",
        "2026-03-04 08:05:07": "4 Mar 2026, 08:05:07",
        "2026-03-04T23:05:00-05:00": "4 Mar 2026, 23:05 UTC-05:00",
        "1772611500": "4 Mar 2026, 08:05 UTC",
        "1772611500250": "4 Mar 2026, 08:05:00.250 UTC",
        "04/03/2026 08:05": "04/03/2026 08:05",
        "2026-13-40": "2026-13-40",
        "161": "161",
    }
    assert {label: call("incident/moments", "moment", label) for label in shown} == shown
    across_summer_time = "2026-03-29T01:55:00+01:00", "2026-03-29T03:05:00+02:00"
    assert call("incident/moments", "delay", *across_summer_time) == "10 min later"
    assert call("incident/moments", "delay", "161", "170") == "at 170"


def test_messages_name_options_by_their_labels_and_leave_quoted_names_alone(call):
    message = "2 units differ: '3 units', '`ignore`'. Name the unit's column in `ignore`, or pass decimal=comma."
    assert call("ui/words", "inPageWords", message, "gene") == (
        "2 genes differ: '3 units', '`ignore`'. "
        "Name the unit's column in “Leave out”, or set “Decimal mark: Comma: 1.234,5”."
    )


def test_a_model_of_an_incident_is_not_praised(visit, server):
    name = unique_name()
    server.train(Plant(server).values, name=name)
    card = visit(server, "/#models").page.locator(".model", has_text=name)

    expect(card).to_contain_text("This model cannot be rated")
    expect(card).not_to_contain_text("The network explains")
