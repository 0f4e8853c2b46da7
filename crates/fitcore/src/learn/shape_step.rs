//! One Gauss–Newton step of the custom shape, on the strong masses of all averages at once.
//!
//! Each mass's areas, shift, stretch and baseline are eliminated from the normal equations
//! (variable projection, Golub and Pereyra 1973). So a weak ion on a giant's flank is told from a
//! tail by what the other giants show at the same distance.

use super::study::{Average, Knowledge, MassFit};
use crate::algebra::cholesky::Cholesky;
use crate::algebra::robust::cauchy_weight;
use crate::algebra::spline::penalise;
use crate::algebra::vector::add_scaled;
use crate::nonlinear::{Freedom, NonlinearFit, Peak};
use crate::shape::{KNOTS, PeakShape, REACH, ShapeForm, unwarp, warp};
use std::f64::consts::LN_2;

const SIZE: usize = KNOTS.coefficients;
/// How many masses of the first average, and of each other one, the shape is fitted to.
const MOST_MASSES: (usize, usize) = (30, 10);
/// The expected third difference of ln(intensity) from knot to knot, on the flanks and elsewhere.
/// A stiff top keeps noise from moving the maximum, to which the calibration refers.
const ROUGHNESS: (f64, f64) = (0.15, 0.012);
/// No coefficient changes by more than this in one step.
const LONGEST_STEP: f64 = 1.2;
/// Where the data allow, tails are drawn down to this share of the maximum.
const FLOOR: f64 = 2e-8;

/// Shoulders and echoes lie within this many widths.
const FAR_TAIL: f64 = 5.0;

/// A Gaussian with tails that are too high, since a step can lower a tail more surely than raise one.
pub fn first_guess() -> ShapeForm {
    let intensity = |x: f64| (-4.0 * LN_2 * x * x).exp() + 0.05 / (1.0 + x * x).powi(2);
    let coefficients = (0..SIZE).map(|knot| intensity(unwarp(KNOTS.centre(knot))).ln()).collect();
    ShapeForm::Custom { coefficients, origin: 0.0, scale: 1.0 }
}

struct Equations {
    normal: Vec<f64>,
    right: Vec<f64>,
}

pub fn improve(known: &mut Knowledge, averages: &[Average]) {
    let ShapeForm::Custom { coefficients, origin, scale } = known.instrument.shape.clone() else { return };
    let mut equations = Equations { normal: vec![0.0; SIZE * SIZE], right: vec![0.0; SIZE] };
    let mut fit = NonlinearFit::default();
    // asinh is slow, and this is the inner loop.
    let warped: Vec<f64> = (0..=(128.0 * REACH) as usize + 1)
        .map(|step| warp(origin + scale * (step as f64 / 64.0 - REACH)))
        .collect();
    for (index, average) in averages.iter().enumerate() {
        for mass in average.fits.iter().take(if index == 0 { MOST_MASSES.0 } else { MOST_MASSES.1 }) {
            add_mass(known, average, mass, &warped, &mut fit, &mut equations);
        }
    }
    let mut prior = vec![0.0; SIZE * SIZE];
    for first in 0..SIZE - 3 {
        let x = unwarp(KNOTS.centre(first + 1) + 0.5 * KNOTS.spacing);
        let on_flank = (x * x).min(1.0) / (1.0 + (x / 4.0).powi(2));
        let roughness = ROUGHNESS.1 + (ROUGHNESS.0 - ROUGHNESS.1) * on_flank;
        penalise(&mut prior, SIZE, first, &[-1.0, 3.0, -3.0, 1.0], roughness);
        penalise(&mut prior, SIZE, first, &[1.0, -2.0, 1.0], 1.0);
    }
    let top = coefficients.iter().copied().fold(f64::MIN, f64::max);
    for row in 0..SIZE {
        for column in 0..SIZE {
            equations.normal[row * SIZE + column] += prior[row * SIZE + column];
            equations.right[row] -= prior[row * SIZE + column] * coefficients[column];
        }
        let far = unwarp(KNOTS.centre(row)).abs() > 2.0;
        let pull = if far { 0.003 } else { 0.0 };
        // The second term damps the step, and settles the shape's overall size, which the areas absorb.
        equations.normal[row * SIZE + row] += pull + if far { 0.01 } else { 0.3 };
        equations.right[row] += pull * (top + FLOOR.ln() - coefficients[row]);
    }
    let mut cholesky = Cholesky::default();
    if !cholesky.decompose(&equations.normal, SIZE) {
        return;
    }
    cholesky.solve(&mut equations.right);
    if equations.right.iter().all(|step| step.is_finite()) {
        let stepped = coefficients
            .iter()
            .zip(&equations.right)
            .map(|(value, step)| value + LONGEST_STEP * (step / LONGEST_STEP).tanh());
        known.instrument.shape =
            ShapeForm::Custom { coefficients: with_falling_tails(stepped.collect()), origin, scale };
        known.shape = PeakShape::new(&known.instrument.shape);
    }
}

/// Far from its top, no peak falls much more slowly than a Lorentzian's x⁻². What does is baseline.
fn with_falling_tails(mut coefficients: Vec<f64>) -> Vec<f64> {
    let x = |knot: usize| unwarp(KNOTS.centre(knot)).abs();
    let outwards =
        (SIZE / 2..SIZE).map(|knot| (knot - 1, knot)).chain((0..SIZE / 2).rev().map(|knot| (knot + 1, knot)));
    for (inner, outer) in outwards.filter(|&(inner, _)| x(inner) > FAR_TAIL) {
        coefficients[outer] = coefficients[outer].min(coefficients[inner] - 1.7 * (x(outer) / x(inner)).ln());
    }
    coefficients
}

fn add_mass(
    known: &Knowledge,
    average: &Average,
    mass: &MassFit,
    warped: &[f64],
    fit: &mut NonlinearFit,
    equations: &mut Equations,
) {
    let (ion, (centre, width)) = (mass.ions[0], mass.placed());
    let reach = (REACH * width).min(0.5 * average.calibration.samples_per_mz(known.ions[ion].mz));
    let mut range = average.spectrum.clip(
        ((centre - reach) as usize).min(mass.range.start)..((centre + reach) as usize).max(mass.range.end),
    );
    range.end -= range.len() % 4;
    if range.is_empty() {
        return;
    }
    let (mut residual, background) = known.read(average, &range, &mass.ions);
    // Peaks are counted from where the improved laws put them, since that is what the priors pull to.
    let place = |&ion: &usize| average.calibration.position_of_root(known.roots[ion]) - range.start as f64;
    let law_width = known.widths[ion] * average.width_factor;
    let peaks: Vec<Peak> = mass
        .ions
        .iter()
        .zip(&mass.peaks)
        .map(|(ion, peak)| Peak { centre: place(ion), width: law_width, ..*peak })
        .collect();
    let doubt = super::laws::doubt(known, mass);
    let stray = |value: f64, sigma: f64| Freedom { value, ..Freedom::within(sigma.hypot(0.3 * value)) };
    let freedoms = [
        stray((centre - range.start as f64 - peaks[0].centre) / law_width, known.scatter.0.hypot(doubt.0)),
        stray((width / law_width).ln(), known.scatter.1.hypot(doubt.1)),
        Freedom::within(1.0),
    ];
    fit.linearise(&known.shape, range.len(), &peaks, &freedoms);
    let (system, locals) = (&mut fit.system, peaks.len() + 3);
    let (level, level_variance) = average.baseline.at(centre);
    system.column_mut(locals - 1).fill((level_variance + (0.1 * level).powi(2)).sqrt());

    let mut model = vec![0.0; range.len()];
    peaks
        .iter()
        .enumerate()
        .for_each(|(index, peak)| add_scaled(&mut model, peak.area, system.column(index)));
    let height = mass.peaks[0].area * known.shape.height / width;
    let noise = known.noise_under(average, height);
    let mut weights = Vec::with_capacity(range.len());
    for ((residual, &model), &background) in residual.iter_mut().zip(&model).zip(&background) {
        *residual -= model;
        // Tails are less alike from peak to peak than tops are.
        let doubt = (4.0 * noise.misfit * (model + residual.abs()).min(0.01 * height)).powi(2);
        let precision = 1.0 / (noise.variance(background, model) + doubt);
        weights.push(precision * cauchy_weight(*residual * *residual * precision / 4.0));
    }
    system.accumulate(&weights, &residual);
    for (right, freedom) in system.right[peaks.len()..].iter_mut().zip(&freedoms) {
        *right -= freedom.value * freedom.prior_sigma.powi(-2);
    }
    if !system.solve() {
        return;
    }
    system.invert();

    let mut coupling = vec![0.0; locals * SIZE];
    let mut row = [0.0; SIZE];
    let placed: Vec<(f64, f64)> = peaks.iter().map(|peak| peak.placed(&freedoms)).collect();
    for sample in 0..range.len() {
        let (mut low, mut high) = (SIZE, 0);
        for (index, (peak, (centre, width))) in peaks.iter().zip(&placed).enumerate() {
            let (value, at) =
                (peak.area * system.column(index)[sample], ((sample as f64 - centre) / width + REACH) * 64.0);
            if value > 1e-4 * model[sample] && value > 0.0 {
                let step = (at as usize).min(warped.len() - 2);
                let (first, basis) =
                    KNOTS.basis(warped[step] + (at - step as f64) * (warped[step + 1] - warped[step]));
                (0..4).for_each(|knot| row[first + knot] += value * basis[knot]);
                (low, high) = (low.min(first), high.max(first + 4));
            }
        }
        for i in low..high {
            let weighted = weights[sample] * row[i];
            equations.right[i] += weighted * residual[sample];
            (low..=i).for_each(|j| equations.normal[i * SIZE + j] += weighted * row[j]);
            (0..locals)
                .for_each(|local| coupling[local * SIZE + i] += weighted * system.column(local)[sample]);
        }
        row[low.min(high)..high].fill(0.0);
    }
    for a in 0..locals {
        let through: Vec<f64> = (0..SIZE)
            .map(|j| (0..locals).map(|b| system.inverse[a * locals + b] * coupling[b * SIZE + j]).sum())
            .collect();
        for i in 0..SIZE {
            let own = coupling[a * SIZE + i];
            equations.right[i] -= own * system.solution[a];
            equations.normal[i * SIZE..][..=i]
                .iter_mut()
                .zip(&through)
                .for_each(|(cell, through)| *cell -= own * through);
        }
    }
}

/// Moves the shape's maximum to 0 and its width to 1, and the laws with them.
pub fn normalise(known: &mut Knowledge, averages: &mut [Average]) {
    let ShapeForm::Custom { origin, scale, .. } = &mut known.instrument.shape else { return };
    let (maximum, width) = known.shape.maximum_and_width();
    (*origin, *scale) = (*origin + *scale * maximum, *scale * width);
    known.shape = PeakShape::new(&known.instrument.shape);
    let (low, high) = (18.0, 100.0);
    let (law, calibration) = (&known.instrument.width, known.instrument.calibration);
    let per_root = (law.samples(high) - law.samples(low)) / (calibration.root(high) - calibration.root(low));
    for average in averages {
        let shift = maximum * average.width_factor;
        average.calibration.slope += shift * per_root;
        average.calibration.intercept += shift * (law.samples(low) - per_root * calibration.root(low));
    }
    known.instrument.width.scale(width);
    known.place_ions();
}
