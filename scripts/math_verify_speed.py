"""math-verify's side of `scripts/bench math`. It prints its CPU-seconds and its verdicts on the rows of each file."""

import json
import logging
import sys
import time
from pathlib import Path

from math_verify import parse, verify

logging.disable(logging.CRITICAL)  # It logs every answer that it cannot read.


def passes(reference: str, text: str) -> bool:
    # It finds no LaTeX outside delimiters, and datasets' references often have none.
    delimited = reference if "$" in reference or "\\boxed" in reference else f"${reference}$"
    return bool(verify(parse(delimited), parse(text)))


def main(files: list[str]) -> None:
    passes("\\frac{\\sqrt{x}}{2}", "\\boxed{x^{1/2}/2}")  # The first call loads the grammar.
    for file in files:
        rows = [json.loads(line) for line in Path(file).read_text(encoding="utf-8").splitlines()]
        start = time.process_time()
        verdicts = [passes(row["reference"], row["text"]) for row in rows]
        print(json.dumps({"seconds": time.process_time() - start, "verdicts": verdicts}))


if __name__ == "__main__":
    main(sys.argv[1:])
