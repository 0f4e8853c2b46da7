//! The peak shape: intensity against x, the distance from the peak's maximum in full widths at
//! half maximum (DeCarlo et al. 2006). It has unit area, and is tabulated for speed.
//!
//! A custom shape is a cubic spline of ln(intensity) over asinh(x / 1.2), which puts knots close
//! together on the peak and far apart on its tails.

use crate::algebra::spline::Knots;
use serde::{Deserialize, Serialize};
use std::f64::consts::{LN_2, PI};

/// No peak reaches further than this many widths.
pub const REACH: f64 = 30.0;
const STEPS_PER_WIDTH: f64 = 128.0;
/// Tails end where they fall below this share of the maximum.
const FAINTEST: f64 = 2e-7;
const WARP: f64 = 1.2;
pub const KNOTS: Knots = Knots { first: -3.95, spacing: 0.1, coefficients: 82 };

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum ShapeForm {
    Gaussian,
    Lorentzian,
    /// The spline is read at `origin + scale * x`.
    Custom {
        coefficients: Vec<f64>,
        origin: f64,
        scale: f64,
    },
}

pub fn warp(x: f64) -> f64 {
    (x / WARP).asinh()
}

pub fn unwarp(u: f64) -> f64 {
    WARP * u.sinh()
}

impl ShapeForm {
    fn intensity(&self, x: f64) -> f64 {
        match self {
            Self::Gaussian => (-4.0 * LN_2 * x * x).exp(),
            Self::Lorentzian => 1.0 / (1.0 + 4.0 * x * x),
            Self::Custom { coefficients, origin, scale } => {
                KNOTS.evaluate(coefficients, warp(origin + scale * x)).exp()
            }
        }
    }
}

#[derive(Clone)]
pub struct PeakShape {
    first: f64,
    values: Vec<f64>,
    cumulative: Vec<f64>,
    /// The value at the maximum.
    pub height: f64,
    /// How many widths a fit looks to the left and right of a peak.
    pub core: (f64, f64),
}

impl PeakShape {
    pub fn new(form: &ShapeForm) -> Self {
        let steps = (REACH * STEPS_PER_WIDTH) as usize;
        let whole: Vec<f64> =
            (0..=2 * steps).map(|i| form.intensity(i as f64 / STEPS_PER_WIDTH - REACH)).collect();
        let top = whole.iter().copied().fold(0.0, f64::max);
        let start = whole[..steps].iter().rposition(|&value| value < FAINTEST * top).unwrap_or(0);
        let end =
            whole[steps..].iter().position(|&value| value < FAINTEST * top).map_or(2 * steps, |i| steps + i);
        let mut values = whole[start..=end].to_vec();
        let area = match form {
            ShapeForm::Lorentzian => PI / 2.0,
            _ => values.iter().sum::<f64>() / STEPS_PER_WIDTH,
        };
        values.iter_mut().for_each(|value| *value /= area);
        let mut cumulative = vec![0.0];
        for pair in values.windows(2) {
            cumulative.push(cumulative[cumulative.len() - 1] + 0.5 * (pair[0] + pair[1]) / STEPS_PER_WIDTH);
        }
        let first = start as f64 / STEPS_PER_WIDTH - REACH;
        let mut shape = Self { first, values, cumulative, height: top / area, core: (0.0, 0.0) };
        shape.core = (shape.extent(0.005).0.clamp(1.25, 2.0), shape.extent(0.01).1.clamp(1.25, 2.5));
        shape
    }

    #[inline]
    fn locate(&self, x: f64) -> Option<(usize, f64)> {
        let at = (x - self.first) * STEPS_PER_WIDTH;
        (at >= 0.0 && at < (self.values.len() - 1) as f64).then_some((at as usize, at - (at as usize) as f64))
    }

    #[inline]
    pub fn value(&self, x: f64) -> f64 {
        self.value_and_slope(x).0
    }

    #[inline]
    pub fn value_and_slope(&self, x: f64) -> (f64, f64) {
        let Some((index, part)) = self.locate(x) else { return (0.0, 0.0) };
        let rise = self.values[index + 1] - self.values[index];
        (self.values[index] + part * rise, rise * STEPS_PER_WIDTH)
    }

    /// The share of the area that lies below x.
    #[inline]
    pub fn area_below(&self, x: f64) -> f64 {
        match self.locate(x) {
            Some((index, part)) => {
                self.cumulative[index] + part * (self.cumulative[index + 1] - self.cumulative[index])
            }
            None if x < 0.0 => 0.0,
            None => self.cumulative[self.cumulative.len() - 1],
        }
    }

    /// The x below which a share of the area lies.
    pub fn quantile(&self, share: f64) -> f64 {
        self.first + self.cumulative.partition_point(|&area| area < share) as f64 / STEPS_PER_WIDTH
    }

    /// How far to the left and right of 0 the shape last exceeds a share of its maximum.
    pub fn extent(&self, share: f64) -> (f64, f64) {
        let above = |value: &f64| *value > share * self.height;
        let x = |index: Option<usize>| index.map_or(0.0, |index| self.first + index as f64 / STEPS_PER_WIDTH);
        (-x(self.values.iter().position(above)), x(self.values.iter().rposition(above)))
    }

    /// How far to the left and right of 0 the shape is tabulated.
    pub fn support(&self) -> (f64, f64) {
        (-self.first, self.first + (self.values.len() - 1) as f64 / STEPS_PER_WIDTH)
    }

    /// The highest value from x = `from` to `to`.
    pub fn highest(&self, from: f64, to: f64) -> f64 {
        let steps = ((to - from) * 4.0).ceil().max(1.0) as usize;
        (0..=steps)
            .map(|step| self.value(from + (to - from) * step as f64 / steps as f64))
            .fold(0.0, f64::max)
    }

    /// Where the maximum is, and the full width at half of it: (0, 1) for a normalised shape.
    pub fn maximum_and_width(&self) -> (f64, f64) {
        let values = &self.values;
        let top = (1..values.len() - 1).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(1);
        let curvature = values[top - 1] - 2.0 * values[top] + values[top + 1];
        let maximum = top as f64 + 0.5 * (values[top - 1] - values[top + 1]) / curvature;
        let half = 0.5 * values[top];
        let crossing = |i: usize| i as f64 + (half - values[i]) / (values[i + 1] - values[i]);
        let left = values[..top].iter().rposition(|&value| value < half).map_or(0.0, crossing);
        let right = values[top..].iter().position(|&value| value < half);
        let right = right.map_or(values.len() as f64, |i| crossing(top + i - 1));
        (self.first + maximum / STEPS_PER_WIDTH, (right - left) / STEPS_PER_WIDTH)
    }

    /// Adds a peak to `samples`, whose first element is sample 0.
    pub fn add_peak(&self, samples: &mut [f64], centre: f64, width: f64, area: f64) {
        let (left, right) = self.support();
        let end = ((centre + right * width + 1.0) as usize).min(samples.len());
        let (step, height) = (1.0 / width, area / width);
        for index in (centre - left * width) as usize..end {
            samples[index] += height * self.value((index as f64 - centre) * step);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_analytic_shapes_have_their_textbook_heights() {
        let (gaussian, lorentzian) =
            (PeakShape::new(&ShapeForm::Gaussian), PeakShape::new(&ShapeForm::Lorentzian));
        assert!((gaussian.value(0.0) - 2.0 * (LN_2 / PI).sqrt()).abs() < 1e-6);
        assert!((lorentzian.value(0.0) - 2.0 / PI).abs() < 1e-9);
        assert!((lorentzian.area_below(0.5) - lorentzian.area_below(-0.5) - 0.5).abs() < 1e-4);
        let (maximum, width) = gaussian.maximum_and_width();
        assert!(maximum.abs() < 1e-6 && (width - 1.0).abs() < 1e-4);
    }
}
