"""The examples of the README and the manual run as written, and their links lead somewhere."""

import os
import re
import subprocess
import sys

import pytest

import exactmo
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "instances" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def run_examples(page, folder):
    """Runs each block in a folder that looks like the checkout, and returns what each printed."""
    (folder / "instances").symlink_to(ROOT / "instances")
    (folder / "scripts").mkdir()
    command = folder / "scripts" / "exactmo"
    command.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m exactmo "$@"\n')
    command.chmod(0o755)
    path = f"{command.parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PYTHONPATH": str(ROOT)}
    printed = []
    for language, block in re.findall(r"```(sh|python)\n(.*?)```", page.read_text(), re.DOTALL):
        program = ["sh", "-ec"] if language == "sh" else [sys.executable, "-c"]
        done = subprocess.run(
            [*program, block], cwd=folder, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, f"{block}\n{done.stderr}"
        printed.append(done.stdout)
    return printed


def test_the_readme_runs_and_shows_the_front_that_is_printed(tmp_path):
    def points(text):
        return re.findall(r"^\d+ +(\d+) +(\d+) +(yes|no) ", text, re.MULTILINE)

    printed = run_examples(ROOT / "README.md", tmp_path)
    assert len(points(printed[0])) == 5
    assert points(printed[0]) == points((ROOT / "README.md").read_text())
    assert {"front.png", "plan.html", "plan.xlsx"} <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.parametrize(
    "name", ["first-steps/first-front", "first-steps/first-plan", "guides/replanning"]
)
def test_a_tutorial_prints_what_it_shows(name, tmp_path):
    page = ROOT / "docs" / f"{name}.md"
    text = page.read_text()
    for file, table in re.findall(r"`(\w+\.csv)`[^`]*```csv\n(.*?)```", text, re.DOTALL):
        (tmp_path / file).write_text(table)
    printed = "".join(run_examples(page, tmp_path))
    shown = "".join(re.findall(r"```text\n(.*?)```", text, re.DOTALL)).splitlines()
    assert shown
    assert [line for line in shown if line != "..." and line not in printed] == []


@pytest.mark.parametrize(
    "name",
    [
        "explanation/methods",
        "guides/choosing",
        "guides/parallel-machines",
        "guides/planning",
        "guides/real-shops",
        "guides/solving",
        "guides/three-objectives",
        "guides/verifying",
        "reference/commands",
        "reference/heuristics",
        "reference/model-files",
    ],
)
def test_the_examples_of_a_page_run(name, tmp_path):
    assert any(run_examples(ROOT / "docs" / f"{name}.md", tmp_path))


def test_the_study_of_the_manual(tmp_path):
    run_examples(ROOT / "docs" / "guides" / "compare.md", tmp_path)
    assert "Every reference is the proven Pareto front" in (tmp_path / "study.tex").read_text()
    assert len(list(tmp_path.glob("fronts/*.json"))) == 8 and (tmp_path / "study.png").exists()


def test_a_heuristic_for_factories_with_speeds_gets_its_certificate(tmp_path):
    run_examples(ROOT / "docs" / "guides" / "factories.md", tmp_path)
    claims = exactmo.read_certificate(tmp_path / "certificate.json").claims
    assert {"dominated"} <= {claim.verdict for claim in claims} <= {"dominated", "optimal"}
    assert exactmo.read_certificate(tmp_path / "certified.json").verdict == "certified"


def test_a_run_of_pymoo_is_scored(tmp_path):
    (printed,) = run_examples(ROOT / "docs" / "guides" / "python.md", tmp_path)
    scores = dict(line.split()[:2] for line in printed.splitlines())
    assert (scores["errors"], scores["reference_proven"]) == ("0", "True")
    assert 1 <= float(scores["epsilon_multiplicative"]) < 1.15


def test_the_notebook_runs_and_shows_tables_and_a_picture(tmp_path, monkeypatch):
    import nbclient
    import nbformat

    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(ROOT / "docs" / "guides" / "example.ipynb", as_version=4)
    outputs = [
        output.data
        for cell in nbclient.execute(notebook, cwd=tmp_path).cells
        for output in cell.get("outputs", ())
        if "data" in output
    ]
    front, picture, _, study, _ = outputs
    assert "complete front" in front["text/html"] and "image/png" in picture
    assert "8 of 8 references proven" in study["text/plain"] and "Holm p" in study["text/html"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    text = page.read_text()
    for target in re.findall(r"\]\(([^)]+)\)", text) + re.findall(r'src="([^"]+)"', text):
        if "://" in target:
            continue
        name, _, anchor = target.partition("#")
        path = page.parent / name if name else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_index_lists_every_page():
    docs = ROOT / "docs"
    listed = re.findall(r"\]\(([^)#]+)", (docs / "README.md").read_text())
    pages = {page.relative_to(docs).as_posix() for page in docs.rglob("*.md")}
    assert pages - set(listed) == {"README.md"}


def test_every_public_name_can_be_imported_and_says_what_it_is():
    assert all(getattr(exactmo, name).__doc__ for name in exactmo.__all__)
    with pytest.raises(AttributeError):
        exactmo.no_such_name  # noqa: B018
