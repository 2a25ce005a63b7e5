"""Tests marked `slow` repeat on a larger scale what others show, and run only on request."""

import os

import pytest


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and "SVD_SLOW_TESTS" not in os.environ:
        pytest.skip("slow; set SVD_SLOW_TESTS=1")
