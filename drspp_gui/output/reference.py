"""The schema and the codes of findings as Markdown, for the manual and the window's help."""

from drspp_gui.inputs import KNOWN_SETTINGS, SHEETS, SIDE_SHEETS
from drspp_gui.model.codes import Code


def format_reference() -> str:
    lines = []
    for sheet in (*SHEETS, *SIDE_SHEETS):
        lines += [f"### {sheet.name}", "", sheet.help, "", "| Column | Holds |", "|---|---|"]
        lines += [f"| `{column.name}` | {column.help} |" for column in sheet.columns if column.help]
        lines.append("")
    lines += ["| Setting | Values, default first | Meaning |", "|---|---|---|"]
    for setting in KNOWN_SETTINGS:
        default = "blank" if setting.default in ("", None) else setting.default
        values = ", ".join(f"`{choice}`" for choice in setting.choices) or default
        lines.append(f"| `{setting.name}` | {values} | {setting.help} |")
    return "\n".join(lines) + "\n"


def code_reference() -> str:
    lines = ["| Code | Meaning |", "|---|---|"]
    lines += [f"| `{code}` | {code.meaning} |" for code in Code]
    return "\n".join(lines) + "\n"
