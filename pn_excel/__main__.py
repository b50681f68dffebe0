from pn_excel.cli import console

raise SystemExit(console())
