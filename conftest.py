"""Choose which tests run, and in what order."""

import os

# Whatever imports PyTorch is left out, unless `make test-neural` asks for it.
NEEDS_TORCH = [
    "kmr/testbed/translators/neural",
    "kmr/testbed/experiment/neural_training.py",
    "tests/testbed/translators/neural",
]
collect_ignore = [] if os.environ.get("KMR_TEST_NEURAL") else NEEDS_TORCH

# A slow file that starts late leaves the other workers idle at the end.
SLOW = ("notebooks", "tests/display", "tests/testbed/experiment", "tests/testbed/workbench")


def pytest_configure(config):
    config.option.loadscopereorder = False  # or xdist starts with the files that have most tests


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.nodeid.startswith(SLOW))
