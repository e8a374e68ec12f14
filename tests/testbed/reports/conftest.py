import io

import pandas as pd
import pytest

import kmr


@pytest.fixture(scope="session")
def assert_as_stored():
    """Check a fresh table against the stored one of that name, to the digits that are stored."""

    def check(name, fresh):
        written = io.StringIO(fresh.round(4).to_csv(index=False))
        fresh = pd.read_csv(written, keep_default_na=False, na_values=[""])
        stored = kmr.measured(name).replace(r"^'(?=[-+=@])", "", regex=True)  # CSV's guard
        pd.testing.assert_frame_equal(
            fresh, stored, check_dtype=False, rtol=0, atol=2e-4, obj=f"the table {name}"
        )

    return check
