"""What the commands that talk to a server share."""

import warnings
from contextlib import closing
from typing import TYPE_CHECKING, Any

from unripple.cli.terminal import note, progress_bar, warn
from unripple.errors import ReplyWarning

if TYPE_CHECKING:
    from unripple.client import Client

_NOT_OPTIONS = ("url", "as_json", "output", "wait", "fail_on_hit", "shared")


def options_among(arguments: dict[str, Any], *others: str) -> dict[str, Any]:
    """The API's options among a command's arguments, which have the same names."""
    own = {name: value for name, value in arguments.items() if name not in (*_NOT_OPTIONS, *others)}
    return own | dict(arguments.get("shared", {}))


def connect(url: str | None) -> "Client":
    from unripple.client import Client

    warnings.simplefilter("ignore", ReplyWarning)  # The commands print these in their own way.
    return Client(url)


def download(url: str | None, path: str, media_type: str, arguments: dict[str, Any]) -> bytes:
    from unripple.client.session import Session

    with closing(Session(url)) as session:
        return session.request("POST", path, headers={"Accept": media_type}, **arguments).content


def follow(client: "Client", job: dict[str, Any], label: str, wait: bool) -> dict[str, Any]:
    """The job, once it has succeeded if `wait`. Its first warnings are shown at once, while there is time to stop."""
    warn(job["warnings"])
    if not wait:
        return job
    try:
        with progress_bar(label) as progress:
            ended = client.wait(job["id"], progress=progress)
    except KeyboardInterrupt:
        note(f"The job goes on. `unripple jobs {job['id']} --cancel` stops it.")
        raise
    warn(warning for warning in ended["warnings"] if warning not in job["warnings"])
    return ended
