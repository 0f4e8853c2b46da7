//! The calibration of each average, their common power, and the law of width, each by a robust
//! regression on the fitted masses.

use super::study::{Average, Knowledge, MassFit};
use crate::algebra::robust::Regression;
use crate::algebra::spline::penalise;
use crate::width::{KNOTS, WidthLaw};

/// What no signal can improve on, for a landmark and for an ion that may hide others: the position
/// in widths, and ln(width).
const DOUBT: [(f64, f64); 2] = [(0.0005, 0.0005), (0.005, 0.01)];
/// The power leaves ½, the value of theory, only if the data put it this many errors away.
const POWER_SIGNIFICANCE: f64 = 3.0;

pub fn doubt(known: &Knowledge, fit: &MassFit) -> (f64, f64) {
    let (position, width) = DOUBT[usize::from(!known.ions[fit.ions[0]].landmark)];
    let crowding = 0.03 * (1.0 - fit.purity).clamp(0.0, 1.0);
    (position + crowding, width + crowding)
}

pub fn improve(known: &mut Knowledge, averages: &mut [Average], fit_power: bool) {
    let mut regression = Regression::default();
    if fit_power {
        let power = best_power(known, &averages[0], &mut regression);
        known.instrument.calibration = super::with_power(&known.instrument.calibration, power);
        averages
            .iter_mut()
            .for_each(|average| average.calibration = super::with_power(&average.calibration, power));
        known.place_ions();
    }
    for (index, average) in averages.iter_mut().enumerate() {
        if regress_positions(known, average, 2, &mut regression) {
            average.calibration.intercept += regression.coefficients[0];
            average.calibration.slope += regression.coefficients[1];
            if index == 0 {
                known.scatter.0 = regression.scatter.max(0.4 * known.scatter.0).max(0.002);
            }
        }
    }
    improve_widths(known, averages, &mut regression);
    known.place_ions();
}

/// Regresses the shifts, in widths, on changes of intercept, slope and, with 3 unknowns, power.
fn regress_positions(
    known: &Knowledge,
    average: &Average,
    unknowns: usize,
    regression: &mut Regression,
) -> bool {
    regression.reset(unknowns);
    for fit in &average.fits {
        let (ion, (centre, width)) = (fit.ions[0], fit.placed());
        let root = known.roots[ion];
        let row =
            [1.0, root, average.calibration.slope * root * known.ions[ion].mz.ln()].map(|term| term / width);
        let shift = (centre - average.calibration.position_of_root(root)) / width;
        regression.push(&row[..unknowns], shift, fit.freedoms[0].variance + doubt(known, fit).0.powi(2));
    }
    average.fits.len() >= unknowns && regression.fit(0.1)
}

fn best_power(known: &Knowledge, average: &Average, regression: &mut Regression) -> f64 {
    let present = average.calibration.power;
    if average.fits.len() < 6 || !regress_positions(known, average, 3, regression) {
        return present;
    }
    let power = present + regression.coefficients[2].clamp(-0.002, 0.002);
    if (power - 0.5).abs() > POWER_SIGNIFICANCE * regression.covariance[8].sqrt() { power } else { 0.5 }
}

/// The unknowns are the spline's departure from a usual power law, then each further average's factor.
fn improve_widths(known: &mut Knowledge, averages: &mut [Average], regression: &mut Regression) {
    let spline = KNOTS.coefficients;
    let size = spline + averages.len() - 1;
    let usual = WidthLaw::power_law(1.0, 0.35);
    regression.reset(size);
    for (stencil, sigma) in
        [(&[-1.0, 1.0][..], 0.5), (&[1.0, -2.0, 1.0], 0.04), (&[-1.0, 3.0, -3.0, 1.0], 0.005)]
    {
        (0..=spline - stencil.len())
            .for_each(|first| penalise(&mut regression.prior, size, first, stencil, sigma));
    }
    (spline..size).for_each(|factor| penalise(&mut regression.prior, size, factor, &[1.0], 0.2));
    for (index, average) in averages.iter().enumerate() {
        for fit in &average.fits {
            let mz = known.ions[fit.ions[0]].mz;
            let (first, basis) = KNOTS.basis(mz.ln());
            let mut row = vec![0.0; size];
            row[first..first + 4].copy_from_slice(&basis);
            if index > 0 {
                row[spline + index - 1] = 1.0;
            }
            regression.push(
                &row,
                (fit.placed().1 / usual.samples(mz)).ln(),
                fit.freedoms[1].variance + doubt(known, fit).1.powi(2),
            );
        }
    }
    if regression.fit(0.1) {
        known.instrument.width =
            WidthLaw(usual.0.iter().zip(&regression.coefficients).map(|(a, b)| a + b).collect());
        for (index, average) in averages.iter_mut().enumerate() {
            average.width_factor =
                if index == 0 { 1.0 } else { regression.coefficients[spline + index - 1].exp() };
        }
        known.scatter.1 = regression.scatter.max(0.4 * known.scatter.1).max(0.002);
    }
}
