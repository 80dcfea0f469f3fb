"""The answer in a line. A unit that has gone silent always comes first: no score can speak for it."""

from unripple.errors import counted
from unripple.reports.analysis import Analysis, Finding
from unripple.reports.text import listed, percent, shortened

_NAMES_IN_A_HEADLINE = 3
# In a table with many gaps most conditions have a silent unit, and they must not crowd out the hits.
_SILENT_SHOWN_FIRST = 5


def headline(analysis: Analysis, finding: Finding) -> str:
    silent, hit = finding["silent"], finding["called"]
    parts = []
    if silent:
        state = "went silent" if analysis.over_time else "has no value" if len(silent) == 1 else "have no values"
        parts.append(f"{listed(silent, _NAMES_IN_A_HEADLINE)} {state}")
    if hit:
        parts.append(f"{listed(hit, _NAMES_IN_A_HEADLINE)} {'looks' if len(hit) == 1 else 'look'} directly hit")
    if parts:
        return "; ".join(parts)
    return f"No {analysis.noun} stands out as hit" if finding["targets"] else "No values to judge"


def answer(analysis: Analysis) -> tuple[str, str]:
    """The whole report's headline, and a sentence to go beneath it."""
    return _of_a_record(analysis) if analysis.over_time else _of_an_experiment(analysis)


def _of_a_record(analysis: Analysis) -> tuple[str, str]:
    incidents = analysis.findings
    if not incidents:
        level = percent(analysis.options["alpha"])
        return "No incident was found", f"Nothing passes the {level} level. A weak or slow change can still go unseen."
    first, *others = incidents
    detail = first["verdict"]
    if (first["called"] or first["followed"]) and first.get("components"):
        detail += f" The likeliest component is {shortened(first['components'][0]['component'])}."
    if others:
        detail += f" This is the strongest of {len(incidents):,} incidents."
    silent_later = [unit for unit in _silent(others) if unit not in first["silent"]]
    if silent_later:
        detail = f"{listed(silent_later)} went silent in another incident, listed below. {detail}"
    return headline(analysis, first), detail


def _of_an_experiment(analysis: Analysis) -> tuple[str, str]:
    conditions, compared = analysis.findings, analysis.result["design"]["summary"]
    if len(conditions) == 1:
        only = conditions[0]
        return f"{shortened(only['sample'])}: {headline(analysis, only)}", compared
    n_hit = sum(bool(condition["called"]) for condition in conditions)
    share = f"{n_hit:,}" if n_hit else "none"
    found = f"{share} of {len(conditions):,} conditions {'shows' if n_hit < 2 else 'show'} a direct hit"
    alpha = analysis.options["alpha"]
    if n_hit and alpha * len(conditions) >= 1:
        compared += f" Of conditions in which nothing was hit, up to {percent(alpha)} may show a hit by chance."
    if silent := _silent(conditions):
        where = counted(sum(bool(condition["silent"]) for condition in conditions), "condition")
        missing = f"{shortened(silent[0])} has no value in {where}"
        if len(silent) > 1:
            missing = f"Some genes have no value in {where} ({listed(silent, _NAMES_IN_A_HEADLINE)})"
        return f"{missing}; {found}", compared
    return found.capitalize(), compared


def _silent(findings: list[Finding]) -> list[str]:
    return list(dict.fromkeys(unit for finding in findings for unit in finding["silent"]))


def by_strength(conditions: list[Finding]) -> list[int]:
    """The conditions' places: the first few that have a silent unit, then those with a hit, then the rest."""

    def weakness(place: int) -> tuple[bool, bool, float, float]:
        condition = conditions[place]
        score = max((abs(target["score"]) for target in condition["targets"]), default=0)
        return not condition["called"], not condition["silent"], condition["p_value"], -score

    places = sorted(range(len(conditions)), key=weakness)
    first = [place for place in places if conditions[place]["silent"]][:_SILENT_SHOWN_FIRST]
    return list(dict.fromkeys([*first, *places]))


def reason(target: Finding) -> str:
    """Why a unit ranks where it does. An incident's targets come with theirs."""
    if "reason" in target:
        return target["reason"]
    z_score, gap = target["z_score"], target["phi"]
    moved = f"{'Up' if z_score > 0 else 'Down'} {abs(z_score):,.1f} sd"
    neighbours = [neighbour["unit"] for neighbour in target["neighbours"]]
    if not neighbours:
        return f"{moved}; no other gene predicts it."
    side = f"{'and' if z_score * gap > 0 else 'but'} {'higher' if gap > 0 else 'lower'}"
    return f"{moved}, {side} than its neighbours predict (mainly {listed(neighbours)})."
