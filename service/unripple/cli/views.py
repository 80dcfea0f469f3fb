"""The API's replies, for people."""

from typing import Any

from unripple.cli.terminal import say, table, warn
from unripple.errors import counted

Reply = dict[str, Any]


def understood(read: Reply) -> str:
    first = f" ({', '.join(read['first_units'][:3])}, …)" if read["first_units"] else ""
    return (
        f"Read {counted(read['n_samples'], 'sample')} of {counted(read['n_units'], 'unit')}{first}. "
        f"Units are in {read['units_in']}: {read['orientation_reason']}."
    )


def simulation(reply: Reply) -> None:
    used = reply["parameters"]
    if used.get("series"):
        hit = f"{', '.join(reply['targets'])} hit at {reply['onset']}" if reply["targets"] else "no incident"
        say(f"Drew {counted(used['n'], 'row')} of {counted(used['p'], 'unit')} (seed {used['seed']}), with {hit}.")
        say("--output FOLDER saves them as record.csv, for `unripple investigate`.")
        return
    say(
        f"Drew {counted(used['p'], 'unit')} and {counted(len(reply['edges']), 'directed edge')} ({used['topology']}, "
        f"seed {used['seed']}), {counted(used['n'], 'training sample')} and {counted(used['n_test'], 'test sample')}."
    )
    table(("sample", "targets"), ((f"s{n}", ", ".join(hit) or "-") for n, hit in enumerate(reply["targets"], 1)))
    say("--output FOLDER saves them as CSV files for `unripple train` and `unripple detect`.")


def job(reply: Reply) -> None:
    if reply["result"] and reply["kind"] == "evaluate":
        misses = reply["result"]["misses"]
        say("Top picks that miss the target, in %:")
        percentages = ([round(100 * share, 1) for share in shares] for shares in misses.values())
        table(("SNR", *misses), zip(reply["result"]["snr"], *percentages, strict=True))
    elif reply["model_id"] and reply["kind"] == "train":
        say(f"Trained {reply['model_id']}" + (f", named {reply['name']}." if reply["name"] else "."))
    else:
        say(f"{reply['id']}: {reply['state']}, {reply['progress']:.0%} done. {reply['error'] or ''}".rstrip())


def jobs(page: Reply) -> None:
    _listing(page, ("id", "kind", "state", "progress", "name", "model_id"), "No jobs yet.")


def models(page: Reply) -> None:
    _listing(page, ("id", "name", "n_samples", "n_units", "n_edges"), "No models yet. Try `unripple train FILE`.")


def _listing(page: Reply, fields: tuple[str, ...], if_empty: str) -> None:
    rows = [[*(item[field] for field in fields), item["created_at"][:16].replace("T", " ")] for item in page["items"]]
    if rows:
        table((*(field.removeprefix("n_").removesuffix("_id") for field in fields), "created (UTC)"), rows)
    else:
        say(if_empty)


def diagnostics(reply: Reply) -> None:
    warn(reply["warnings"])
    say(f"{reply['model_id']}: {counted(reply['n_units'], 'unit')}, from {counted(reply['n_samples'], 'sample')}.")
    say(
        f"A unit has {reply['mean_degree']:.1f} neighbours on average. They explain "
        f"{max(reply['median_r2'], 0):.0%} of a typical unit's variation in samples that the fit did not see."
    )
