"""What a case's summaries hold."""

#: Prices and remedies take seconds each, so a case gets them for at most this many runs.
MOST_DETAILED = 6
