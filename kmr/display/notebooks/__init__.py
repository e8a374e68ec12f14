"""Run, save, export and open the notebooks: `python -m kmr.display.notebooks`."""
