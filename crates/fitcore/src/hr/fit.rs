//! The linear fit of each cluster, by iteratively reweighted least squares.
//!
//! Weights start from the data and then come from the model, since weights from noisy data bias weak
//! peaks low. Clusters are solved in order of mass, each with the tied isotopologues and tails of
//! the others taken out, and again wherever those have since changed. So ties may run either way.
//!
//! The covariance holds the noise of the samples, the error of the baseline, and the errors of the
//! ions whose isotopologues were taken out. It grows by χ²/dof where a cluster clearly fits badly.

use super::plan::{Cluster, INSEPARABLE, Inflow, Plan};
use super::profiles::{Pen, Profiles};
use crate::algebra::least_squares::LeastSquares;
use crate::algebra::vector::{add_scaled, lanes, lanes_mut, larger, zero};
use crate::baseline::Baseline;
use crate::calibration::Calibration;
use crate::noise::Noise;
use crate::nonlinear::{Freedom, NonlinearFit, Peak};
use crate::shape::PeakShape;
use crate::spectrum::Spectrum;
use serde::Deserialize;
use std::ops::Range;
use wide::f64x2;

const REWEIGHTINGS: usize = 2;
const MOST_SWEEPS: usize = 30;
/// Signal from outside a cluster is ignored below this share of a baseline sample's noise.
const NEGLIGIBLE: f64 = 0.003;
/// A cluster is fitted again if signal from outside has changed by this share of a sample's noise.
const SETTLED: f64 = 0.02;
/// The priors of a freed peak: its shift in widths, and its change of ln(width).
const FREED_SIGMAS: (f64, f64) = (0.5, 0.25);

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct FitSettings {
    pub weighted: bool,
    pub non_negative: bool,
}

/// A spectrum that is ready to fit.
pub struct Subject<'a> {
    pub spectrum: &'a Spectrum,
    pub calibration: Calibration,
    pub width_factor: f64,
    pub baseline: &'a Baseline,
    pub weight_noise: Noise,
    pub error_noise: Noise,
    /// For a difference of spectra, whose own model does not tell its noise.
    pub known_variances: Option<&'a SampleVariances>,
}

/// The variance of each fitted sample, for weights and for errors.
#[derive(Clone, Default)]
pub struct SampleVariances {
    pub for_weights: Vec<f64>,
    pub for_errors: Vec<f64>,
}

/// NaN stands wherever a cluster lies outside what was recorded.
#[derive(Clone, Default)]
pub struct Fitted {
    pub areas: Vec<f64>,
    /// The lower triangle of each cluster, by rows.
    pub covariances: Vec<f64>,
    /// χ²/dof of each cluster.
    pub misfits: Vec<f64>,
    /// For each freed ion, its shift in ppm and its width over the usual one.
    pub freed: Vec<f64>,
}

#[derive(Default)]
struct Buffers {
    system: LeastSquares,
    nonlinear: NonlinearFit,
    baseline: Vec<f64>,
    /// Peaks from outside the cluster.
    inflow: Vec<f64>,
    /// The samples less baseline and inflow.
    signal: Vec<f64>,
    /// The inflow and the fitted peaks.
    peaks: Vec<f64>,
    weights: Vec<f64>,
    variances: Vec<f64>,
    change: Vec<f64>,
    covariance: Vec<f64>,
    responses: Vec<f64>,
    sources: Vec<usize>,
}

pub struct Fitter {
    pub plan: Plan,
    pub result: Fitted,
    settings: FitSettings,
    profiles: Profiles,
    buffers: Buffers,
    /// For each cluster, the area of each inflow's source when the cluster was last fitted.
    assumed: Vec<Vec<f64>>,
    /// The noise of a baseline sample in each cluster.
    quiet: Vec<f64>,
}

impl Fitter {
    pub fn new(plan: Plan, settings: FitSettings) -> Self {
        let assumed = plan.clusters.iter().map(|cluster| vec![0.0; cluster.inflows.len()]).collect();
        let quiet = vec![0.0; plan.clusters.len()];
        Self {
            plan,
            result: Fitted::default(),
            settings,
            profiles: Profiles::default(),
            buffers: Buffers::default(),
            assumed,
            quiet,
        }
    }

    /// `variances`, if given, receives the variance of each fitted sample.
    pub fn fit(&mut self, subject: &Subject, shape: &PeakShape, mut variances: Option<&mut SampleVariances>) {
        for (values, length) in [
            (&mut self.result.areas, self.plan.fitted.len()),
            (&mut self.result.covariances, self.plan.covariances),
            (&mut self.result.misfits, self.plan.clusters.len()),
            (&mut self.result.freed, 2 * self.plan.freed.len()),
        ] {
            values.clear();
            values.resize(length, f64::NAN);
        }
        let log_factor = subject.width_factor.ln();
        for sweep in 0..MOST_SWEEPS {
            let mut refitted = false;
            for index in 0..self.plan.clusters.len() {
                if sweep == 0 || self.is_stale(index, subject) {
                    self.fit_cluster(index, subject, shape, log_factor, variances.as_deref_mut());
                    refitted = true;
                }
            }
            if !refitted {
                break;
            }
        }
    }

    fn is_stale(&self, index: usize, subject: &Subject) -> bool {
        let cluster = &self.plan.clusters[index];
        let changed = |(inflow, &assumed): (&Inflow, &f64)| {
            let area = self.result.areas[inflow.source];
            let change = (area - assumed) * inflow.height / SETTLED;
            change * change
                > self.quiet[index].powi(2) + subject.weight_noise.quantum * (area * inflow.height).abs()
                && !cluster.members.contains(&inflow.source)
        };
        !self.result.misfits[index].is_nan() && cluster.inflows.iter().zip(&self.assumed[index]).any(changed)
    }

    fn fit_cluster(
        &mut self,
        index: usize,
        subject: &Subject,
        shape: &PeakShape,
        log_factor: f64,
        kept: Option<&mut SampleVariances>,
    ) {
        let cluster = &self.plan.clusters[index];
        let members = &self.plan.fitted[cluster.members.clone()];
        let width = cluster.width * subject.width_factor;
        let position = |root: f64| subject.calibration.position_of_root(root);
        let room = if members.iter().any(|member| member.ion.free_position || member.ion.free_width) {
            1.0
        } else {
            0.0
        };
        let first = position(members[0].root) - (shape.core.0 + room) * width;
        let last = position(members[members.len() - 1].root) + (shape.core.1 + room) * width;
        let Some(range) = subject.spectrum.window(first, last) else { return };
        let pen = self.profiles.pen(shape, width, cluster.log_width + log_factor);
        let mut window = Window {
            plan: &self.plan,
            cluster,
            subject,
            shape,
            pen,
            range,
            width,
            buffers: &mut self.buffers,
        };
        self.quiet[index] = window.read(&self.result.areas, &mut self.assumed[index]);
        window.draw_members();
        if room > 0.0 {
            window.free_peaks(&mut self.result.freed);
        }
        if !window.solve(&self.settings) {
            return;
        }
        self.result.areas[cluster.members.clone()]
            .copy_from_slice(&window.buffers.system.solution[..members.len()]);
        self.result.misfits[index] = window.estimate_errors(self.quiet[index], &mut self.result);
        if let Some(kept) = kept {
            window.keep_variances(kept);
        }
    }
}

/// One cluster of one spectrum, while it is being fitted.
struct Window<'a> {
    plan: &'a Plan,
    cluster: &'a Cluster,
    subject: &'a Subject<'a>,
    shape: &'a PeakShape,
    pen: Pen<'a>,
    range: Range<usize>,
    width: f64,
    buffers: &'a mut Buffers,
}

impl Window<'_> {
    fn centre(&self, root: f64) -> f64 {
        self.subject.calibration.position_of_root(root) - self.range.start as f64
    }

    #[inline]
    fn draw(&self, inflow: &Inflow, source_area: f64, samples: &mut [f64]) {
        let (centre, area) = (self.centre(inflow.root), source_area * inflow.ratio);
        match inflow.width {
            Some(width) => self.shape.add_peak(samples, centre, width * self.subject.width_factor, area),
            None => self.pen.add_peak(samples, centre, area),
        }
    }

    /// Takes baseline and inflow from the samples. Returns the noise of a baseline sample.
    fn read(&mut self, areas: &[f64], assumed: &mut [f64]) -> f64 {
        let (subject, samples) = (self.subject, self.range.len());
        subject.spectrum.read(&self.range, &mut self.buffers.signal);
        subject.baseline.read(&self.range, &mut self.buffers.baseline);
        let quiet = subject.weight_noise.variance(self.buffers.baseline[0], 0.0).sqrt();
        let mut sum = std::mem::take(&mut self.buffers.inflow);
        zero(&mut sum, samples);
        for (inflow, assumed) in self.cluster.inflows.iter().zip(assumed) {
            let area = areas[inflow.source];
            *assumed = if area.is_nan() { 0.0 } else { area };
            if (area * inflow.height).abs() > NEGLIGIBLE * quiet
                && !self.cluster.members.contains(&inflow.source)
            {
                self.draw(inflow, area, &mut sum);
            }
        }
        let buffers = &mut *self.buffers;
        buffers.inflow = sum;
        for ((signal, baseline), inflow) in
            lanes_mut(&mut buffers.signal).zip(lanes(&buffers.baseline)).zip(lanes(&buffers.inflow))
        {
            *signal = (f64x2::from(*signal) - baseline - inflow).to_array();
        }
        for buffer in [&mut buffers.peaks, &mut buffers.weights, &mut buffers.variances, &mut buffers.change]
        {
            buffer.resize(samples, 0.0);
        }
        quiet
    }

    fn draw_members(&mut self) {
        let members = self.cluster.members.clone();
        self.buffers.system.reset(self.range.len(), members.len());
        for (column, member) in self.plan.fitted[members].iter().enumerate() {
            let centre = self.centre(member.root);
            self.pen.add_peak(self.buffers.system.column_mut(column), centre, 1.0);
        }
    }

    /// Finds the freed positions and widths, and keeps them in the system as further unknowns, so
    /// that their errors reach the areas'.
    fn free_peaks(&mut self, results: &mut [f64]) {
        let (mut peaks, mut freedoms) = (Vec::new(), Vec::new());
        for member in &self.plan.fitted[self.cluster.members.clone()] {
            let mut grant = |wanted: bool, sigma: f64| {
                wanted.then(|| {
                    freedoms.push(Freedom::within(sigma));
                    freedoms.len() - 1
                })
            };
            let (shift, stretch) = (
                grant(member.ion.free_position, FREED_SIGMAS.0),
                grant(member.ion.free_width, FREED_SIGMAS.1),
            );
            peaks.push(Peak {
                centre: self.centre(member.root),
                width: self.width,
                shift,
                stretch,
                ..Peak::default()
            });
        }
        let buffers = &mut *self.buffers;
        let mut background: Vec<f64> =
            buffers.baseline.iter().zip(&buffers.inflow).map(|(a, b)| a + b).collect();
        let noise = &self.subject.weight_noise;
        if let Some(known) = self.subject.known_variances {
            background = known.for_weights[self.range.clone()]
                .iter()
                .map(|variance| variance / noise.quantum)
                .collect();
        }
        buffers.nonlinear.fit(self.shape, noise, (&buffers.signal, &background), &mut peaks, &mut freedoms);
        buffers.nonlinear.linearise(self.shape, self.range.len(), &peaks, &freedoms);
        std::mem::swap(&mut buffers.system, &mut buffers.nonlinear.system);
        for (index, peak) in self.cluster.members.clone().zip(&peaks) {
            if let Ok(slot) = self.plan.freed.binary_search(&index) {
                let (centre, width) = peak.placed(&freedoms);
                results[2 * slot] = (centre - peak.centre)
                    * self.subject.calibration.ppm_per_sample(self.plan.fitted[index].root);
                results[2 * slot + 1] = width / peak.width;
            }
        }
    }

    /// Adds the isotopologues whose parent is in this cluster to its column, and keeps ions that
    /// cannot be separated within the size of the cluster's signal.
    fn constrain(&mut self) {
        let members = self.cluster.members.clone();
        for inflow in self.cluster.inflows.iter().filter(|inflow| members.contains(&inflow.source)) {
            let centre = self.centre(inflow.root);
            self.pen.add_peak(
                self.buffers.system.column_mut(inflow.source - members.start),
                centre,
                inflow.ratio,
            );
        }
        for (column, member) in self.plan.fitted[members].iter().enumerate() {
            if member.overlap > INSEPARABLE {
                let total: f64 = self.buffers.signal.iter().map(|value| value.abs()).sum();
                let noise: f64 = self.buffers.weights.iter().map(|weight| 1.0 / weight).sum();
                self.buffers.system.precision[column] = 1.0 / (total * total + 100.0 * noise);
            }
        }
    }

    fn solve(&mut self, settings: &FitSettings) -> bool {
        let (subject, count) = (self.subject, self.cluster.members.len());
        let buffers = &mut *self.buffers;
        if let Some(known) = subject.known_variances {
            buffers
                .weights
                .iter_mut()
                .zip(&known.for_weights[self.range.clone()])
                .for_each(|(weight, variance)| *weight = 1.0 / variance);
        } else {
            buffers.peaks.copy_from_slice(&buffers.inflow);
            add_scaled(&mut buffers.peaks, 1.0, &buffers.signal);
            subject.weight_noise.weights(&buffers.baseline, &buffers.peaks, &mut buffers.weights);
        }
        if !settings.weighted {
            let variance =
                buffers.weights.iter().map(|weight| 1.0 / weight).sum::<f64>() / buffers.weights.len() as f64;
            buffers.weights.fill(1.0 / variance);
        }
        self.constrain();
        let buffers = &mut *self.buffers;
        let rounds = if settings.weighted && subject.known_variances.is_none() { REWEIGHTINGS } else { 0 };
        for round in 0..=rounds {
            if round > 0 {
                subject.weight_noise.weights(&buffers.baseline, &buffers.peaks, &mut buffers.weights);
            }
            buffers.system.accumulate(&buffers.weights, &buffers.signal);
            if !buffers.system.solve() {
                return false;
            }
            if settings.non_negative {
                buffers.system.keep_non_negative(count);
            }
            buffers.peaks.copy_from_slice(&buffers.inflow);
            buffers.system.add_model(&mut buffers.peaks);
        }
        true
    }

    /// Writes the cluster's covariance, and returns χ²/dof.
    fn estimate_errors(&mut self, quiet: f64, result: &mut Fitted) -> f64 {
        let (subject, count) = (self.subject, self.cluster.members.len());
        let buffers = &mut *self.buffers;
        match subject.known_variances {
            Some(known) => buffers.variances.copy_from_slice(&known.for_errors[self.range.clone()]),
            None => subject.error_noise.variances(&buffers.baseline, &buffers.peaks, &mut buffers.variances),
        }
        let one_ion = subject.error_noise.quantum * subject.error_noise.quantum;
        let baseline_variance = subject.baseline.at(0.5 * (self.range.start + self.range.end) as f64).1;
        let mut chi_square = f64x2::ZERO;
        for (((signal, inflow), peaks), variance) in lanes(&buffers.signal)
            .zip(lanes(&buffers.inflow))
            .zip(lanes(&buffers.peaks))
            .zip(lanes(&buffers.variances))
        {
            let residual = signal + inflow - peaks;
            // Neither one stray ion in an empty sample nor the last digits of a giant are a misfit.
            let tolerance = peaks * subject.weight_noise.misfit;
            chi_square += residual * residual
                / (variance + (0.5 * one_ion + baseline_variance) + tolerance * tolerance);
        }
        let size = buffers.system.size();
        let freedom = larger(self.range.len() as f64 - size as f64, 1.0);
        let misfit = chi_square.reduce_add() / freedom;
        let growth = if misfit > 1.0 + 6.0 * (2.0 / freedom).sqrt() { misfit } else { 1.0 };
        buffers.system.covariance(&buffers.variances, &mut buffers.covariance);
        buffers.change.fill(baseline_variance.sqrt());
        buffers.responses.resize(size, 0.0);
        buffers.system.response(&buffers.change, &mut buffers.responses);
        self.respond_to_sources(quiet, result);
        let Buffers { covariance, responses, sources, .. } = &*self.buffers;
        let mut at = self.cluster.covariance_start;
        for row in 0..count {
            for column in 0..=row {
                let mut value = growth * covariance[row * size + column] + responses[row] * responses[column];
                for (a, &first) in (1..).zip(sources) {
                    for (b, &second) in (1..).zip(sources) {
                        if self.plan.fitted[first].cluster == self.plan.fitted[second].cluster {
                            let shared = result.covariances[self.plan.covariance_index(first, second)];
                            value += responses[a * size + row] * shared * responses[b * size + column];
                        }
                    }
                }
                // No area is known to better than one ion.
                result.covariances[at] =
                    if row == column { larger(value, subject.error_noise.least_variance()) } else { value };
                at += 1;
            }
        }
        misfit
    }

    /// Appends how the solution moves with the area of each outside ion whose error matters here.
    fn respond_to_sources(&mut self, quiet: f64, result: &Fitted) {
        self.buffers.sources.clear();
        for inflows in self.cluster.inflows.chunk_by(|a, b| a.source == b.source) {
            let source = inflows[0].source;
            let height: f64 = inflows.iter().map(|inflow| inflow.height).sum();
            let doubt =
                height * height * self.width * result.covariances[self.plan.covariance_index(source, source)];
            let noise =
                quiet * quiet + self.subject.weight_noise.quantum * (result.areas[source] * height).abs();
            if doubt > 0.1 * noise && !self.cluster.members.contains(&source) {
                let mut change = std::mem::take(&mut self.buffers.change);
                change.fill(0.0);
                inflows.iter().for_each(|inflow| self.draw(inflow, 1.0, &mut change));
                let buffers = &mut *self.buffers;
                let at = buffers.responses.len();
                buffers.responses.resize(at + buffers.system.size(), 0.0);
                buffers.system.response(&change, &mut buffers.responses[at..]);
                buffers.sources.push(source);
                buffers.change = change;
            }
        }
    }

    fn keep_variances(&mut self, kept: &mut SampleVariances) {
        let buffers = &*self.buffers;
        self.subject.weight_noise.variances(
            &buffers.baseline,
            &buffers.peaks,
            &mut kept.for_weights[self.range.clone()],
        );
        kept.for_errors[self.range.clone()].copy_from_slice(&buffers.variances);
    }
}
