"""Every limit on what is read. Each is far above what a real corpus needs."""

MAX_LINE_CHARACTERS = 1_000_000
MAX_FILE_BYTES = 1 << 30  # after decompression, for a file that is read whole
MAX_LINES = 10_000_000  # lines or spreadsheet rows, for a file that is read whole
MAX_COLUMNS = 1_000
MAX_ARCHIVE_FILES = 10_000
MAX_SENTENCE_CHARACTERS = 5_000  # a longer side is a document, and its pair is dropped
MAX_TRAINING_TOKENS = 100  # applied after tagging, to training pairs only

MIN_TRAINING_PAIRS = 100
MIN_HELD_OUT_PAIRS = 5  # in the tuning part, and again in the test part
