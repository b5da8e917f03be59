"""Writes any text as ASCII that pdflatex sets with no package, and estimates its width."""

import re
import unicodedata
from functools import cache


def _codes(form: str, entries: str) -> dict[str, str]:
    r"""Make a table of the LaTeX for some characters.

    Args:
        form: The LaTeX that they share, with @ for the part that differs.
        entries: Words, each of which is a character followed by its part.

    >>> _codes(r"$\@$", "αalpha ≤le")
    {'α': '$\\alpha$', '≤': '$\\le$'}
    """
    return {word[0]: form.replace("@", word[1:]) for word in entries.split()}


_MATH_COMMANDS = _codes(
    r"$\@$",
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa "
    "λlambda μmu νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega "
    "ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ∆Delta ×times ÷div ±pm "
    "∓mp ≤le ≥ge ≠ne ≈approx ≃simeq ∼sim ≡equiv ≪ll ≫gg ∝propto ·cdot ⋅cdot •bullet †dagger ∇nabla "
    "∂partial ‖Vert ∥Vert ⊥perp ∞infty √surd ∑Sigma ∫smallint ∈in ⊗otimes ⟨langle ⟩rangle →to "
    "←gets ↔leftrightarrow ⇒Rightarrow ℏhbar ħhbar ℓell ⌈lceil ⌉rceil ⌊lfloor ⌋rfloor",
)
_LETTER_COMMANDS = _codes(r"{\@}", "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi §S …dots")
_TEXT_COMMANDS = _codes(
    r"\text@{}",
    r"\backslash ~asciitilde ^asciicircum £sterling €euro ©copyright ®registered ‰perthousand "
    "¡exclamdown ¿questiondown ¶paragraph ‡daggerdbl",
)
_MATH_SIGNS = _codes("$@$", r"−- << >> || °^\circ ′'")
#: Characters, most of them Greek capitals, that are set as the ASCII one that they look like.
_LOOKALIKES = _codes("@", "ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX οo ‐- ⁄/")
#: Braces keep [ and * from being read as part of a line break, and ` from making a ligature.
_BRACED = _codes("{@}", "[[ ** `` ‘` ’' “`` ”'' „,, –-- —---")
_ESCAPED = {character: rf"\{character}" for character in "#$%&_{}"}
#: The LaTeX of every character that has its own.
_CODES = {
    **_MATH_COMMANDS,
    **_LETTER_COMMANDS,
    **_TEXT_COMMANDS,
    **_MATH_SIGNS,
    **_LOOKALIKES,
    **_BRACED,
    **_ESCAPED,
}
#: The name of LaTeX's command for each accent.
_ACCENTS = {
    "\N{COMBINING GRAVE ACCENT}": "`",
    "\N{COMBINING ACUTE ACCENT}": "'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "\N{COMBINING TILDE}": "~",
    "\N{COMBINING MACRON}": "=",
    "\N{COMBINING BREVE}": "u",
    "\N{COMBINING DOT ABOVE}": ".",
    "\N{COMBINING DIAERESIS}": '"',
    "\N{COMBINING RING ABOVE}": "r",
    "\N{COMBINING DOUBLE ACUTE ACCENT}": "H",
    "\N{COMBINING CARON}": "v",
    "\N{COMBINING CEDILLA}": "c",
}
#: Unicode's category of the characters that only steer formatting, such as a soft hyphen.
_FORMAT_CATEGORY = "Cf"

_SUPERSCRIPTS = "⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_SUBSCRIPTS = "₊₋₀₁₂₃₄₅₆₇₈₉"
_TO_PLAIN = str.maketrans(_SUPERSCRIPTS + _SUBSCRIPTS, 2 * "+-0123456789")
#: A run of superscripts or of subscripts, or else one character: "10⁻³" has "1", "0" and "⁻³".
_TOKEN = re.compile(f"[{_SUPERSCRIPTS}]+|[{_SUBSCRIPTS}]+|.")

#: The width of the widest characters. This and the widths below are in ems, rounded up, for
#: Computer Modern at 7 pt, which is wider than the larger sizes.
_WIDEST = 1.2
#: The width of each character of a group.
_WIDTHS = {
    "iljf.,:;'![]‘’| ": 0.39,
    "trsI-()_": 0.46,
    "0123456789acegoz/*?": 0.57,
    "bdhknpquvxy": 0.64,
    "⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉": 0.53,
    "MW—∞→←↔⇒≪≫ÆŒ…©®‰": _WIDEST,
}
#: The width of any other character.
_OTHER_WIDTH = 0.95


@cache
def _character_code(character: str) -> str:
    """Return the LaTeX of one `character`, or its number, as [U+041F], if the fonts lack it."""
    if character in _CODES:
        return _CODES[character]
    if character.isascii() or unicodedata.category(character) == _FORMAT_CATEGORY:
        return character if character.isprintable() else ""

    parts = list(unicodedata.normalize("NFKD", character))
    base, *marks = parts
    if len(marks) == 1 and marks[0] in _ACCENTS and base.isascii():
        letter = "ı" if base == "i" else base  # the accent takes the place of the dot
        return rf"\{_ACCENTS[marks[0]]}{{{_character_code(letter)}}}"
    if base != character and (base.isascii() or base in _CODES):
        # A ligature or the like is set as its parts, and loses any accents.
        return "".join(_character_code(part) for part in parts if not unicodedata.combining(part))
    return f"{{[}}U+{ord(character):04X}]"


def _token_code(token: str) -> str:
    if token[0] in _SUPERSCRIPTS:
        return f"$^{{{token.translate(_TO_PLAIN)}}}$"
    if token[0] in _SUBSCRIPTS:
        return f"$_{{{token.translate(_TO_PLAIN)}}}$"
    return _character_code(token)


def latex_text(text: str) -> str:
    r"""Return the LaTeX that shows a `text` as it is.

    >>> print(latex_text("β ≈ 10⁻³, Alfvén"))
    $\beta$ $\approx$ 10$^{-3}$, Alfv\'{e}n
    """
    code = "".join(_token_code(token) for token in _TOKEN.findall(text))
    if "--" in text:  # LaTeX would join two hyphens into a dash
        return code.replace("--", "-{}-")
    return code


@cache
def _character_width(character: str) -> float:
    code = _character_code(character)
    if "U+" in code:  # it is shown by its number, where one brace stands in for all of {[}
        return ems(code[2:])
    parts = unicodedata.normalize("NFKC", character)
    if len(parts) > 1:
        return _WIDEST * len(parts)
    for group, width in _WIDTHS.items():
        if character in group:
            return width
    return _OTHER_WIDTH


def ems(text: str) -> float:
    """Return a width in ems that is no less than that of a `text` on one line."""
    return sum(map(_character_width, text))
