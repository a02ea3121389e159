import json
from pathlib import Path

ROOT = Path(__file__).parent.parent
INSTANCES = ROOT / "instances"


def cases(kind):
    """Instances with independently computed answers."""
    return [json.loads(line) for line in (ROOT / "tests" / "cases" / f"{kind}.jsonl").read_text().splitlines()]
