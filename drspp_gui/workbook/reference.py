"""The schema as Markdown, for the manual and the window's help."""

from drspp_gui.workbook.schema import KNOWN_SETTINGS, SHEETS


def format_reference() -> str:
    lines = []
    for sheet in SHEETS:
        lines += [f"### {sheet.name}", "", sheet.help, "", "| Column | Holds |", "|---|---|"]
        lines += [f"| `{column.name}` | {column.help} |" for column in sheet.columns if column.help]
        lines.append("")
    lines += ["| Setting | Values, default first | Meaning |", "|---|---|---|"]
    for setting in KNOWN_SETTINGS:
        values = ", ".join(f"`{choice}`" for choice in setting.choices) or setting.default or "text"
        lines.append(f"| `{setting.name}` | {values} | {setting.help} |")
    return "\n".join(lines) + "\n"
