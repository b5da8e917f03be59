"""Any text as ASCII that pdflatex sets with no package, and how wide it is."""

import re
import unicodedata
from functools import cache


def _pairs(text: str, form: str) -> dict[str, str]:
    return {word[0]: form.replace("@", word[1:]) for word in text.split()}


_COMMANDS = _pairs(
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa "
    "λlambda μmu νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega "
    "ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ∆Delta ×times ÷div ±pm "
    "∓mp ≤le ≥ge ≠ne ≈approx ≃simeq ∼sim ≡equiv ≪ll ≫gg ∝propto ·cdot ⋅cdot •bullet †dagger ∇nabla "
    "∂partial ‖Vert ∥Vert ⊥perp ∞infty √surd ∑Sigma ∫smallint ∈in ⊗otimes ⟨langle ⟩rangle →to "
    "←gets ↔leftrightarrow ⇒Rightarrow ℏhbar ħhbar ℓell ⌈lceil ⌉rceil ⌊lfloor ⌋rfloor",
    r"$\@$",
)
_COMMANDS |= _pairs("ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi §S …dots", r"{\@}")
_COMMANDS |= _pairs(
    r"\backslash ~asciitilde ^asciicircum £sterling €euro ©copyright ®registered ‰perthousand "
    "¡exclamdown ¿questiondown ¶paragraph ‡daggerdbl",
    r"\text@{}",
)
_COMMANDS |= _pairs(r"−- << >> || °^\circ ′'", "$@$")
_COMMANDS |= _pairs("ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX οo ‐- ⁄/", "@")
# Braces keep [ and * from being read as part of a line break, and ` from making a ligature.
_COMMANDS |= _pairs("[[ ** `` ‘` ’' “`` ”'' „,, –-- —---", "{@}")
_COMMANDS |= {character: rf"\{character}" for character in "#$%&_{}"}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_SCRIPTS = {"^": "⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "_": "₊₋₀₁₂₃₄₅₆₇₈₉"}


@cache
def _character(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if character.isascii() or unicodedata.category(character) == "Cf":
        return character if character.isprintable() else ""
    base, *marks = list(unicodedata.normalize("NFKD", character))
    if len(marks) == 1 and marks[0] in _ACCENTS and base.isascii():
        return rf"\{_ACCENTS[marks[0]]}{{{_character('ı' if base == 'i' else base)}}}"
    if base != character and (base.isascii() or base in _COMMANDS):
        return "".join(_character(c) for c in (base, *marks) if not unicodedata.combining(c))
    return f"{{[}}U+{ord(character):04X}]"  # the standard fonts lack it


def latex_text(text: str) -> str:
    r"""
    >>> print(latex_text("β ≈ 10⁻³, Alfvén"))
    $\beta$ $\approx$ 10$^{-3}$, Alfv\'{e}n
    """
    parts = []
    for part in re.findall("|".join([*(f"[{run}]+" for run in _SCRIPTS.values()), "."]), text):
        script = next((mark for mark, run in _SCRIPTS.items() if part[0] in run), None)
        digits = script and part.translate(str.maketrans(_SCRIPTS[script], "+-0123456789"))
        parts.append(f"${script}{{{digits}}}$" if script else _character(part))
    return "".join(parts).replace("--", "-{}-") if "--" in text else "".join(parts)


# In ems, rounded up, for Computer Modern at 7 pt, which is wider than the larger sizes.
_WIDTHS = {"iljf.,:;'![]‘’| ": 0.39, "trsI-()_": 0.46, "0123456789acegoz/*?": 0.57}
_WIDTHS |= {"bdhknpquvxy": 0.64, "⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉": 0.53, "MW—∞→←↔⇒≪≫ÆŒ…©®‰": 1.2}


@cache
def _width(character: str) -> float:
    if "U+" in (code := _character(character)):
        return sum(map(_width, code[2:]))
    if len(parts := unicodedata.normalize("NFKC", character)) > 1:
        return 1.2 * len(parts)
    return next((width for group, width in _WIDTHS.items() if character in group), 0.95)


def ems(text: str) -> float:
    """No less than the text's width."""
    return sum(map(_width, text))
