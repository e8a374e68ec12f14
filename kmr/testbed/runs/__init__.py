"""Run a whole experiment: do every job, compare the translations, and write the run folder.

Start at `run.py`. One job is one call of `run_system`, in `experiment/pipeline.py`.
"""
