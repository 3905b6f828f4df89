"""Print the seconds that bitermplus takes to fit the biterms on standard input."""

import json
import sys
import time

import bitermplus  # type: ignore[import-untyped]
import numpy as np
from scipy.sparse import csr_matrix  # type: ignore[import-untyped]


def main() -> None:
    job = json.load(sys.stdin)
    biterms, config = job["biterms"], job["config"]
    counts = np.bincount(np.ravel(biterms), minlength=config["Words"])
    model = bitermplus.BTM(
        csr_matrix([counts]),
        np.arange(config["Words"]).astype(str),
        T=config["Themes"],
        alpha=50 / config["Themes"],
        beta=0.01,
        seed=config["Seed"],
    )
    start = time.perf_counter()
    model.fit([biterms], iterations=config["Iterations"], verbose=False)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main()
