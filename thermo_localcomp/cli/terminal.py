"""Keep output readable on a terminal that cannot show Greek letters."""

from __future__ import annotations

import codecs
import io
import sys
import unicodedata

_PLAIN = {"∞": "_inf", "−": "-", "–": "-", "—": "-", "°": "deg", "×": "x", "·": "*", "±": "+/-", "≤": "<=", "≥": ">="}


def adapt_streams() -> None:
    """Make stdout and stderr spell out the characters that their encoding lacks: γ∞ becomes gamma_inf."""
    codecs.register_error("spell_out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell_out")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def _plain(character: str) -> str:
    words = unicodedata.name(character, "").split()
    if words[:1] == ["GREEK"]:
        return words[-1].capitalize() if "CAPITAL" in words else words[-1].lower()
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _PLAIN.get(character) or unaccented or character.encode("ascii", "backslashreplace").decode()
