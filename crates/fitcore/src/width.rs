//! Peak width against m/z: ln(full width at half maximum, in samples) is a stiff spline of ln(m/z).
//! That covers widths that are linear in flight time, that add in quadrature, or that follow a power.

use crate::algebra::spline::Knots;
use serde::{Deserialize, Serialize};

pub const KNOTS: Knots = Knots { first: 0.0, spacing: 0.6, coefficients: 16 };

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct WidthLaw(pub Vec<f64>);

impl WidthLaw {
    /// width = `width_at_1` · (m/z)^`power`
    pub fn power_law(width_at_1: f64, power: f64) -> Self {
        Self((0..KNOTS.coefficients).map(|i| width_at_1.ln() + power * KNOTS.centre(i)).collect())
    }

    pub fn samples(&self, mz: f64) -> f64 {
        KNOTS.evaluate(&self.0, mz.ln()).exp()
    }

    pub fn scale(&mut self, factor: f64) {
        self.0.iter_mut().for_each(|coefficient| *coefficient += factor.ln());
    }
}
