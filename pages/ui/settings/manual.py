"""The text of docs/settings.md. To renew that file, run this module and save what it prints."""

import core

from .declared import SETTINGS

_ON = {"reader": "every page", "subject": "every page", "any_page": "each page", "start": "`/`"}
_TEXT = """# Settings and options

`python -m pages.ui.settings.manual > docs/settings.md` writes this page from the declarations.

## Settings

These go in [a link](teaching.md#links), or after `--set` in [the command](your-data.md#the-report).
A switch is `1` or `0`. A part in `<brackets>` stands for any word. In a URL, write + as `%2B`. To
find the code for a choice, make it and read the address.

| Setting | On | Meaning |
| --- | --- | --- |
{settings}

## The reader's options

These are the arguments of `read_lifetimes` and `read_frame`, and the flags of the command. One that
you give is never overridden. For a column, `""` means none. A file with no header has `"Column 1"`
and so on.

| Option | Takes | Meaning |
| --- | --- | --- |
{options}"""


def page() -> str:
    settings = [
        f"| `{each.name}` | {_ON.get(each.scope, f'`/{each.scope}`')} | {each.help} |"
        for each in SETTINGS
    ]
    options = []
    for name, option in core.READER_OPTIONS.items():
        meaning = option.help
        if option.only_these:
            codes = [f"`{code}`: {label}" for code, label in option.values.items()]
            meaning += f". {'. '.join(codes)}"
        options.append(f"| `{name}` | {option.kind} | {meaning} |")
    return _TEXT.format(settings="\n".join(settings), options="\n".join(options))


if __name__ == "__main__":
    print(page())
