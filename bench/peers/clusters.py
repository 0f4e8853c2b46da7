"""ermine's clusters and windows, and the other peaks that reach into each. Like ermine's plan, this is not timed."""

from dataclasses import dataclass

import numpy as np
from handover import Handover, IonList

FAINTEST_INFLOW = 1e-7


@dataclass
class Cluster:
    members: slice
    """Among the fitted ions."""
    lead: float
    """Samples from the start of the window to the first member."""
    length: int
    width: float
    inflows: np.ndarray
    """Among all peaks: tied isotopologues, and the ions of other clusters."""
    heights: np.ndarray
    """The highest sample of each inflow, per unit of its source's area."""


def plan_clusters(handover: Handover, ions: IonList) -> list[Cluster]:
    top = handover.shape_values.max()
    left = np.clip(-handover.distances[handover.shape_values > 0.005 * top][0], 1.25, 2.0)
    right = np.clip(handover.distances[handover.shape_values > 0.01 * top][-1], 1.25, 2.5)
    positions, clusters = handover.positions(ions.mz), []
    for end, size in zip(np.cumsum(ions.cluster_sizes), ions.cluster_sizes):
        own = ions.fitted[end - size : end]
        width = 0.75 * ions.width_samples[own[0]] + 0.25 * ions.width_samples[own[-1]]
        length = int(positions[own[-1]] - positions[own[0]] + (left + right) * width) + 3
        window = positions[own[0]] - left * width + np.arange(-1, length + 1)
        shares = ions.ratio * handover.shape((window - positions[:, None]) / width).max(axis=1)
        shares[own] = 0
        inflows = np.flatnonzero(shares > FAINTEST_INFLOW * top)
        clusters.append(Cluster(slice(end - size, end), left * width, length, width, inflows, shares[inflows] / width))
    return clusters
