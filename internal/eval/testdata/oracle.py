"""Answer the Go tests' statistical questions with SciPy and statsmodels."""

import json
import sys
from importlib import import_module

# Imported by name because these packages ship without type information.
numpy = import_module("numpy")
stats = import_module("scipy.stats")
inter_rater = import_module("statsmodels.stats.inter_rater")
multitest = import_module("statsmodels.stats.multitest")


def significance(systems: list[list[float]]) -> dict[str, list[float]]:
    baseline, *others = numpy.array(systems)
    t = [stats.ttest_rel(other, baseline).pvalue for other in others]
    randomisation = [
        stats.permutation_test(
            (other - baseline,),
            lambda differences, axis: abs(differences.sum(axis=axis)).round(9),
            permutation_type="samples",
            alternative="greater",
            n_resamples=50_000,
            random_state=1,
        ).pvalue
        for other in others
    ]
    holm = multitest.multipletests(t, method="holm")[1]
    return {"t": t, "holm": list(holm), "randomisation": randomisation}


def kappa(ratings: list[list[int]]) -> dict[str, float]:
    counts, _ = inter_rater.aggregate_raters(ratings)
    return {"kappa": inter_rater.fleiss_kappa(counts)}


question = json.load(sys.stdin)
if "systems" in question:
    json.dump(significance(question["systems"]), sys.stdout)
else:
    json.dump(kappa(question["ratings"]), sys.stdout)
