"""The warnings and notes of several runs as one list."""


def grouped(lines: dict[str, list[str]]) -> list[str]:
    """Each line of any run once, with the names of its runs unless it is true of all."""
    runs: dict[str, list[str]] = {}
    for name, own in lines.items():
        for line in dict.fromkeys(own):
            runs.setdefault(line, []).append(name)

    def listed(names: list[str]) -> str:
        count = max(1, 80 // (2 + max(map(len, names))))
        more = f" and {len(names) - count} more" if len(names) > count else ""
        return f"run {', '.join(names[:count])}{more}: "

    return [listed(names) * (len(names) < len(lines)) + line for line, names in runs.items()]
