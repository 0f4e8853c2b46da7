"""ermine's default fit in NumPy and SciPy, one spectrum at a time, as a stream of runs would be fitted.

All peaks are drawn in one vectorised step, and all clusters are solved together by a banded Cholesky factorisation.
"""

import numpy as np
from handover import Handover
from numpy_weighted import EMPTY_SAMPLE, REWEIGHTINGS, WEIGHT_MISFIT
from scipy import linalg, sparse

# Each peak is drawn this many widths to the left and right, which holds all but a thousandth of it.
LEFT, RIGHT = 2.0, 5.0


class RunwiseFit:
    def __init__(self, handover: Handover) -> None:
        self.handover, self.ions = handover, handover.weighted
        self.roots = self.ions.mz**handover.power
        lengths = np.ceil((LEFT + RIGHT) * self.ions.width_samples).astype(np.intp) + 1
        self.peak = np.repeat(np.arange(len(lengths)), lengths)
        self.offset = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
        self.column = self.ions.source[self.peak]

    def fit(self, spectra: np.ndarray, baselines: np.ndarray) -> np.ndarray:
        """Returns the areas. The last spectrum's variances are left in `variances`."""
        return np.array([self.fit_one(index, *pair) for index, pair in enumerate(zip(spectra, baselines))])

    def fit_one(self, index: int, spectrum: np.ndarray, baseline: np.ndarray) -> np.ndarray:
        handover, ions, size = self.handover, self.ions, len(self.ions.fitted)
        intercept, slope, width_factor = handover.axes[index]
        centre, width = intercept + slope * self.roots, ions.width_samples * width_factor
        sample = (centre - LEFT * width).astype(np.intp)[self.peak] + self.offset
        values = handover.shape((sample - centre[self.peak]) / width[self.peak]) * (ions.ratio / width)[self.peak]
        transposed = sparse.csr_array((values, (self.column, sample)), shape=(size, len(spectrum)))
        design = transposed.T.tocsr()
        quantum = handover.noise["quantum"] / handover.exposures[index]
        floor = quantum * (np.maximum(baseline, 0) + EMPTY_SAMPLE * quantum)
        peaks = signal = spectrum - baseline
        for _ in range(1 + REWEIGHTINGS):
            positive = np.maximum(peaks, 0)
            weights = 1 / (floor + positive * (quantum + WEIGHT_MISFIT**2 * positive))
            weighted = sparse.csr_array(
                (transposed.data * weights[transposed.indices], transposed.indices, transposed.indptr), transposed.shape
            )
            normal = sparse.tril(weighted @ design)
            bands = np.zeros(((normal.row - normal.col).max() + 1, size))
            bands[normal.row - normal.col, normal.col] = normal.data
            factor = linalg.cholesky_banded(bands, lower=True, check_finite=False)
            areas = linalg.cho_solve_banded((factor, True), weighted @ signal, check_finite=False)
            peaks = design @ areas
        self.variances = linalg.cho_solve_banded((factor, True), np.eye(size), check_finite=False).diagonal()
        return areas
