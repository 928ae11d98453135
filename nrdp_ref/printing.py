"""Users' text as it may stand on a screen or a page."""


def printable(text: str) -> str:
    """The text on one line, with each control character as its escape."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
