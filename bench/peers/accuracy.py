"""Error ratio = the 95th percentile of |fit − truth| ÷ hypot(limit, 0.01 × truth), over 1.96."""

import json

import numpy as np
from handover import Handover, IonList
from limits import counting_limits


def error_ratio(handover: Handover, ions: IonList, areas: np.ndarray) -> float:
    """`areas` is in the files' unit, by spectrum and fitted ion, and may end before the campaign does."""
    truth = json.loads((handover.campaign / "truth.json").read_text(encoding="utf-8"))
    cached = handover.campaign / "limits.npy"
    if not cached.exists():
        np.save(cached, counting_limits(truth))
    hz = areas * handover.hz_per_unit[: len(areas), None] * ions.duty_cycle
    fitted = (hz[0::2] - hz[1::2])[:, [ions.names.index(name) for name in truth["listed"]]]
    runs, listed = fitted.shape
    true = np.array([run["differenceHz"][:listed] for run in truth["runs"][:runs]])
    misses = np.abs(fitted - true) / np.hypot(np.load(cached)[:runs], 0.01 * true)
    return float(np.percentile(np.where(np.isnan(misses), np.inf, misses), 95, method="higher") / 1.96)
