"""ermine's default fit in NumPy: each spectrum on its own calibration, tied isotopologues, two reweightings.

Clusters go in order of mass, and again where what falls on them has since changed. Each is fitted in a batch of
spectra at once, so the cost of the interpreter is shared among them. Stacked `matmul` with LAPACK's inverse,
double precision throughout, and smaller batches were each slower.
"""

import numpy as np
from clusters import plan_clusters
from handover import Handover
from numpy.lib.stride_tricks import sliding_window_view

BATCH = 3000
# Samples are single precision, as in the files. Normal equations are solved in double.
REAL = np.float32
# So fine that the nearest entry will do, which spares interpolating.
STEPS_PER_WIDTH = 4096
# As in ermine's core.
REWEIGHTINGS, MOST_SWEEPS = 2, 30
NEGLIGIBLE, SETTLED = 0.003, 0.02
WEIGHT_MISFIT, EMPTY_SAMPLE = 0.002, 0.03


def invert(matrices: np.ndarray) -> np.ndarray:
    """Gauss-Jordan on positive definite matrices stacked along the last axis. At these sizes it beats LAPACK."""
    result = matrices.astype(np.float64)
    for pivot in range(len(result)):
        column = result[:, pivot].copy()
        result[:, pivot] = 0
        result[pivot, pivot] = 1
        row = result[pivot] / column[pivot]
        result -= column[:, None] * row
        result[pivot] = row
    return result


class WeightedFit:
    """Within a fit, spectra run along the last axis of every array, which gives NumPy long inner loops."""

    def __init__(self, handover: Handover) -> None:
        self.handover, self.ions = handover, handover.weighted
        self.clusters = plan_clusters(handover, self.ions)
        self.roots = self.ions.mz**handover.power
        steps = np.arange(handover.distances[0], handover.distances[-1], 1 / STEPS_PER_WIDTH)
        self.table = np.append(handover.shape(steps), 0).astype(REAL)

    def fit(self, spectra: np.ndarray, baselines: np.ndarray) -> np.ndarray:
        """Returns the areas. Covariances and χ²/dof are left in `errors`, by cluster."""
        count = len(spectra)
        self.spectra, self.baselines = spectra, baselines
        self.areas = np.zeros((len(self.ions.fitted), count))
        self.quiet = np.zeros((len(self.clusters), count))
        self.assumed = [np.zeros((len(cluster.inflows), count)) for cluster in self.clusters]
        self.errors = [(np.empty((size, size, count)), np.empty(count)) for size in self.ions.cluster_sizes]
        for sweep in range(MOST_SWEEPS):
            refitted = False
            for index in range(len(self.clusters)):
                rows = np.arange(count) if sweep == 0 else self.stale_rows(index)
                for first in range(0, len(rows), BATCH):
                    self.fit_cluster(index, rows[first : first + BATCH])
                    refitted = True
            if not refitted:
                break
        return self.areas.T

    def stale_rows(self, index: int) -> np.ndarray:
        cluster = self.clusters[index]
        areas, heights = self.areas[self.ions.source[cluster.inflows]], cluster.heights[:, None]
        quantum = self.handover.noise["quantum"] / self.handover.exposures[: areas.shape[1]]
        change = (areas - self.assumed[index]) * (heights / SETTLED)
        return np.flatnonzero((change**2 > self.quiet[index] ** 2 + quantum * np.abs(areas * heights)).any(axis=0))

    def fit_cluster(self, index: int, rows: np.ndarray) -> None:
        cluster, ions, noise = self.clusters[index], self.ions, self.handover.noise
        intercept, slope, width_factor = self.handover.axes[rows].T
        own, width = ions.fitted[cluster.members], cluster.width * width_factor
        start = (intercept + slope * self.roots[own[0]] - cluster.lead).astype(np.intp)
        step = STEPS_PER_WIDTH / width
        grid = (np.arange(cluster.length)[:, None] * step + 0.5).astype(np.intp)
        origin = 0.5 - self.handover.distances[0] * STEPS_PER_WIDTH

        def draw(peak: int) -> np.ndarray:
            """A peak whose area is the width, by sample and spectrum."""
            offset = ((start - intercept - slope * self.roots[peak]) * step + origin).astype(np.intp)
            return self.table.take(grid + offset, mode="clip")

        def window(of: np.ndarray) -> np.ndarray:
            return np.ascontiguousarray(sliding_window_view(of, cluster.length, axis=1)[rows, start].T, REAL)

        baseline = window(self.baselines)
        measured = window(self.spectra) - baseline
        exposure = self.handover.exposures[rows]
        quantum = (noise["quantum"] / exposure).astype(REAL)
        floor = quantum * (np.maximum(baseline, 0) + EMPTY_SAMPLE * quantum)
        self.quiet[index, rows] = quiet = np.sqrt(floor[0])

        self.assumed[index][:, rows] = sources = self.areas[ions.source[cluster.inflows, None], rows]
        matters = (np.abs(sources) * cluster.heights[:, None] > NEGLIGIBLE * quiet).any(axis=1)
        inflow = np.zeros_like(measured)
        for peak, area in zip(cluster.inflows[matters], sources[matters]):
            inflow += draw(peak) * (area * ions.ratio[peak] / width).astype(REAL)
        signal, design = measured - inflow, np.array([draw(peak) for peak in own])

        peaks = measured
        for _ in range(1 + REWEIGHTINGS):
            positive = np.maximum(peaks, 0)
            weighted = design * (1 / (floor + positive * (quantum + WEIGHT_MISFIT**2 * positive)))
            normal = np.empty((len(own), len(own), len(rows)), REAL)
            for row in range(len(own)):
                products = np.einsum("sn,jsn->jn", weighted[row], design[: row + 1])
                normal[row, : row + 1] = normal[: row + 1, row] = products
            inverse = invert(normal)
            heights = np.einsum("ijn,jn->in", inverse, np.einsum("isn,sn->in", weighted, signal))
            peaks = inflow + np.einsum("isn,in->sn", design, heights.astype(REAL))
        self.areas[cluster.members, rows] = heights * width

        positive = np.maximum(peaks, 0)
        variance = floor + positive * (quantum + (noise["misfit"] ** 2 + WEIGHT_MISFIT**2) * positive)
        covariances, misfits = self.errors[index]
        misfits[rows] = ((measured - peaks) ** 2 / variance).sum(axis=0) / (cluster.length - len(own))
        covariances[:, :, rows] = inverse * (width**2 * self.handover.ion_variance / noise["quantum"])
