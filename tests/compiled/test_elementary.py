import re

import numpy as np
import pytest

from airtables._compiled import (
    LANES,
    PackArray,
    exp,
    inverse_root,
    load_lanes,
    log,
    reciprocal,
    store_lanes,
    where,
)
from airtables._compiled.entry import EntryPoint


def _exp_and_log(x, exps, logs, staging):
    for first in range(0, len(x), LANES):
        pack = load_lanes(x, first, staging)
        store_lanes(exps, first, exp(pack), staging)
        store_lanes(logs, first, log(abs(pack)), staging)


@pytest.fixture(scope="module")
def evaluate():
    compiled = EntryPoint(_exp_and_log, "a test", 1)

    def run(x):
        exps, logs = np.empty_like(x), np.empty_like(x)
        compiled(x, exps, logs, PackArray(1))
        return exps, logs

    return run


def test_exp_is_within_two_ulps(evaluate):
    x = np.random.default_rng(0).uniform(-690, 690, 100_003) ** 3 / 690**2
    np.testing.assert_array_max_ulp(evaluate(x)[0], np.exp(x), 2)


def test_log_is_within_three_ulps(evaluate):
    rng = np.random.default_rng(1)
    x = np.concatenate([10 ** rng.uniform(-300, 300, 50_000), 1 + rng.uniform(-0.5, 0.5, 50_001)])
    np.testing.assert_array_max_ulp(evaluate(x)[1], np.log(x), 3)


def _on_numbers(x, exps, logs):
    for k in range(len(x)):
        exps[k] = exp(x[k])
        logs[k] = log(where(x[k] > 0, x[k], -x[k]))


def test_plain_numbers_are_as_accurate_as_packs():
    x = np.random.default_rng(2).uniform(-690, 690, 10_000) ** 3 / 690**2
    exps, logs = np.empty_like(x), np.empty_like(x)
    EntryPoint(_on_numbers, "a test", 1)(x, exps, logs)
    np.testing.assert_array_max_ulp(exps, np.exp(x), 2)
    np.testing.assert_array_max_ulp(logs, np.log(abs(x)), 3)


def _reciprocals(x, plain, of_root, staging):
    for first in range(0, len(x), LANES):
        pack = load_lanes(x, first, staging)
        store_lanes(plain, first, reciprocal(-pack), staging)
        store_lanes(of_root, first, inverse_root(pack), staging)


def test_reciprocals_are_within_two_ulps():
    x = 10 ** np.random.default_rng(2).uniform(-300, 300, 100_003)
    plain, of_root = np.empty((2, len(x)))
    EntryPoint(_reciprocals, "a test", 1)(x, plain, of_root, PackArray(1))
    np.testing.assert_array_max_ulp(plain, -1 / x, 2)
    np.testing.assert_array_max_ulp(of_root, 1 / np.sqrt(x), 2)


def test_exp_saturates_and_keeps_nan(evaluate):
    exps, _ = evaluate(np.array([-np.inf, -1e9, 1e9, np.nan]))
    np.testing.assert_allclose(exps, np.exp([-690, -690, 690, np.nan]), rtol=1e-15)


def test_pack_arithmetic_compiles_to_vector_instructions():
    x = np.ones(3)
    assembly = EntryPoint(_exp_and_log, "a test", 1).assembly(x, x, x, PackArray(1))
    assert len(re.findall(r"(?:mul|fmadd\d+)pd|fml[as]\s+v\d+\.2d|fml[as]\.2d", assembly)) > 40
    assert not re.search(r"\b_?(exp|log)\b", assembly)
