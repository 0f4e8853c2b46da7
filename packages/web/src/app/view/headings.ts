/** What the columns of products are called on a page. Files keep their names. */
import { titleOfKey } from '@ermine-ams/core/internal/notices';

const HEADINGS = new Map(
  Object.entries({
    mz: 'm/z',
    peak_mz: 'Peak at m/z',
    dva: 'Dva',
    gsd: 'Geometric σ',
    n: 'Runs',
    r: 'r',
    ppm: 'Residual',
    error_ppm: 'Error',
    sd: 'Std. deviation',
    sem: 'Error of the mean',
    chi2: 'χ² per sample',
    chi2_gain: 'Gain of χ²',
    teachers: 'Learnt from',
    offsets: 'Free ions',
    estimated: 'Estimated ions',
    electronic_share: 'Electronic noise',
    counting_limit: 'Limit by counting',
    fpeak: 'FPEAK',
    Q_robust: 'Robust Q',
    Q_expected: 'Expected Q',
    Q_Qexp: 'Q/Qexp',
    Q_Qnoise: 'Q/Qnoise',
    seeds: 'Starts',
    seeds_at_best: 'Starts that reach this Q',
    rotation_r: 'Least r after a rotation',
    rotation_shift: 'Most shift by a rotation',
    at_limit: 'At its limit',
    mean_sd: 'σ of the mean',
    mean_q5: 'Mean, 5th percentile',
    mean_q95: 'Mean, 95th percentile',
    mean_low: 'Lowest mean',
    mean_high: 'Highest mean',
    profile_r_q5: 'r of the profile, 5th percentile',
    profile_r_low: 'Least r of the profile',
    AgeMin: 'Least age',
    AgeMax: 'Most age',
    slope_both: 'Slope, with errors in both',
    ugm3_per_hz: 'µg/m³ per Hz',
    NO2_NO: 'NO2/NO',
    OC: 'O:C',
    HC: 'H:C',
    NC: 'N:C',
    SC: 'S:C',
    OMOC: 'OM:OC',
    OC_aiken: 'O:C (Aiken)',
    HC_aiken: 'H:C (Aiken)',
    OC_umr: 'O:C from f44',
    HC_umr: 'H:C from f43',
    slope_both_err: 'Its error',
    intercept_both: 'Intercept, with errors in both',
    mean_export: 'Mean of the export',
    mean_ermine: 'Mean of ermine',
    rms_difference: 'RMS difference',
    rms_unexplained: 'RMS unexplained',
    ams_volume: 'AMS volume',
    smps_volume: 'SMPS volume',
  }),
);

/** Ions, species and the user's own names, which start with a capital or a digit, stay as they are. */
export function headingOf(name: string): string {
  const isKey = /^[a-z][a-z_]*\d?$/.test(name) || /^\w+_[a-z]+$/.test(name);
  const setting = /^(rie|series|frag)\.(.*)/.exec(name);
  if (setting) return setting[1] === 'rie' ? `RIE of ${setting[2]}` : setting[2];
  return HEADINGS.get(name) ?? (isKey ? titleOfKey(name) : name);
}

/** In a legend or a cell, a name that is a plain word already stays in its own case. */
export const labelOf = (name: string): string =>
  HEADINGS.has(name) || /^\w+_\w+$/.test(name) ? headingOf(name) : name;

/** A title in which names such as `total_mass` are words. */
export const withLabels = (text: string): string => text.replace(/\b\w+_\w+\b/g, labelOf);
