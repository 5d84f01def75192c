"""What a notebook sees of the functions that are also commands."""

import inspect
import pkgutil
import re
import subprocess
import sys
import typing
from importlib import import_module

import pandas as pd
import pytest

from doublings import api

MODULES = [import_module(f"doublings.api.{one.name}") for one in pkgutil.iter_modules(api.__path__)]


def public_functions(holder, module):
    for name, member in vars(holder).items():
        if name.startswith("_") or getattr(member, "__module__", "") != module:
            continue
        if inspect.isclass(member):
            yield from public_functions(member, module)
        elif inspect.isfunction(member):
            yield member


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_every_public_function_says_what_each_argument_is(module):
    for function in public_functions(module, module.__name__):
        entries = re.findall(r"(?m)^    \**(\w+): |`(\w+)`", inspect.getdoc(function))
        described = {entry or quoted for entry, quoted in entries}
        assert inspect.signature(function).parameters.keys() - {"self"} <= described, function


def test_a_signature_has_types_that_resolve_and_no_flags():
    assert "Flag" not in str(inspect.signature(api.forecast))
    hints = typing.get_type_hints(api.forecast)
    assert hints["return"] is pd.DataFrame
    assert pd.DataFrame in typing.get_args(hints["data"])


def test_a_result_names_its_table():
    rows = api.breakeven(target=1, learning_rate=0.2, cost=2, experience=10, ratio_changes=[0.01])
    assert rows.attrs["table"] == "sensitivity"


@pytest.mark.slow
def test_importing_the_api_is_enough_to_reach_its_submodules():
    program = "from doublings import api; api.futures.given_with, api.inputs.Given, api.looks.look"
    subprocess.run([sys.executable, "-c", program], check=True)
