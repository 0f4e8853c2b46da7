"""What ermine hands to a peer. Spectra are in the order of their runs, open before closed."""

import json
from pathlib import Path

import h5py
import numpy as np

BEAMS = ("MSOpen", "MSClosed")


class IonList:
    """Every peak of a fit. `source` and `ratio` give each peak's area from that of a fitted ion."""

    def __init__(self, described: dict) -> None:
        ions = described["ions"]
        self.cluster_sizes: list[int] = described["clusterSizes"]
        self.mz = np.array([ion["mz"] for ion in ions])
        self.width_samples = np.array([ion["width"] for ion in ions])
        self.fitted = np.flatnonzero(["tie" not in ion for ion in ions])
        ties = [ion.get("tie", {"parent": index, "ratio": 1.0}) for index, ion in enumerate(ions)]
        self.source = np.searchsorted(self.fitted, [tie["parent"] for tie in ties])
        self.ratio = np.array([tie["ratio"] for tie in ties])
        self.names: list[str] = [ions[index]["name"] for index in self.fitted]
        self.duty_cycle = np.array([ions[index]["dutyCycle"] for index in self.fitted])


class Handover:
    def __init__(self, folder: Path) -> None:
        described = json.loads((folder / "handover.json").read_text(encoding="utf-8"))
        instrument = described["instrument"]
        self.folder = folder
        self.campaign = Path(described["campaign"])
        self.files: list[str] = described["files"]
        self.samples: int = instrument["samples"]
        calibration = instrument["calibration"]
        self.intercept, self.slope, self.power = calibration["intercept"], calibration["slope"], calibration["power"]
        self.noise: dict[str, float] = instrument["noise"]
        self.ion_variance: float = described["ionVariance"]
        self.distances = np.array(described["shape"]["distances"])
        self.shape_values = np.array(described["shape"]["values"])
        self.weighted = IonList(described["lists"]["weighted"])
        self.unweighted = IonList(described["lists"]["unweighted"])
        # The intercept, slope and width factor of each spectrum.
        self.axes = np.array(described["axes"])
        self.exposures = np.array(described["exposures"])
        self.hz_per_unit = np.array(described["hzPerUnit"])
        self.runs = len(self.axes) // 2

    def shape(self, distances: np.ndarray) -> np.ndarray:
        """The peak shape, of unit area, at distances in widths."""
        return np.interp(distances, self.distances, self.shape_values, left=0, right=0)

    def positions(self, mz: np.ndarray) -> np.ndarray:
        """Samples, on the period's calibration."""
        return self.intercept + self.slope * mz**self.power

    def load(self, runs: int) -> tuple[np.ndarray, np.ndarray]:
        """The spectra of the first runs, and their baselines."""
        spectra, done = np.empty((runs, 2, self.samples), np.float32), 0
        for path in self.files:
            with h5py.File(path, "r") as file:
                rows = min(len(file[BEAMS[0]]), runs - done)
                for beam, name in enumerate(BEAMS):
                    spectra[done : done + rows, beam] = file[name][:rows]
            done += rows
        baselines = np.fromfile(self.folder / "baselines.f32", np.float32, count=spectra.size)
        return spectra.reshape(-1, self.samples), baselines.reshape(-1, self.samples)
