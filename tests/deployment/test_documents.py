"""The deployment files stay in step with the code."""

import os
import re
import subprocess
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

from tests.deployment.support import linux_only
from unripple.api.problems import ProblemType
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


def test_every_problem_type_is_documented_with_its_status():
    rows = re.findall(r"^\| `([a-z-]+)` \| (\d{3})\b", text_of("docs/api.md"), re.MULTILINE)
    assert [(name, int(status)) for name, status in rows] == [kind.value for kind in ProblemType]


def test_containers_set_only_settings_that_exist():
    used = set(re.findall(r"UNRIPPLE_\w+", text_of("Dockerfile") + text_of("docker-compose.yml")))
    assert used
    assert used <= set(map(variable, Settings.model_fields))


@pytest.fixture(scope="module")
def services():
    return yaml.safe_load(text_of("docker-compose.yml"))["services"]


@pytest.mark.parametrize("name", ["api", "worker"])
def test_compose_passes_every_setting_on(services, name):
    fixed_by_compose = {"host", "port", "store", "database_url", "workers"}
    access = {"api_key", "allow_unauthenticated", "allowed_hosts"}
    for setting in map(variable, Settings.model_fields.keys() - fixed_by_compose - access):
        assert services[name]["environment"].get(setting) == f"${{{setting}:-}}"


def test_compose_builds_no_shared_tag_and_disables_no_health_check(services):
    built = {name: service for name, service in services.items() if "build" in service}
    assert not [name for name, service in built.items() if service.keys() & {"image", "healthcheck"}]
    stages = re.findall(r"^FROM \S+ AS (\w+)$(.*?)(?=^FROM|\Z)", text_of("Dockerfile"), re.MULTILINE | re.DOTALL)
    checked = {stage for stage, steps in stages if "HEALTHCHECK" in steps}
    assert [name for name, service in built.items() if service["build"]["target"] in checked] == ["api"]


def cpu_named_by_the_entrypoint(without=""):
    """glibc can be told to hide an instruction set, as some virtual machines do."""
    variables = {"PATH": os.defpath, "NUMBA_CACHE_DIR": "unused", "GLIBC_TUNABLES": f"glibc.cpu.hwcaps=-{without}"}
    command = [ROOT / "docker/entrypoint", "sh", "-c", 'echo "$NUMBA_CPU_NAME"']
    return subprocess.check_output(command, env=variables, text=True).strip()


@linux_only
def test_entrypoint_names_a_cpu_level_only_if_all_its_instructions_are_there():
    if not cpu_named_by_the_entrypoint():
        pytest.skip("needs an x86 CPU with AVX2")
    assert [cpu_named_by_the_entrypoint(without) for without in ("AVX512BW", "FMA", "BMI2")] == ["x86-64-v3", "", ""]


def test_image_pins_a_fitting_version_of_every_dependency():
    project = tomllib.loads(text_of("pyproject.toml"))["project"]
    extras = project["optional-dependencies"]
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", text_of("docker/requirements.txt"), re.MULTILINE))
    for wanted in map(Requirement, project["dependencies"] + extras["dask"] + extras["postgres"]):
        assert pins[wanted.name] in wanted.specifier
