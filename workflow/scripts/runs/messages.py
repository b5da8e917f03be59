"""Merges the warnings or the notes of several runs into one list."""

#: The names of the runs in front of a message take at most about this many characters.
NAMES_WIDTH = 80


def _runs_prefix(names: list[str]) -> str:
    """Name some runs in front of a message, as in "run a, b and 7 more: "."""
    width_of_each = max(len(name) for name in names) + len(", ")
    count = max(1, NAMES_WIDTH // width_of_each)
    more = f" and {len(names) - count} more" if len(names) > count else ""
    return f"run {', '.join(names[:count])}{more}: "


def merge_messages(messages: dict[str, list[str]]) -> list[str]:
    """List each message once, after the names of its runs unless every run has it.

    Args:
        messages: The messages of every run, by the run's name.

    >>> merge_messages({"a": ["Slow.", "Coarse."], "b": ["Slow."]})
    ['Slow.', 'run a: Coarse.']
    """
    runs_by_message: dict[str, list[str]] = {}
    for name, own_messages in messages.items():
        for message in dict.fromkeys(own_messages):
            runs_by_message.setdefault(message, []).append(name)

    merged = []
    for message, names in runs_by_message.items():
        prefix = _runs_prefix(names) if len(names) < len(messages) else ""
        merged.append(prefix + message)
    return merged
