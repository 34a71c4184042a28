"""What became of the rows of the logs, in words and as JSON."""

from drspp_gui.model.accounts import Account, Fate

FATE_WORDS = {
    Fate.REPEAT: "repeated",
    Fate.CANCELLED: "cancelled",
    Fate.WITHOUT_AN_END: "without an end",
    Fate.WITHOUT_A_FIGURE: "without a figure",
    Fate.IMPOSSIBLE: "impossible",
    Fate.WITHOUT_A_POSITION: "without a position",
    Fate.JUMP: "jumps",
    Fate.PARKED: "parked",
    Fate.OFF_THE_MAP: "off the map",
    Fate.UNMATCHED: "on no drive",
    Fate.EXCLUDED: "excluded",
}


def account_parts(account: Account) -> list[tuple[str, str]]:
    """Each fate with its count. There are none if the input has no log."""
    if not account.total:
        return []
    parts = [("used", f"{account.used:,} of {account.total:,}")]
    for fate in filter(account.left_out.__contains__, Fate):
        rows, first = account.left_out[fate]
        parts.append((FATE_WORDS[fate], f"{rows:,} (first at {first})"))
    return parts


def account_text(account: Account) -> str:
    """Blank if every row is used."""
    if not account.left_out:
        return ""
    return f"Rows {'; '.join(f'{fate}: {count}' for fate, count in account_parts(account))}."


def account_json(account: Account) -> dict[str, object]:
    left_out = [
        {"fate": fate.value, "rows": tally.rows, **tally.first._asdict()}
        for fate, tally in account.left_out.items()
    ]
    return {"total": account.total, "used": account.used, "left_out": left_out}
