"""The unweighted fit on one calibration: a linear operator, worked out once and applied to all spectra.

The operator is kept as two factors, which is faster than one matrix: a small pseudo-inverse for each cluster's
window, and a square matrix that takes the isotopologues and tails of other clusters out again.
"""

import numpy as np
from clusters import plan_clusters
from handover import Handover


class FixedFit:
    def __init__(self, handover: Handover) -> None:
        ions = handover.unweighted
        positions, mixing = handover.positions(ions.mz), np.eye(len(ions.fitted))
        self.windows: list[tuple[slice, slice, np.ndarray]] = []
        for cluster in plan_clusters(handover, ions):
            own = ions.fitted[cluster.members]
            start = int(positions[own[0]] - cluster.lead)
            distances = (start + np.arange(cluster.length) - positions[:, None]) / cluster.width
            inverse = np.linalg.pinv(handover.shape(distances[own]) / cluster.width)
            inflows = handover.shape(distances[cluster.inflows]) * ions.ratio[cluster.inflows, None] / cluster.width
            np.add.at(mixing[:, cluster.members], ions.source[cluster.inflows], inflows @ inverse)
            self.windows.append((slice(start, start + cluster.length), cluster.members, inverse.astype(np.float32)))
        unmixing = np.linalg.inv(mixing)
        # Denormal numbers would slow the product down.
        self.unmixing = np.where(np.abs(unmixing) < 1e-12, 0, unmixing).astype(np.float32)

    def fit(self, spectra: np.ndarray, baselines: np.ndarray) -> np.ndarray:
        mixed = np.empty((len(spectra), len(self.unmixing)), np.float32)
        for window, members, inverse in self.windows:
            mixed[:, members] = (spectra[:, window] - baselines[:, window]) @ inverse
        return mixed @ self.unmixing
