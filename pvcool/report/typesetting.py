"""Sentences that were written for a terminal, as the page prints them."""

import os
import re

from pvcool.study.model import Study

_MARKS = (
    r"`(?P<quoted>[^`]+)`"
    r"|(?<=[ (])(?P<minus>-)(?=\d)"
    r"|(?<=\d)(?P<space> )(?=%|°|m³|L\b|kW|W/|million)"
)


class Typesetter:
    """Gives quotes, minus signs and unbreakable units, and leaves every name as it was typed.

    Files are named from the study's folder, which means more to a reader elsewhere.
    """

    def __init__(self, study: Study) -> None:
        self._home = f"{study.config_path.parent}{os.sep}" if study.config_path.parent.name else ""
        names = [site.name for site in study.sites] + [variant.name for variant in study.variants]
        at_risk = sorted(filter(re.compile(_MARKS).search, names), key=len, reverse=True)
        self._pattern = re.compile("|".join([*map(re.escape, at_risk), _MARKS]))

    def __call__(self, text: str) -> str:
        return self._pattern.sub(_set, self.from_home(text))

    def from_home(self, text: str) -> str:
        return text.replace(self._home, "")


def _set(match: re.Match[str]) -> str:
    if match["quoted"]:
        return f"“{match['quoted']}”"
    return "−" if match["minus"] else "\N{NO-BREAK SPACE}" if match["space"] else match[0]
