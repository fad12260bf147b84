"""The flags that Hydra's users expect."""

import logging
from copy import copy

import pytest
import yaml

from ipm.cli.sweep import main


@pytest.fixture
def printed(here, capsys, monkeypatch):
    for name in ("handlers", "level"):  # Hydra sets up the logging of the whole process
        monkeypatch.setattr(logging.root, name, copy(getattr(logging.root, name)))

    def run(line, code=0):
        try:
            assert main(line.split()) == code
        except SystemExit as end:
            assert (end.code or 0) == code
        return "".join(capsys.readouterr())

    return run


def test_the_jobs_config_is_short_unless_the_study_matters(printed):
    config = yaml.safe_load(text := printed("--cfg job sigma=0.2"))
    assert config["sigma"] == 0.2 and "study" not in config and len(text.splitlines()) < 40
    assert "seeds" in yaml.safe_load(printed("--cfg job experiment=scaling"))["study"]
    assert "seeds" in yaml.safe_load(printed("--cfg job -p study"))


def test_hydra_shows_its_own_config_and_what_it_knows(printed, write):
    assert "BasicLauncher" in printed("--cfg hydra -p hydra.launcher")
    assert yaml.safe_load(printed("-c job -p instance --resolve instance.n=7"))["n"] == 7
    write("mine/algorithm/own.yaml", "name: own\nmethod: {base: mehrotra}")
    assert "algorithm/own" in printed("-cd mine algorithm=own --info defaults")


def test_the_shell_completes_options(printed, monkeypatch):
    assert "hydra_bash_completion ipm-sweep" in printed("-sc install=bash")
    monkeypatch.setenv("COMP_LINE", "ipm-sweep -m algorithm=me")
    assert printed("-sc query=bash").split() == ["algorithm=mehrotra"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("-m algorithm=glob(m*),infeasible", "write glob([pattern,name])"),
        ("--cfg job -p nothing", "the config has no 'nothing'"),
        ("-p instance", "go with --cfg"),
        ("-cd mine algorithm=latin", "latin.yaml is not UTF-8"),
        ("-cd mine algorithm=nameless", "its name must be text"),
    ],
)
def test_a_mistake_gets_one_line(printed, write, line, cause):
    write("mine/algorithm/nameless.yaml", "name:\nmethod: {base: mehrotra}")
    write("mine/algorithm/latin.yaml", "").write_bytes("# é\nname: latin".encode("cp1252"))
    (message,) = printed(line, code=2).splitlines()
    assert cause in message
