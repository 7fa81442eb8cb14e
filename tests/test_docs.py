"""The manual names all that is public, and its examples run."""

import inspect
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

import pytest
from click.testing import CliRunner

import tariffbook
from tariffbook import book, model
from tariffbook.cli import COMMANDS, main

ROOT = Path(__file__).parents[1]


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def section(name, heading):
    return page(name).split(f"\n## {heading}\n")[1].split("\n## ")[0]


def table_rows(text):
    return [[cell.strip() for cell in row.split("|")] for row in re.findall(r"^\|(.+)\|$", text, re.M)[2:]]


def code(text, language):
    return re.search(rf"```{language}\n(.*?)```", text, re.S)[1]


def test_every_command_is_in_the_manual():
    rows = table_rows(page("docs/commands.md").split("\n## ")[0])
    assert {name for row in rows for name in re.findall(r"`(\w+)`", row[0])} == set(COMMANDS)


def test_every_public_name_is_in_the_manual():
    rows = table_rows(page("docs/api.md").split("\n## ")[0])
    named = {name for row in rows for name in re.findall(r"`(\w+)`", row[0])}
    assert named == {name for name in tariffbook.__all__ if getattr(tariffbook, name)}


def test_every_public_method_is_in_the_manual_with_its_own_arguments():
    calls = dict(re.findall(r"^\| `(\w+)\((.*?)\)`", section("docs/api.md", "Methods"), re.M))
    assert set(calls) == {name for name in dir(tariffbook.TariffBook) if not name.startswith("_")}
    for name, arguments in calls.items():
        taken = inspect.signature(getattr(tariffbook.TariffBook, name)).parameters
        assert set(re.findall(r"\w+", arguments)) <= set(taken), name


def test_every_promised_attribute_exists():
    homes = [found.name for own in (model, book) for found in iter_modules(own.__path__, f"{own.__name__}.")]
    classes = {
        name: value
        for home in homes
        for name, value in vars(import_module(home)).items()
        if inspect.isclass(value) and value.__module__ == home
    }
    for name, attributes in table_rows(section("docs/api.md", "Results")):
        held = {*dir(classes[name]), *inspect.signature(classes[name]).parameters}
        assert set(re.findall(r"\w+", attributes)) <= held, name


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "fixtures", tmp_path / "fixtures")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TARIFFBOOK_DB", raising=False)


def test_the_examples_run_and_give_what_they_say(checkout, capsys):
    use = section("README.md", "Use")
    for line in code(use, "sh").splitlines():
        _, *call = shlex.split(line, comments=True)
        # The server would not end.
        result = CliRunner().invoke(main, [*call, "--help"] if call[0] == "serve" else call)
        said = re.search(r"# exits (\d)", line)
        assert (result.exit_code, result.stderr) == (int(said[1]) if said else 0, ""), line
        assert result.stdout, line
    example = code(use, "python")
    exec(example, {})
    assert capsys.readouterr().out.strip() == example.splitlines()[-1].removeprefix("# ")
    exec(code(page("docs/api.md"), "python"), {})
    assert "Member Charge 27.00 month juniper-flats-2023-filing.pdf p. 2" in capsys.readouterr().out
