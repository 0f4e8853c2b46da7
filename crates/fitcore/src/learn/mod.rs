//! Learns a period's calibration power, peak width, peak shape, noise and calibrants from a sample of
//! its spectra.
//!
//! One spectrum gives a first instrument, with which the whole sample is calibrated. Spectra whose
//! calibrations agree are averaged, so none is ever resampled, and the instrument is refined on all
//! the averages at once. The reference ions only say what *may* be present: the data choose.

mod calibrants;
mod laws;
mod selection;
mod shape_step;
mod study;

use crate::algebra::robust::median;
use crate::baseline::BaselineSettings;
use crate::calibration::Calibration;
use crate::calibration::identify::{find_peaks, identify};
use crate::calibration::track::Tracker;
use crate::instrument::Instrument;
use crate::ions::Ion;
use crate::noise::MeasuredNoise;
use crate::shape::{PeakShape, ShapeForm};
use crate::spectrum::Spectrum;
use crate::umr::{StickSettings, stick_windows};
use crate::width::WidthLaw;
use serde::Deserialize;
use study::{Average, Study};

/// Spectra are averaged if no peak differs in position by more than this many widths.
const ALIGNED: f64 = 0.04;
const MOST_AVERAGES: (usize, usize) = (12, 4);

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub enum ShapeKind {
    Custom,
    Gaussian,
    Lorentzian,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct LearnSettings {
    pub shape: ShapeKind,
    /// The calibration's power, if it is not to be fitted.
    pub power: Option<f64>,
    pub search_ppm: f64,
    pub ion_variance: Option<f64>,
    pub baseline: BaselineSettings,
    pub sticks: StickSettings,
}

pub struct Sample {
    pub spectrum: Spectrum,
    pub closed: bool,
    pub logged: Option<Calibration>,
}

/// Why nothing could be learnt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    NoPeaks,
    Unidentified,
    NoCalibrants,
}

pub fn learn(samples: &[Sample], ions: &[Ion], settings: &LearnSettings) -> Result<Instrument, Failure> {
    let samples: Vec<&Sample> = samples.iter().filter(|sample| sample.spectrum.has_signal()).collect();
    let strength =
        |sample: &Sample| crate::algebra::vector::sum(&sample.spectrum.samples) * sample.spectrum.exposure;
    let mut ranked: Vec<(f64, &Sample)> = samples.iter().map(|&sample| (strength(sample), sample)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let strongest = ranked.first().ok_or(Failure::NoPeaks)?.1;
    let from = |seed: Spectrum, logged| {
        let first = first_instrument(seed, logged, &samples, ions, settings)?;
        refine(first, &samples, ions, settings)
    };
    // The strongest spectrum may be a freak, and in a weak sample only the mean shows any peaks.
    let typical = ranked[ranked.len() / 4].1;
    let mean = || Spectrum::mean(&samples.iter().map(|sample| &sample.spectrum).collect::<Vec<_>>());
    from(strongest.spectrum.clone(), strongest.logged)
        .or_else(|_| from(typical.spectrum.clone(), typical.logged))
        .or_else(|_| from(mean(), strongest.logged))
}

fn first_instrument(
    seed: Spectrum,
    logged: Option<Calibration>,
    samples: &[&Sample],
    ions: &[Ion],
    settings: &LearnSettings,
) -> Result<Instrument, Failure> {
    let peaks = find_peaks(&seed);
    if peaks.len() < 2 {
        return Err(Failure::NoPeaks);
    }
    let (calibration, width) =
        identify(&peaks, ions, logged, settings.search_ppm).ok_or(Failure::Unidentified)?;
    let calibration = settings.power.map_or(calibration, |power| with_power(&calibration, power));
    let shape = match settings.shape {
        ShapeKind::Custom => shape_step::first_guess(),
        ShapeKind::Gaussian => ShapeForm::Gaussian,
        ShapeKind::Lorentzian => ShapeForm::Lorentzian,
    };
    let spectra: Vec<_> = samples.iter().take(8).map(|sample| (&sample.spectrum, calibration)).collect();
    let noise = MeasuredNoise { misfit: 0.15, ..measure_noise(&spectra, &width, &shape, settings) };
    let guess = Instrument {
        samples: seed.samples.len(),
        calibration,
        width,
        shape,
        noise,
        calibrants: Vec::new(),
        pattern: Vec::new(),
    };
    Study::new(guess, vec![Average::new(seed, calibration, 1.0)], ions, settings).conclude(10)
}

/// The calibration of another power that agrees with this one at m/z 18 and 60.
fn with_power(calibration: &Calibration, power: f64) -> Calibration {
    let (low, high) = (18.0_f64, 60.0_f64);
    let slope =
        (calibration.position(high) - calibration.position(low)) / (high.powf(power) - low.powf(power));
    Calibration { intercept: calibration.position(low) - slope * low.powf(power), slope, power }
}

fn measure_noise(
    spectra: &[(&Spectrum, Calibration)],
    width: &WidthLaw,
    shape: &ShapeForm,
    settings: &LearnSettings,
) -> MeasuredNoise {
    let (first, calibration) = spectra[0];
    let windows =
        stick_windows(first.samples.len(), &calibration, width, &PeakShape::new(shape), &settings.sticks);
    let gaps = |calibration| {
        windows
            .windows(2)
            .map(|pair| pair[0].samples(calibration).end..pair[1].samples(calibration).start)
            .collect()
    };
    let spectra: Vec<_> =
        spectra.iter().map(|(spectrum, calibration)| (*spectrum, gaps(calibration))).collect();
    MeasuredNoise::measure(&spectra, settings.ion_variance.unwrap_or(0.0))
}

struct Placed<'a> {
    sample: &'a Sample,
    calibration: Calibration,
    width_factor: f64,
    /// How well it is placed, in widths.
    error: f64,
}

fn refine(
    mut first: Instrument,
    samples: &[&Sample],
    ions: &[Ion],
    settings: &LearnSettings,
) -> Result<Instrument, Failure> {
    let (shape, mut tracker) = (PeakShape::new(&first.shape), Tracker::new(&first, settings.search_ppm));
    let mz = first.calibrants[0].mz;
    let ppm_per_width =
        first.width.samples(mz) * first.calibration.ppm_per_sample(first.calibration.root(mz));
    let mut place = |sample: &'_ Sample| {
        tracker.calibrate(&sample.spectrum, &shape, &first.noise.for_weights(sample.spectrum.exposure))
    };
    let placed: Vec<Placed> = samples
        .iter()
        .filter_map(|&sample| place(sample).map(|found| (sample, found)))
        .map(|(sample, found)| Placed {
            sample,
            calibration: found.calibration,
            width_factor: found.width_factor,
            error: found.error_ppm / ppm_per_width,
        })
        .filter(|placed| placed.error < 0.2)
        .collect();
    if placed.is_empty() {
        return Ok(first);
    }
    let spectra: Vec<_> =
        placed.iter().take(32).map(|placed| (&placed.sample.spectrum, placed.calibration)).collect();
    first.noise = MeasuredNoise {
        misfit: first.noise.misfit,
        ..measure_noise(&spectra, &first.width, &first.shape, settings)
    };
    let of_kind = |closed: bool| placed.iter().filter(|placed| placed.sample.closed == closed).collect();
    let mut averages = average_aligned(of_kind(false), &first, MOST_AVERAGES.0);
    averages.extend(average_aligned(of_kind(true), &first, MOST_AVERAGES.1));
    Study::new(first, averages, ions, settings).conclude(5)
}

/// Averages the largest set of spectra that agree, then the largest of the rest, and so on.
fn average_aligned(mut rest: Vec<&Placed>, instrument: &Instrument, most: usize) -> Vec<Average> {
    let marks: Vec<(f64, f64)> = instrument
        .calibrants
        .iter()
        .take(6)
        .map(|ion| (instrument.calibration.root(ion.mz), instrument.width.samples(ion.mz)))
        .collect();
    let agree = |a: &Placed, b: &Placed| {
        let tolerance = 0.5 * ALIGNED + a.error.min(b.error);
        let near = |&(root, width): &(f64, f64)| {
            (a.calibration.position_of_root(root) - b.calibration.position_of_root(root)).abs()
                < tolerance * width
        };
        marks.iter().all(near) && (a.width_factor / b.width_factor - 1.0).abs() < tolerance
    };
    let mut averages = Vec::new();
    while averages.len() < most {
        let Some(&centre) = rest.iter().rev().max_by_key(|a| rest.iter().filter(|b| agree(a, b)).count())
        else {
            break;
        };
        let together: Vec<&Placed>;
        (together, rest) = rest.iter().partition(|other| agree(centre, other));
        let spectrum =
            Spectrum::mean(&together.iter().map(|placed| &placed.sample.spectrum).collect::<Vec<_>>());
        let width_factor = median(&mut together.iter().map(|placed| placed.width_factor).collect::<Vec<_>>());
        averages.push(Average::new(spectrum, centre.calibration, width_factor));
    }
    averages
}
