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
