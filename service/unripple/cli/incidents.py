"""The result of /investigate, for people."""

from unripple.cli.rankings import knowledge
from unripple.cli.terminal import say, table
from unripple.cli.views import Reply
from unripple.errors import counted


def investigation(job: Reply) -> None:
    """The verdict first, then the strongest incident in full, then a line for each other."""
    incidents = job["result"]["incidents"]
    if not incidents:
        say(f"No incident in these {counted(job['n_samples'], 'row')}. To look at one moment anyway, give --onset.")
    else:
        _in_full(incidents[0])
    if len(incidents) > 1:
        say(f"{counted(len(incidents) - 1, 'weaker incident')}; --onset shows one in full:")
        for incident in incidents[1:]:
            say(f"  {incident['verdict']}")
        say()
    if job["model_id"]:
        say(f"What is normal was kept as the model {job['name']}.")
    if incidents:
        say(f"This is evidence, not proof of cause. For a report: unripple report {job['id']} -o report.html")


def _in_full(incident: Reply) -> None:
    say(incident["verdict"])
    say()
    fields = ("rank", "unit", "score", "usual", "observed", "since", "reason")
    targets = [*incident["targets"], *incident.get("more_called", ())]
    table(fields, ([target[field] for field in fields] for target in targets))
    knowledge(incident)
    say()
