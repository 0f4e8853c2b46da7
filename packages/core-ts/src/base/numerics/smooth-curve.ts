/**
 * Points between the samples of a peak, for drawing. A cubic Hermite spline runs through the square
 * roots: those vary more slowly than a peak does, and their squares do not dip below its foot.
 */

const signedRoot = (value: number): number => Math.sign(value) * Math.sqrt(Math.abs(value));

/** `steps` values for each sample but the last. Every sample is among them. */
export function finerPlaces(places: Float64Array, steps: number): Float64Array {
  return Float64Array.from({ length: (places.length - 1) * steps + 1 }, (_, at) => {
    const before = Math.floor(at / steps);
    const share = (at % steps) / steps;
    return places[before] + (share && share * (places[before + 1] - places[before]));
  });
}

/** The curve at `finerPlaces`. */
export function finerCurve(values: Float64Array, steps: number): Float64Array {
  const roots = values.map(signedRoot);
  // From five samples. At an end or a gap it is level.
  const slopeAt = (at: number): number =>
    (8 * (roots[at + 1] - roots[at - 1]) - (roots[at + 2] - roots[at - 2])) / 12 || 0;
  return Float64Array.from({ length: (values.length - 1) * steps + 1 }, (_, at) => {
    const before = Math.floor(at / steps);
    const t = (at % steps) / steps;
    if (t === 0) return values[before];
    const left = roots[before];
    const right = roots[before + 1];
    const leftSlope = slopeAt(before);
    const rightSlope = slopeAt(before + 1);
    const bend = (1 - t) * (leftSlope - (right - left)) - t * (rightSlope - (right - left));
    const root = left + t * (right - left) + t * (1 - t) * bend;
    return root * Math.abs(root);
  });
}
