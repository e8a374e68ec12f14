"""The domain recogniser (sections 2 and 7).

Every English-to-Korean system asks it for a style, so it is in `english_korean/recogniser.py`.
"""

from kmr.testbed.english_korean.recogniser import (
    KEYWORDS,
    SMALLEST_LEAF,
    DomainRecogniser,
    Words,
    train_recogniser,
)

__all__ = ["KEYWORDS", "SMALLEST_LEAF", "DomainRecogniser", "Words", "train_recogniser"]
