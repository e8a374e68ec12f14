"""Check a student's answers to the exercises.

There is a module for each notebook and a function for each exercise. A check takes the student's
answer, and then whatever else the notebook passes. It reads the answer with `_answers.py`, and
raises a hint with `expect`. A hint never holds the answer.
"""
