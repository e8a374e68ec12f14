"""Whatever imports PyTorch is left out of the tests, unless `make test-neural` asks for it."""

import os

NEEDS_TORCH = [
    "kmr/testbed/translators/neural",
    "kmr/testbed/experiment/neural_training.py",
    "tests/testbed/translators/neural",
]
collect_ignore = [] if os.environ.get("KMR_TEST_NEURAL") else NEEDS_TORCH
