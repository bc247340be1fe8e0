"""The examples in the docstrings run as written."""

import doctest
import importlib

import pytest

from harness import ROOT

MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts[1:]).removesuffix(".__init__")
    for package in sorted(it.parent.name for it in ROOT.glob("*/package.xml"))
    for path in sorted((ROOT / package / package).rglob("*.py"))
    if ">>> " in path.read_text()
] + ["myoros.notebook", "myoros.streaming"]


@pytest.mark.parametrize("name", MODULES)
def test_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = doctest.testmod(importlib.import_module(name))
    assert result.attempted and not result.failed
