"""Test the thesis's claim on real corpora. The thesis's own method is outside this package.

The stages, in order:

    corpus/       read sentence pairs, and split them
    aligners/     link their words
    reorderers/   our own reorderers, to set beside the thesis's
    translators/  train a phrase-based or a neural translator, and decode
    scoring/      score the translations

What runs them:

    experiment/   take one system through the stages; start at its pipeline.py
    runs/         do that for every system, compare them, and write the run folder
    studies/      the settings, and a corpus with its tags and links
    models/       a trained model, and its front end
    caching/      keep each step's result
    workers/      share out the jobs

`words/` has glosses, romanisation and numbers. The rest are users of all these:

    reports/         compute the committed result tables
    workbench/       try out a rule file, and mark a class's
    related/         the methods of the related papers
    english_korean/  translate the other way
"""
