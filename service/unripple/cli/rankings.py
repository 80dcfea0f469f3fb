"""The reply of /detect, for people."""

from unripple.cli.terminal import say, table
from unripple.cli.views import Reply

# More rankings than this no longer fit on a screen or two.
_DETAILED_UP_TO = 5
# A table that lacks half of the model's genes would otherwise fill the screen with their names.
_SILENT_SHOWN = 5


def detection(reply: Reply, in_full: bool = False) -> None:
    """Few samples get their rankings; many get a line each, unless `in_full`."""
    results = reply["results"]
    if in_full or len(results) <= _DETAILED_UP_TO:
        for result in results:
            ranking(result)
    else:
        _overview(results)
        say()
        say("--top-k shows each sample's ranking with its reasons; --output FILE.csv saves them.")
    say("A hit is statistical evidence, not proof of cause.")


def ranking(result: Reply) -> None:
    """One result: its verdict, its targets with every hit among them, and what the user's knowledge added."""
    say(f"{result['sample']}: {_verdict(result)}")
    if not result["targets"]:
        return
    fields = ("rank", "unit", "score", "p_value", "observed", "predicted")
    rows = (
        [*(target[field] for field in fields), ", ".join(neighbour["unit"] for neighbour in target["neighbours"])]
        for target in [*result["targets"], *result.get("more_called", ())]
    )
    table(("rank", "unit", "score", "p-value", "observed", "predicted", "mainly from"), rows)
    knowledge(result)
    say()


def knowledge(result: Reply) -> None:
    """What the user's own knowledge added to a result."""
    if components := result.get("components"):
        say()
        rows = ([entry["rank"], entry["component"], entry["score"], ", ".join(entry["units"])] for entry in components)
        table(("rank", "component", "score", "shown by"), rows)
    if (path := result.get("path")) is not None:
        say(f"Path to the symptom: {' -> '.join(path)}" if path else "No known dependency leads to the symptom.")
    if similar := result.get("similar"):
        say()
        fields = ("cause", "similarity", "note")
        table(("past cause", "similarity", "note"), ([entry[field] for field in fields] for entry in similar))


def _verdict(result: Reply) -> str:
    if not result["targets"]:
        return "no values"
    hits, p_value = _hits(result), f"(p = {result['p_value']:.2g})"
    if not result.get("silent"):
        return f"hit on {hits} {p_value}" if hits else f"nothing stands out {p_value}"
    others = f"Among the rest, hit on {hits} {p_value}" if hits else f"No hit among the rest {p_value}"
    return f"{_silent(result)} stopped reporting, and may be the cause. {others}"


def _hits(result: Reply) -> str:
    doubted = result.get("near_silent", ())
    return ", ".join(f"{unit} (may only have followed)" if unit in doubted else unit for unit in result["called"])


def _silent(result: Reply) -> str:
    names = result.get("silent", [])
    more = len(names) - _SILENT_SHOWN
    return ", ".join(names[:_SILENT_SHOWN]) + (f" and {more:,} more" if more > 0 else "")


def _overview(results: list[Reply]) -> None:
    """A line for each sample. A column that no sample fills is left out."""
    lines = list(map(_summary, results))
    headings = [heading for heading in lines[0] if any(line[heading] is not None for line in lines)]
    table(headings, ([line[heading] for heading in headings] for line in lines))


def _summary(result: Reply) -> dict[str, object]:
    targets, components = result["targets"], result.get("components")
    return {
        "sample": result["sample"],
        "stopped reporting": _silent(result) or None,
        "hit": (_hits(result) or "-") if targets else "no values",
        "p-value": result["p_value"] if targets else None,
        "top unit": targets[0]["unit"] if targets else None,
        "score": targets[0]["score"] if targets else None,
        "next": ", ".join(target["unit"] for target in targets[1:3]) or None,
        "top component": components[0]["component"] if components else None,
    }
