"""The reply of /detect, for people."""

from unripple.cli.terminal import say, table
from unripple.cli.views import Reply

_DETAILED_UP_TO = 5


def detection(reply: Reply, in_full: bool = False) -> None:
    """Few samples get their rankings; many get a line each, unless `in_full`."""
    results = reply["results"]
    if in_full or len(results) <= _DETAILED_UP_TO:
        for result in results:
            ranking(result)
    else:
        table(("sample", "called", "p-value", "top unit", "score", "next"), map(_summary, results))
        say()
        say("--top-k shows each sample's ranking with its reasons; --output FILE.csv saves them.")
    say("A call is statistical evidence that a unit was hit, not proof of cause.")


def ranking(result: Reply) -> None:
    if not result["targets"]:
        say(f"{result['sample']}: no values")
        return
    verdict = f"called {', '.join(result['called'])}" if result["called"] else "nothing stands out"
    say(f"{result['sample']}: {verdict} (p = {result['p_value']:.2g})")
    fields = ("rank", "unit", "score", "p_value", "observed", "predicted")
    rows = (
        [*(target[field] for field in fields), ", ".join(neighbour["unit"] for neighbour in target["neighbours"])]
        for target in result["targets"]
    )
    table(("rank", "unit", "score", "p-value", "observed", "predicted", "mainly from"), rows)
    say()


def _summary(result: Reply) -> list[object]:
    if not result["targets"]:
        return [result["sample"], "no values", None, None, None, None]
    best, *others = result["targets"]
    runners_up = ", ".join(target["unit"] for target in others[:2])
    called = ", ".join(result["called"]) or "-"
    return [result["sample"], called, result["p_value"], best["unit"], best["score"], runners_up]
