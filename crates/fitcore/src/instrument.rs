//! What is learnt once for a period of one ion-optics mode, and then holds for each of its runs.

use crate::calibration::{Calibrant, Calibration};
use crate::noise::MeasuredNoise;
use crate::shape::ShapeForm;
use crate::width::WidthLaw;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Instrument {
    pub samples: usize,
    /// Where each run's search starts. The power holds for all runs.
    pub calibration: Calibration,
    pub width: WidthLaw,
    pub shape: ShapeForm,
    pub noise: MeasuredNoise,
    pub calibrants: Vec<Calibrant>,
    /// The m/z and height of the tallest peaks, by which a spectrum that has drifted is recognised.
    pub pattern: Vec<(f64, f64)>,
}
