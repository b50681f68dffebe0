"""Write templates/ and examples/ afresh: python tools/regenerate.py"""

from datetime import datetime
from pathlib import Path

from pn_excel.actions.new import plan_workbook
from pn_excel.examples import EXAMPLES

ROOT = Path(__file__).parent.parent
COMPUTED = datetime(2027, 1, 1, 9)  # fixed, so that unchanged code gives unchanged files


def generated() -> dict[Path, bytes]:
    files = {ROOT / "examples" / f"{name}.xlsx": plan_workbook(name, solved_at=COMPUTED) for name in EXAMPLES}
    files[ROOT / "examples" / "civil-ja.xlsx"] = plan_workbook("civil", "ja", solved_at=COMPUTED)
    return files | {
        ROOT / "templates" / "plan.xlsx": plan_workbook(),
        ROOT / "templates" / "plan-ja.xlsx": plan_workbook(language="ja"),
    }


if __name__ == "__main__":
    for path, data in generated().items():
        path.write_bytes(data)
