"""Finds installed fonts for the characters that matplotlib's own font lacks, such as CJK."""

from contextlib import suppress
from functools import cache
from typing import NamedTuple

from matplotlib.font_manager import findfont, findSystemFonts
from matplotlib.ft2font import FT2Font

OWN_FONT = "DejaVu Sans"  # comes with matplotlib
_NOT_FOR_TEXT = ("lastresort", "coloremoji")  # one draws boxes, the other only bitmaps
_SHOWN = 4  # code points that a notice lists


class FontCoverage(NamedTuple):
    """The installed fonts that a text needs, and the characters that none of them has."""

    files: list[str]  # installed fonts that the text needs
    lacking: set[str]  # characters that no font has

    @property
    def notice(self) -> str:
        """A sentence that names the missing characters, or "" if there are none."""
        codes = [f"U+{ord(character):04X}" for character in sorted(self.lacking)]
        listed = ", ".join(codes[:_SHOWN] + ["..."] * (len(codes) > _SHOWN))
        advice = "Install a font that has them, such as Noto Sans CJK."
        return f"No installed font has the characters {listed}. {advice}" if codes else ""


def font_coverage(text: str) -> FontCoverage:
    """Find installed fonts for the characters of `text` that matplotlib's own font lacks."""
    lacking = {c for c in text if c.isprintable()} - _characters(findfont(OWN_FONT))
    files = []
    for file in _installed() if lacking else ():
        if found := lacking & _characters(file):
            files.append(file)
            lacking -= found
    return FontCoverage(files, lacking)


@cache
def _installed() -> list[str]:
    """Return the files of the installed fonts, with regular weights first."""
    return sorted(findSystemFonts(), key=lambda file: ("regular" not in file.lower(), file))


@cache
def _characters(file: str) -> frozenset[str]:
    """Return the characters that a font file can draw as text, or none if it cannot be read."""
    with suppress(OSError, RuntimeError):
        font = FT2Font(file)
        family = font.family_name.lower().replace(" ", "")
        if font.scalable and not any(word in family for word in _NOT_FOR_TEXT):
            return frozenset(map(chr, font.get_charmap()))
    return frozenset()
