"""What the commands share.

A command is declared as a `Command` with its `Button`s, which are in `declaration`. The short way
is `answer.sheet_command`, which makes both from one function that writes a sheet.

- On the command line, `files` adds the shared flags and opens the workbook. `output` prints the
  outcome, and `as_json` has the shared parts of its JSON.
- For a button, `open_plan` gives the clicked workbook, and afterwards shows the outcome in Excel.

`--help` loads these modules too. So apart from `plan`, languages and date styles, they import
the layers below inside the functions that need them.
"""
