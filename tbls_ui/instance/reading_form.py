"""The options for reading uploaded files. Each new upload starts with none set."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import streamlit as st

from tbls_core.files.options import REPEATS, VALUES, ReadOptions
from tbls_core.files.sources import Opened
from tbls_core.model.drafts.parts import LAYOUTS
from tbls_core.model.words import capitalised
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import kept

_ENCODINGS = {
    "windows-1252": "Western European",
    "windows-1250": "Central European",
    "windows-1251": "Cyrillic",
    "windows-1253": "Greek",
    "windows-1254": "Turkish",
    "windows-1255": "Hebrew",
    "windows-1256": "Arabic",
    "windows-1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac-roman": "Old Macintosh",
}


class Subject(NamedTuple):
    """A table or a dictionary, which has options of its own."""

    label: str
    is_table: bool


def subjects_of(opened: list[Opened]) -> list[Subject]:
    subjects = []
    for item in opened:
        subjects += [Subject(item.label, False)] if item.data is not None else []
        subjects += [Subject(table.label, True) for table in item.tables]
    return subjects


@dataclass(frozen=True)
class ReadingForm:
    upload: int

    def about_text(self) -> ReadOptions:
        """The options that are needed before it is known what tables there are."""
        capacity_column, encoding = (st.session_state.get(self._key(name)) for name in ("capacity_column", "encoding"))
        return ReadOptions(capacity_column=capacity_column, encoding=encoding)

    def show(self, subjects: list[Subject]) -> dict[str, Any]:
        """The arguments of ``ReadOptions``."""
        options: dict[str, Any] = {"layout": [], "values": []}
        if st.session_state.pop(self._key("unfold"), False):
            st.session_state[self._key("panel")] = True
        with st.expander("Options: correct how it is read", key=self._key("panel"), on_change="rerun"):
            for at, (label, is_table) in enumerate(subjects):
                options["layout"].append(self._pick(f"Layout of {label}", f"layout{at}", LAYOUTS) if is_table else None)
                options["values"].append(self._pick(f"Values in {label}", f"values{at}", VALUES))
            if any(subject.is_table for subject in subjects):
                options["name_column"] = self._text("Name column", "name_column", "Its heading") or None
            else:
                choices = {True: "There is one", False: "There is none"}
                options["capacity_column"] = self._pick("Capacity column, in numbered text", "capacity_column", choices)
            options["swap_sides"] = st.toggle(
                "Swap sides", help="Only the second side can have capacities.", **kept(self._key("swap"), False)
            )
            first, second = st.columns(2)
            with first:
                left = self._text("The first side are", "left", "students")
            with second:
                right = self._text("The second side are", "right", "projects")
            options["sides"] = (left or "applicants", right or "options") if left or right else None
            options["repeats"] = self._pick("Repeats", "repeats", REPEATS, "Report them")
            options["encoding"] = self._pick("Encoding", "encoding", _ENCODINGS)
        return options

    def unfold(self) -> None:
        """Open the options on the next run, the first time that a fault names one."""
        if not st.session_state.get(self._key("unfolded")):
            st.session_state[self._key("unfolded")] = st.session_state[self._key("unfold")] = True
            st.rerun()

    def _key(self, name: str) -> str:
        return f"reading{self.upload}.{name}"

    def _pick(self, label: str, name: str, choices: dict[Any, str], otherwise: str = "Work it out") -> Any:
        return st.selectbox(
            literal(label),
            list(choices),
            index=None,
            format_func=lambda choice: capitalised(choices[choice]),
            placeholder=otherwise,
            **kept(self._key(name), None),
        )

    def _text(self, label: str, name: str, example: str) -> str:
        text: str = st.text_input(label, placeholder=example, **kept(self._key(name), ""))
        return text.strip()
