//! The steps that each spectrum of a period goes through: calibration, baseline, sticks and ions.

use crate::bands::Bands;
use crate::baseline::{Baseline, BaselineSettings};
use crate::calibration::Calibration;
use crate::calibration::track::{RunCalibration, Tracker};
use crate::hr::fit::{FitSettings, Fitted, Fitter, SampleVariances, Subject};
use crate::hr::plan::Plan;
use crate::hr::revision::Revision;
use crate::instrument::Instrument;
use crate::ions::Ion;
use crate::noise::Noise;
use crate::shape::PeakShape;
use crate::spectrum::Spectrum;
use crate::umr::{self, StickSettings, StickWindow};
use serde::Deserialize;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Settings {
    /// How far from the period's calibration a run's is looked for.
    pub search_ppm: f64,
    /// The variance per counted ion, if exposures are truly in ions.
    pub ion_variance: Option<f64>,
    pub baseline: BaselineSettings,
    pub sticks: StickSettings,
    pub fit: FitSettings,
}

/// A spectrum and what has been found out about it.
#[derive(Default)]
pub struct Prepared {
    pub spectrum: Spectrum,
    pub calibration: Calibration,
    pub width_factor: f64,
    pub baseline: Baseline,
}

pub struct Analyser {
    pub instrument: Instrument,
    pub shape: PeakShape,
    pub windows: Vec<StickWindow>,
    pub bands: Bands,
    pub fitter: Fitter,
    settings: Settings,
    tracker: Tracker,
}

impl Analyser {
    pub fn new(instrument: Instrument, ions: &[Ion], settings: Settings) -> Self {
        let shape = PeakShape::new(&instrument.shape);
        Self {
            windows: umr::stick_windows(
                instrument.samples,
                &instrument.calibration,
                &instrument.width,
                &shape,
                &settings.sticks,
            ),
            bands: Bands::new(&instrument, &shape),
            fitter: Fitter::new(Plan::new(ions, &instrument, &shape), settings.fit),
            tracker: Tracker::new(&instrument, settings.search_ppm),
            instrument,
            shape,
            settings,
        }
    }

    fn weight_noise(&self, spectrum: &Spectrum) -> Noise {
        self.instrument.noise.for_weights(spectrum.exposure)
    }

    fn error_noise(&self, spectrum: &Spectrum) -> Noise {
        self.instrument.noise.for_errors(spectrum.exposure, self.settings.ion_variance)
    }

    pub fn calibrate(&mut self, spectrum: &Spectrum) -> Option<RunCalibration> {
        let noise = self.weight_noise(spectrum);
        self.tracker.calibrate(spectrum, &self.shape, &noise)
    }

    /// Gives a spectrum its calibration, and finds its baseline.
    pub fn prepare(&self, prepared: &mut Prepared, intercept: f64, slope: f64, width_factor: f64) {
        prepared.calibration = Calibration { intercept, slope, ..self.instrument.calibration };
        prepared.width_factor = width_factor;
        let (spectrum, noise) = (&prepared.spectrum, self.weight_noise(&prepared.spectrum));
        prepared.baseline.estimate(
            spectrum,
            &prepared.calibration,
            &self.windows,
            &self.shape,
            &noise,
            &self.settings.baseline,
        );
    }

    /// Appends the unit-mass areas, then their variances.
    pub fn sticks(&self, prepared: &Prepared, sticks: &mut Vec<f64>) {
        let noise = self.error_noise(&prepared.spectrum);
        umr::integrate(
            &prepared.spectrum,
            &prepared.calibration,
            &self.windows,
            &prepared.baseline,
            &noise,
            sticks,
        );
    }

    fn subject<'a>(&self, prepared: &'a Prepared) -> Subject<'a> {
        Subject {
            spectrum: &prepared.spectrum,
            calibration: prepared.calibration,
            width_factor: prepared.width_factor,
            baseline: &prepared.baseline,
            weight_noise: self.weight_noise(&prepared.spectrum),
            error_noise: self.error_noise(&prepared.spectrum),
            known_variances: None,
        }
    }

    pub fn fit(&mut self, prepared: &Prepared) -> &Fitted {
        self.fitter.fit(&self.subject(prepared), &self.shape, None);
        &self.fitter.result
    }

    /// What must be fitted again to turn the results for `previous` ions into those for the present ones.
    pub fn revision(&self, previous: &[Ion]) -> Revision {
        Revision::new(Plan::new(previous, &self.instrument, &self.shape), &self.fitter.plan)
    }

    /// The sections of the bands that a revision needs, or None if it needs samples outside them.
    pub fn sections_for(&self, revision: &Revision) -> Option<Vec<usize>> {
        let (plan, calibration) = (&self.fitter.plan, &self.instrument.calibration);
        let section = |&index: &usize| {
            let cluster = &plan.clusters[index];
            self.bands
                .section_holding(plan.span(cluster, calibration, cluster.width, &self.shape), calibration)
        };
        let mut sections = revision.touched.iter().map(section).collect::<Option<Vec<_>>>()?;
        sections.dedup();
        Some(sections)
    }

    /// `earlier` holds the areas, misfits and freed peaks of the previous ions, one after another.
    pub fn revise(
        &mut self,
        prepared: &Prepared,
        revision: &Revision,
        earlier: &[f32],
        covariances: &[f64],
    ) -> &Fitted {
        self.fitter.clear();
        revision.carry_over(earlier, covariances, &self.fitter.plan, &mut self.fitter.result);
        self.fitter.fit_clusters(&revision.touched, &self.subject(prepared), &self.shape, None);
        &self.fitter.result
    }

    /// Fits open − `closed_factor` · closed. Both have been prepared with the open calibration, and
    /// each is fitted first to learn the noise of the difference.
    pub fn fit_difference(&mut self, open: &Prepared, closed: &Prepared, closed_factor: f64) -> &Fitted {
        let samples = open.spectrum.samples.len();
        let mut difference = vec![0.0; samples];
        let mut total = SampleVariances { for_weights: vec![0.0; samples], for_errors: vec![0.0; samples] };
        let mut baseline = Vec::new();
        for (prepared, factor) in [(open, 1.0), (closed, -closed_factor)] {
            let mut own =
                SampleVariances { for_weights: vec![f64::NAN; samples], for_errors: vec![f64::NAN; samples] };
            self.fitter.fit(&self.subject(prepared), &self.shape, Some(&mut own));
            prepared.baseline.read(&(0..samples), &mut baseline);
            for i in 0..samples {
                total.for_weights[i] += factor * factor * own.for_weights[i];
                total.for_errors[i] += factor * factor * own.for_errors[i];
                let signal = factor * (f64::from(prepared.spectrum.samples[i]) - baseline[i]);
                difference[i] += if own.for_weights[i].is_nan() { f64::NAN } else { signal };
            }
        }
        let difference: Vec<f32> = difference.iter().map(|&value| value as f32).collect();
        let mut prepared = Prepared {
            spectrum: Spectrum::new(&difference, open.spectrum.exposure),
            baseline: Baseline::default(),
            ..*open
        };
        prepared.baseline.combine_errors(&open.baseline, &closed.baseline);
        let subject = Subject { known_variances: Some(&total), ..self.subject(&prepared) };
        self.fitter.fit(&subject, &self.shape, None);
        &self.fitter.result
    }
}
