"""Test the thesis's claim on real corpora. The thesis's own method is outside this package.

The pipeline, in order:

    corpus/       read sentence pairs, and split them
    aligners/     link their words
    reorderers/   our own reorderers, to set beside the thesis's
    translators/  train a phrase-based or a neural translator, and decode
    scoring/      score the translations

`experiment/` runs those stages. The rest are its users:

    reports/         compute the committed result tables
    workbench/       try out a rule file, and mark a class's
    related/         the methods of the related papers
    english_korean/  translate the other way
"""
