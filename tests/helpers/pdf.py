"""Reads the reports that the workflow writes."""

from pypdf import PdfReader


def text_of(pdf):
    """Return the text of a PDF file on one line, with hyphenated words joined."""
    text = " ".join(page.extract_text() for page in PdfReader(pdf).pages)
    return " ".join(text.replace("\xad\n", "").split())
