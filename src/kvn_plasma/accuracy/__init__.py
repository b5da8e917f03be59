"""The number that is asked for, its true value, and the error of a run or of a prediction.

`question.py` says what is asked, `references.py` what an answer is measured against, and
`error.py` what an error is. `error_budget.py` splits the error of a run, and `verdict.py` judges a
circuit that may be too large to run.
"""
