"""Handle files, packed arrays, processes and progress bars. Nothing here knows of translation."""
