"""Running, saving, exporting and opening the notebooks: `python -m kmr.display.notebooks`."""
