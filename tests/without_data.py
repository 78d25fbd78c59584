"""A pytest plugin: a test that asks for the reference data, and finds none, shows as skipped."""

from collections.abc import Generator

import pytest


def skip_if_data_is_missed() -> Generator[None, None, None]:
    try:
        return (yield)
    except KeyError as error:
        if error.args != ("AURICLE_DATA",):
            raise
    pytest.skip("needs the reference data in AURICLE_DATA")


pytest_runtest_setup = pytest_runtest_call = pytest.hookimpl(wrapper=True)(skip_if_data_is_missed)
