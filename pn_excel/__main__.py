from pn_excel.cli import main

raise SystemExit(main())
