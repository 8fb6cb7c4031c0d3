import re

from tests.support.browser import ROOT

READING = ROOT / "core" / "reading"
STAGES = "values answers questions cells roles encounters fields layouts plan joining following audit"
STAGES += " knowing intervals counting account retelling telling reader"


def test_each_stage_imports_only_those_before_it():
    order = STAGES.split()
    for path in READING.rglob("*.py"):
        parts = path.relative_to(READING).with_suffix("").parts
        if parts != ("__init__",):
            imported = re.findall(rf"(?m)^from \.{{{len(parts)}}}(\w+)", path.read_text("utf-8"))
            assert all(order.index(name) <= order.index(parts[0]) for name in imported), path
