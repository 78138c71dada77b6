"""The commands and programs in the manual, run as they are printed."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.deployments import missing

ROOT = Path(__file__).parents[2]
TOOLS = [Path(sys.executable).parent, ROOT / "node_modules" / ".bin"]


def page(name, service):
    return (ROOT / "docs" / name).read_text().replace("http://127.0.0.1:8000", service.url)


def blocks(language, text):
    return "".join(re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL))


def run_commands(text, folder, needed):
    """All but those that install."""
    if not shutil.which(needed):
        missing(f"{needed} is not installed")
    run = subprocess.run(
        ["bash", "-ec", re.sub(r"(?m)^(pip|npm) install .*$", "", blocks("sh", text))],
        cwd=folder,
        env=os.environ | {"PATH": os.pathsep.join([*map(str, TOOLS), os.environ["PATH"]])},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    return run


@pytest.mark.parametrize(
    ("client", "needed", "generated"),
    [
        ("curl", "curl", None),
        ("Python", "bash", "surgeplan_client/models/*.py"),
        ("TypeScript", TOOLS[1] / "openapi-typescript", "surgeplan.d.ts"),
    ],
    ids=["curl", "Python", "TypeScript"],
)
def test_clients_solve_a_case_and_know_every_field(service, tmp_path, client, needed, generated):
    section = page("clients.md", service).split(f"\n## {client}\n")[1].split("\n## ")[0]
    for name, program in re.findall(r"`(\S+)`:\n\n```\w+\n(.*?)```", section, re.DOTALL):
        (tmp_path / name).write_text(program)
    (tmp_path / "node_modules").symlink_to(ROOT / "node_modules")
    run = run_commands(section, tmp_path, needed)
    assert "Warning" not in run.stdout + run.stderr
    assert all(label in run.stdout for label in ("deterministic", "stochastic", "robust"))
    assert run.stdout.count("optimal") == 3
    if generated:
        code = "".join(path.read_text() for path in tmp_path.glob(generated))
        schemas = service.http.get("/openapi.json").json()["components"]["schemas"].values()
        fields = {field for schema in schemas for field in schema.get("properties", {})}
        assert {"risk", "equity", "analysis"} <= fields
        assert fields - set(re.findall(r"(?m)^ +(\w+?)_?\??: ", code)) == set()


def test_tutorial_goes_from_its_two_files_to_the_plans_that_it_shows(service, tmp_path):
    (tmp_path / "docs").mkdir()
    shutil.copytree(ROOT / "docs" / "tutorial", tmp_path / "docs" / "tutorial")
    tutorial = page("tutorial.md", service)
    printed = [
        line.split() for line in run_commands(tutorial, tmp_path, "curl").stdout.splitlines()
    ]
    for line in blocks("text", tutorial).splitlines():
        assert line.split() in printed

    folder = tmp_path / "flu"
    header, *rows = openpyxl.load_workbook(folder / "result.xlsx")["depots"].values
    opened = [str(row[header.index("open")]).lower() for row in rows]
    over_http = csv.DictReader((folder / "depots.csv").read_text().splitlines())
    assert (opened.count("true"), opened) == (7, [row["open"] for row in over_http])
    assert json.loads((folder / "result.geojson").read_text())["features"]
