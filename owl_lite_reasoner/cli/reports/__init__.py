"""The findings of `check`, for a terminal, a program, a pull request, a CI server or a colleague."""

from owl_lite_reasoner.cli.reports.formats import as_json, as_junit, as_markdown, as_text
from owl_lite_reasoner.cli.reports.report import Report

__all__ = ["WRITERS", "Report"]

WRITERS = {"text": as_text, "json": as_json, "markdown": as_markdown, "junit": as_junit}
