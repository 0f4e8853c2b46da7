//! The m/z calibration: sample index = intercept + slope · (m/z)^power, at a peak's maximum.

pub mod identify;
pub mod track;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub struct Calibration {
    pub intercept: f64,
    pub slope: f64,
    pub power: f64,
}

impl Calibration {
    /// (m/z)^power. The power holds for a whole period, so this is worth keeping.
    pub fn root(&self, mz: f64) -> f64 {
        mz.powf(self.power)
    }

    #[inline]
    pub fn position_of_root(&self, root: f64) -> f64 {
        self.intercept + self.slope * root
    }

    pub fn position(&self, mz: f64) -> f64 {
        self.position_of_root(self.root(mz))
    }

    pub fn mz(&self, position: f64) -> f64 {
        ((position - self.intercept).max(0.0) / self.slope).powf(1.0 / self.power)
    }

    pub fn samples_per_mz(&self, mz: f64) -> f64 {
        self.slope * self.power * self.root(mz) / mz
    }

    /// The change of m/z, in ppm, that moves a peak by one sample.
    pub fn ppm_per_sample(&self, root: f64) -> f64 {
        1e6 / (self.slope * self.power * root)
    }
}

/// An ion that runs are calibrated on.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Calibrant {
    /// Its index among the reference ions.
    pub ion: usize,
    pub mz: f64,
    /// The m/z of the ions that must be fitted beside it.
    pub neighbours: Vec<f64>,
    /// The part of its position's error that more signal would not remove, in widths.
    pub position_doubt: f64,
    /// The same for ln(width).
    pub width_doubt: f64,
    /// The ln(width over the law's) that it showed in the average from which the law was learnt.
    pub width_offset: f64,
}
