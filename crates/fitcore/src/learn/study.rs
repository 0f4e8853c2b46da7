//! The rounds of learning: fit each mass of each average, then improve the laws and the shape.

use super::selection::select_ions;
use super::{Failure, LearnSettings, ShapeKind, calibrants, laws, shape_step};
use crate::algebra::robust::{MEDIAN_CHI_SQUARE, median};
use crate::baseline::Baseline;
use crate::calibration::Calibration;
use crate::instrument::Instrument;
use crate::ions::Ion;
use crate::noise::Noise;
use crate::nonlinear::{Freedom, NonlinearFit, Peak};
use crate::shape::PeakShape;
use crate::spectrum::Spectrum;
use crate::umr::stick_windows;
use std::ops::Range;

/// A mass is studied if its area is this many times its noise.
const LEAST_SIGNIFICANCE: f64 = 12.0;
/// An average can show a weak ion on a giant's flank only if the shape is trusted more than in a run.
const FINEST_MISFIT: f64 = 0.0003;
/// How many masses are studied in the first average, and in each of the others.
const MOST_MASSES: (usize, usize) = (120, 14);

/// The fit of one nominal mass of one average.
pub struct MassFit {
    pub range: Range<usize>,
    /// The reference ions that were found, and their peaks. The tallest is first.
    pub ions: Vec<usize>,
    pub peaks: Vec<Peak>,
    /// The shift and stretch of all of them.
    pub freedoms: [Freedom; 2],
    /// The tallest ion's share of the signal at its own centre.
    pub purity: f64,
    /// (residual² − counting variance) / (model · height) in the samples near the top.
    excess: Vec<f64>,
}

impl MassFit {
    /// The fitted centre and width of the tallest ion.
    pub fn placed(&self) -> (f64, f64) {
        let (centre, width) = self.peaks[0].placed(&self.freedoms);
        (self.range.start as f64 + centre, width)
    }
}

pub struct Average {
    pub spectrum: Spectrum,
    pub calibration: Calibration,
    pub width_factor: f64,
    pub baseline: Baseline,
    /// Strongest first.
    pub fits: Vec<MassFit>,
    /// The area of each reference ion that is not tied.
    areas: Vec<f64>,
}

impl Average {
    pub fn new(spectrum: Spectrum, calibration: Calibration, width_factor: f64) -> Self {
        Self {
            spectrum,
            calibration,
            width_factor,
            baseline: Baseline::default(),
            fits: Vec::new(),
            areas: Vec::new(),
        }
    }
}

/// The instrument as it is known so far, with the reference ions placed on it.
pub struct Knowledge<'a> {
    pub instrument: Instrument,
    pub shape: PeakShape,
    pub ions: &'a [Ion],
    pub roots: Vec<f64>,
    pub widths: Vec<f64>,
    /// How far peaks stray from the calibration, in widths, and from the law of ln(width).
    pub scatter: (f64, f64),
}

impl Knowledge<'_> {
    pub fn place_ions(&mut self) {
        self.roots = self.ions.iter().map(|ion| self.instrument.calibration.root(ion.mz)).collect();
        self.widths = self.ions.iter().map(|ion| self.instrument.width.samples(ion.mz)).collect();
    }

    pub fn noise(&self, average: &Average) -> Noise {
        Noise { misfit: FINEST_MISFIT, ..self.instrument.noise.for_weights(average.spectrum.exposure) }
    }

    /// The noise under a peak of some height, with the shape's present misfit. That counts like
    /// fewer ions, so it is relatively larger on the tails than at the top.
    pub fn noise_under(&self, average: &Average, height: f64) -> Noise {
        let noise = self.noise(average);
        Noise { quantum: noise.quantum + self.instrument.noise.misfit.powi(2) * height, ..noise }
    }

    /// The samples less their background, and that background: the baseline and every peak but
    /// those of the ions in `own`.
    pub fn read(&self, average: &Average, range: &Range<usize>, own: &[usize]) -> (Vec<f64>, Vec<f64>) {
        let (mut signal, mut background) = (Vec::new(), Vec::new());
        average.spectrum.read(range, &mut signal);
        average.baseline.read(range, &mut background);
        let quiet = self.noise(average).variance(background[0], 0.0).sqrt();
        let near = |position: f64| {
            self.roots.partition_point(|&root| average.calibration.position_of_root(root) < position)
        };
        let ((left, right), width) = (self.shape.support(), self.widths[own[0]] * average.width_factor);
        for index in near(range.start as f64 - right * width)..near(range.end as f64 + left * width) {
            let (source, ratio) = self.ions[index].source(index);
            let area = average.areas[source] * ratio;
            if area > 0.03 * quiet * width && !own.contains(&index) {
                let centre = average.calibration.position_of_root(self.roots[index]) - range.start as f64;
                self.shape.add_peak(&mut background, centre, self.widths[index] * average.width_factor, area);
            }
        }
        signal.iter_mut().zip(&background).for_each(|(signal, background)| *signal -= background);
        (signal, background)
    }
}

pub struct Study<'a> {
    known: Knowledge<'a>,
    averages: Vec<Average>,
    /// The reference ions that are not tied, by nominal mass.
    masses: Vec<Vec<usize>>,
    settings: &'a LearnSettings,
    fit: NonlinearFit,
}

impl<'a> Study<'a> {
    pub fn new(
        instrument: Instrument,
        mut averages: Vec<Average>,
        ions: &'a [Ion],
        settings: &'a LearnSettings,
    ) -> Self {
        let mut masses: Vec<Vec<usize>> = Vec::new();
        for index in (0..ions.len()).filter(|&index| ions[index].tie.is_none()) {
            match masses.last_mut() {
                Some(mass)
                    if ions[index].mz - ions[mass[mass.len() - 1]].mz < 0.25
                        && ions[index].mz - ions[mass[0]].mz < 0.6 =>
                {
                    mass.push(index)
                }
                _ => masses.push(vec![index]),
            }
        }
        averages.iter_mut().for_each(|average| average.areas = vec![0.0; ions.len()]);
        let doubt = instrument.noise.misfit.clamp(0.02, 0.1);
        let shape = PeakShape::new(&instrument.shape);
        let mut known = Knowledge {
            instrument,
            shape,
            ions,
            roots: Vec::new(),
            widths: Vec::new(),
            scatter: (doubt, doubt),
        };
        known.place_ions();
        Self { known, averages, masses, settings, fit: NonlinearFit::default() }
    }

    pub fn conclude(mut self, rounds: usize) -> Result<Instrument, Failure> {
        let custom = self.settings.shape == ShapeKind::Custom;
        for _ in 0..if custom { rounds } else { rounds / 2 } {
            self.fit_masses()?;
            if custom {
                shape_step::improve(&mut self.known, &self.averages);
            }
        }
        shape_step::normalise(&mut self.known, &mut self.averages);
        self.fit_masses()?;
        self.known.instrument.calibration = self.averages[0].calibration;
        calibrants::choose(self.known, &self.averages[0])
    }

    fn fit_masses(&mut self) -> Result<(), Failure> {
        let (instrument, settings) = (&self.known.instrument, self.settings);
        let windows = stick_windows(
            instrument.samples,
            &instrument.calibration,
            &instrument.width,
            &self.known.shape,
            &settings.sticks,
        );
        for (index, average) in self.averages.iter_mut().enumerate() {
            let noise = self.known.noise(average);
            average.baseline.estimate(
                &average.spectrum,
                &average.calibration,
                &windows,
                &self.known.shape,
                &noise,
                &settings.baseline,
            );
            let mut strong: Vec<_> = self
                .masses
                .iter()
                .filter_map(|mass| significant_window(&self.known, average, mass))
                .collect();
            strong.sort_by(|a, b| b.0.total_cmp(&a.0));
            strong.truncate(if index == 0 { MOST_MASSES.0 } else { MOST_MASSES.1 });
            // In order of mass, so that parents come before their isotopologues.
            strong.sort_by_key(|(_, range, _)| range.start);
            average.fits.clear();
            for (_, range, mass) in strong {
                let fit = fit_mass(&self.known, average, mass, range, &mut self.fit);
                mass.iter().for_each(|&ion| average.areas[ion] = 0.0);
                if let Some(fit) = fit {
                    fit.ions.iter().zip(&fit.peaks).for_each(|(&ion, peak)| average.areas[ion] = peak.area);
                    average.fits.push(fit);
                }
            }
            average.fits.sort_by(|a, b| b.peaks[0].area.total_cmp(&a.peaks[0].area));
        }
        if self.averages[0].fits.len() < 2 {
            return Err(Failure::Unidentified);
        }
        let strongest = self.averages.iter().flat_map(|average| average.fits.iter().take(6));
        let misfit = median(&mut strongest.flat_map(|fit| fit.excess.iter().copied()).collect::<Vec<_>>())
            .max(0.0)
            .sqrt();
        let noise = &mut self.known.instrument.noise;
        // Trust in the shape grows slowly, so that no absent ion is called in to stand for a tail.
        noise.misfit = misfit.max(0.4 * noise.misfit);
        laws::improve(&mut self.known, &mut self.averages, self.settings.power.is_none());
        Ok(())
    }
}

fn significant_window<'m>(
    known: &Knowledge,
    average: &Average,
    mass: &'m [usize],
) -> Option<(f64, Range<usize>, &'m [usize])> {
    let width = known.widths[mass[0]] * average.width_factor;
    let position = |ion: usize| average.calibration.position_of_root(known.roots[ion]);
    let range = average.spectrum.window(
        position(mass[0]) - known.shape.core.0 * width,
        position(mass[mass.len() - 1]) + known.shape.core.1 * width,
    )?;
    let samples = range.len() as f64;
    let mean = crate::algebra::vector::sum(&average.spectrum.samples[range.clone()]) / samples;
    let above = mean - average.baseline.at(range.start as f64 + 0.5 * samples).0;
    let significance = above * (samples / known.noise(average).variance(mean, 0.0)).sqrt();
    (significance > LEAST_SIGNIFICANCE).then_some((significance, range, mass))
}

fn fit_mass(
    known: &Knowledge,
    average: &Average,
    mass: &[usize],
    range: Range<usize>,
    fit: &mut NonlinearFit,
) -> Option<MassFit> {
    let (signal, background) = known.read(average, &range, mass);
    let noise = known.noise_under(average, signal.iter().copied().fold(0.0, f64::max));
    let peak = |&ion: &usize| {
        Peak::in_step(
            average.calibration.position_of_root(known.roots[ion]) - range.start as f64,
            known.widths[ion] * average.width_factor,
        )
    };
    let candidates: Vec<Peak> = mass.iter().map(peak).collect();
    let ions: Vec<&Ion> = mass.iter().map(|&ion| &known.ions[ion]).collect();
    let chosen = select_ions(known, &noise, (&signal, &background), &candidates, &ions, fit)?;
    let (ions, mut peaks): (Vec<usize>, Vec<Peak>) =
        chosen.iter().map(|&(index, area)| (mass[index], Peak { area, ..candidates[index] })).unzip();
    let mut freedoms = [Freedom::within(0.3); 2];
    let at_rest = fit.fit(&known.shape, &noise, (&signal, &background), &mut peaks, &mut freedoms);
    if !at_rest || peaks[0].area <= 0.0 || freedoms.iter().any(|freedom| freedom.value.abs() > 0.7) {
        return None;
    }
    let (centre, width) = peaks[0].placed(&freedoms);
    let (top, height) =
        ((centre.round() as usize).min(signal.len() - 1), peaks[0].area * known.shape.height / width);
    let own = peaks[0].area / width * known.shape.value((top as f64 - centre) / width);
    let purity = own / (fit.model[top] + background[top] - average.baseline.at((range.start + top) as f64).0);
    let counting = Noise { misfit: 0.0, ..known.noise(average) };
    let excess = (0..signal.len())
        .filter(|&i| fit.model[i] > 0.02 * height)
        .map(|i| {
            ((signal[i] - fit.model[i]).powi(2) / MEDIAN_CHI_SQUARE
                - counting.variance(background[i], fit.model[i]))
                / (fit.model[i] * height)
        })
        .collect();
    Some(MassFit { range, ions, peaks, freedoms, purity, excess })
}
