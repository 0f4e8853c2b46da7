//! Which of the reference ions at a nominal mass are there? Stepwise regression with the sweep
//! operator (Goodnight 1979), in which the tallest peak may also shift and stretch a little.

use super::study::Knowledge;
use crate::algebra::vector::dot;
use crate::ions::Ion;
use crate::noise::Noise;
use crate::nonlinear::{Freedom, NonlinearFit, Peak};

/// An ion enters, and stays, if its area is this many times its error.
const ENTER: f64 = 2.5;
const STAY: f64 = 1.5;
/// Below this misfit, the shape is good enough for faint ions to be fitted beside a giant.
const SETTLED_MISFIT: f64 = 0.003;
/// A landmark is taken for the tallest peak unless another ion matches much better.
const LANDMARK_BONUS: f64 = 1.1;

/// The normal equations, with the right-hand side as a last row and column.
struct Tableau {
    size: usize,
    cells: Vec<f64>,
}

impl Tableau {
    fn at(&self, row: usize, column: usize) -> f64 {
        self.cells[row * self.size + column]
    }

    /// Takes an unknown into the fit, or out again.
    fn sweep(&mut self, pivot: usize) {
        let (size, inverse) = (self.size, 1.0 / self.at(pivot, pivot));
        self.cells[pivot * size + pivot] = 1.0;
        self.cells[pivot * size..][..size].iter_mut().for_each(|cell| *cell *= inverse);
        for row in (0..size).filter(|&row| row != pivot) {
            let factor = std::mem::take(&mut self.cells[row * size + pivot]);
            for column in 0..size {
                self.cells[row * size + column] -= factor * self.cells[pivot * size + column];
            }
        }
    }

    /// The value over its error that an unknown has in the fit, or would have if it entered.
    fn significance(&self, unknown: usize) -> f64 {
        self.at(unknown, self.size - 1) / self.at(unknown, unknown).sqrt()
    }
}

/// Returns the index and area of each candidate that is there, tallest first.
pub fn select_ions(
    known: &Knowledge,
    noise: &Noise,
    (signal, background): (&[f64], &[f64]),
    candidates: &[Peak],
    ions: &[&Ion],
    fit: &mut NonlinearFit,
) -> Option<Vec<(usize, f64)>> {
    let count = candidates.len();
    let freedoms = [Freedom::within(known.scatter.0), Freedom::within(known.scatter.1)];
    fit.linearise(&known.shape, signal.len(), candidates, &freedoms);
    let overlap = |i: usize| dot(fit.system.column(i), signal);
    let match_of =
        |i: usize| overlap(i) * if ions[i].landmark || ions[i].calibrant { LANDMARK_BONUS } else { 1.0 };
    let tallest = (0..count).max_by(|&a, &b| match_of(a).total_cmp(&match_of(b)))?;
    let mut peaks = candidates.to_vec();
    peaks[tallest].area = overlap(tallest) / dot(fit.system.column(tallest), fit.system.column(tallest));
    fit.linearise(&known.shape, signal.len(), &peaks, &freedoms);
    let mut weights = vec![0.0; signal.len()];
    noise.weights(background, signal, &mut weights);
    fit.system.accumulate(&weights, signal);

    let (system, unknowns) = (&fit.system, count + 2);
    let mut cells: Vec<f64> = Vec::new();
    for (row, right) in system.normal.chunks_exact(unknowns).zip(&system.right) {
        cells.extend(row.iter().chain([right]));
    }
    cells.extend(system.right.iter().chain([&0.0]));
    let mut tableau = Tableau { size: unknowns + 1, cells };
    [count, count + 1, tallest].into_iter().for_each(|unknown| tableau.sweep(unknown));
    let mut chosen = vec![tallest];
    // Left out for being faint, an ion on a giant's flank would become part of the shape.
    let is_settled = ions[tallest].landmark && known.instrument.noise.misfit < SETTLED_MISFIT;
    let mut kept = Vec::new();
    for i in (0..count).filter(|&i| is_settled && ions[i].usual && i != tallest) {
        if tableau.at(i, i) > 0.1 * system.normal[i * (unknowns + 1)] {
            tableau.sweep(i);
            kept.push(i);
        }
    }
    for _ in 0..2 * count {
        let distinct = |i: &usize| {
            !chosen.contains(i)
                && !kept.contains(i)
                && tableau.at(*i, *i) > 0.01 * system.normal[i * (unknowns + 1)]
        };
        let by_significance =
            |a: &usize, b: &usize| tableau.significance(*a).total_cmp(&tableau.significance(*b));
        let weakest =
            chosen.iter().copied().min_by(by_significance).filter(|&i| tableau.significance(i) < STAY);
        let best =
            (0..count).filter(distinct).max_by(by_significance).filter(|&i| tableau.significance(i) > ENTER);
        match (weakest, best) {
            (Some(weakest), _) => chosen.retain(|&i| i != weakest),
            (None, Some(best)) => chosen.push(best),
            (None, None) => break,
        }
        tableau.sweep(weakest.or(best)?);
    }
    let mut areas: Vec<(usize, f64)> =
        chosen.into_iter().chain(kept).map(|i| (i, tableau.at(i, unknowns))).collect();
    areas.sort_by(|a, b| b.1.total_cmp(&a.1));
    (!areas.is_empty()).then_some(areas)
}
