"""The deployment files stay in step with the code."""

import re
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

from unripple.settings import Settings, variable

ROOT = Path(__file__).parents[2]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_every_setting_is_documented_with_its_default():
    rows = re.findall(r"^\| `(UNRIPPLE_\w+)` \|([^|]*)\|", text_of("docs/deployment.md"), re.MULTILINE)
    defaults = {variable(name): field.default for name, field in Settings.model_fields.items()}
    assert {name: shown.strip().replace(",", "") for name, shown in rows} == {
        name: "" if default is None else str(default) for name, default in defaults.items()
    }


def test_containers_set_only_settings_that_exist():
    used = set(re.findall(r"UNRIPPLE_\w+", text_of("Dockerfile") + text_of("docker-compose.yml")))
    assert used
    assert used <= set(map(variable, Settings.model_fields))


def test_image_pins_a_fitting_version_of_every_dependency():
    project = tomllib.loads(text_of("pyproject.toml"))["project"]
    extras = project["optional-dependencies"]
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", text_of("docker/requirements.txt"), re.MULTILINE))
    for wanted in map(Requirement, project["dependencies"] + extras["dask"] + extras["postgres"]):
        assert pins[wanted.name] in wanted.specifier
