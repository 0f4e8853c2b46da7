"""The counting error of a weighted fit that knows the true calibration, shape and baseline.

limit² = the diagonal of (Aᵀ V⁻¹ A)⁻¹, summed over open and closed. A holds the true peaks of the listed ions with
their isotopologues, and V the true variance of each sample. Nothing here comes from a fit.
"""

import numpy as np
from scipy import linalg, signal, sparse

# As in the simulator.
VARIANCE_PER_ION = 1.44
AFTERGLOW_SAMPLES = (20, 250)
DUTY_CYCLE_MZ = 28


def counting_limits(truth: dict) -> np.ndarray:
    """Hz, by run and listed ion."""
    ion, mz, ratio = (np.array([peak[key] for peak in truth["peaks"]]) for key in ("ion", "mz", "ratio"))
    distances, values = (np.array(truth["shape"][key]) for key in ("distances", "values"))
    values /= values.sum() * (distances[1] - distances[0])
    listed, detector = len(truth["listed"]), truth["detector"]

    def design(calibration: dict) -> sparse.csc_matrix:
        centres = calibration["intercept"] + calibration["slope"] * mz ** calibration["power"]
        widths = truth["width"][0] + truth["width"][1] * centres
        lengths = (widths * np.ptp(distances)).astype(int)
        peak = np.repeat(np.arange(len(mz)), lengths)
        firsts = (centres + distances[0] * widths).astype(int)
        sample = np.arange(len(peak)) + (firsts - np.cumsum(lengths) + lengths)[peak]
        heights = (ratio * np.sqrt(mz / DUTY_CYCLE_MZ) / widths)[peak]
        heights *= np.interp((sample - centres[peak]) / widths[peak], distances, values)
        kept = sample < truth["samples"]
        return sparse.csc_matrix((heights[kept], (sample[kept], ion[peak[kept]])), (truth["samples"], ion.max() + 1))

    def variances(peaks: sparse.csc_matrix, hz: np.ndarray, seconds: float) -> np.ndarray:
        rates = peaks @ hz
        late = detector["afterglow"] * rates
        for length in AFTERGLOW_SAMPLES:
            late = signal.lfilter([1 / length], [1, 1 / length - 1], late)
        weights = seconds / (VARIANCE_PER_ION * (rates + late + detector["backgroundHz"]))
        whitened = peaks[:, :listed]
        whitened.data *= np.sqrt(weights)[whitened.indices]
        factor = linalg.cholesky((whitened.T @ whitened).toarray())
        return (linalg.lapack.dtrtri(factor)[0] ** 2).sum(axis=1)

    limits = []
    for run in truth["runs"]:
        peaks, closed_hz = design(run["calibration"]), np.array(run["closedHz"])
        beams = zip((closed_hz + run["differenceHz"], closed_hz), run["seconds"])
        limits.append(np.sqrt(sum(variances(peaks, hz, seconds) for hz, seconds in beams)))
    return np.array(limits)
