"""Files built to cost far more than their size.

Each is large enough that a cost growing with the square would not end within the test run.
"""

import pytest
from support import write

import airtables as at

N = 400_000
TOML = {
    "unterminated string": ('a = "' + '\\"' * N, "not valid TOML"),
    "unterminated long string": ('a = """' + '\\""" ' * N, "not valid TOML"),
    "many opening quotes": ("a = " + "'" * 3 + "x'' " * N, "not valid TOML"),
    "dotted key": ("a" + ".a" * N + " = 1", ":1: nested too deeply"),
    "dotted key of numbers": ("1" + ".1" * N + " = 1", ":1: nested too deeply"),
    "quoted dotted header": ("\n[" + '"a".' * N + "b]", ":2: nested too deeply"),
    "arrays": ("a = " + "[" * N, ":1: nested too deeply"),
    "inline tables": ("a = " + "{a=" * N, ":1: nested too deeply"),
    "long unknown key": ("tablez" * N + " = 1", "unknown key"),
    "long integer": ("gas = 0x" + "f" * N, "should be a table"),
}


@pytest.mark.parametrize("case", TOML)
def test_toml(tmp_path, case):
    text, message = TOML[case]
    with pytest.raises(at.InputError, match=message):
        at.build(write(tmp_path, text), tmp_path)


ALIASED = (
    "s: &s [" + "{species: all}, " * 2000 + "]\np: &p {name: a, thermo: ideal-gas, species: *s}\n"
)
LAUGHS = "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(30))
DATA_FILES = {
    "aliased.yaml": (ALIASED + "phases: [" + "*p, " * 2000 + "]", ":3: aliases repeat too much"),
    "laughs.yaml": ("a0: &a0 [x]\n" + LAUGHS, "aliases repeat too much"),
    "loop.yaml": ("species: &a [*a]", ":1: not valid YAML"),
    "lists.yaml": ("species: " + "[" * N, ":1: .*nest"),
    "dashes.yaml": ("- " * N, ":1: nested too deeply"),
    "phases.yaml": ("phases: [" + "{name: a, thermo: plasma}, " * 9999 + "]", "limit of 200"),
    "digits.dat": ("1" * N + "\n" * N + " " * N, "in a format that is read"),
    "almost.dat": (("x" * 44 + "G" + " " * 50 + "1\n") * 9999, "in a format that is read"),
}


@pytest.mark.parametrize("name", DATA_FILES)
def test_data_file(tmp_path, name):
    text, message = DATA_FILES[name]
    with pytest.raises(at.InputError, match=message):
        at.Gas(mixture="N2", data=write(tmp_path, text, name))
