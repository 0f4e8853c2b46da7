/**
 * A plot as plain data. One renderer draws it for the GUI, the report and `ermine plot`. NaN leaves
 * a gap.
 */

export interface Axis {
  label: string;
  units?: string;
  /** Times are milliseconds since 1970. Linear by default. */
  scale?: 'linear' | 'log' | 'time';
  /** The zone that times are shown in. UTC by default. */
  zone?: string;
  /** The label is the user's own, so no zone is added to it. */
  isNamedWhole?: boolean;
  /** By default, all the data. */
  range?: [number, number];
  /** The names of the places 0, 1, 2…, for an axis that is a list. */
  categories?: string[];
}

interface Named {
  /** Shown in the legend and the readout. */
  name: string;
  /** Such as `#009800`. By default, the next of the palette. */
  colour?: string;
}

export interface Line extends Named {
  kind: 'line';
  /** Ascending, unless the line is a short outline. */
  x: Float64Array;
  y: Float64Array;
  /** 1σ, drawn as a band. */
  errors?: Float64Array;
  dashed?: boolean;
  /**
   * A reference, such as 1:1: grey, with no say in the axes' ranges and no place in the readout.
   */
  guide?: boolean;
}

export interface Points extends Named {
  kind: 'points';
  x: Float64Array;
  y: Float64Array;
  /** 1σ, drawn as bars. */
  errors?: Float64Array;
  xErrors?: Float64Array;
  /** A third series, shown on the figure's colour scale. */
  shades?: Float64Array;
  /** The end of each point's run, where x is not time. A click then leads to that run. */
  times?: Float64Array;
  /** A name for each point, for the readout. */
  labels?: string[];
  /** Larger, and joined by a line: for binned means among many points. */
  joined?: boolean;
}

export interface Band extends Named {
  kind: 'band';
  x: Float64Array;
  low: Float64Array;
  high: Float64Array;
}

/** Parts piled on each other, with negative values piled downwards. */
export interface Stack {
  kind: 'areas' | 'bars';
  /** Ascending. */
  x: Float64Array;
  /**
   * A part that is `mirrored` is drawn downwards: `y` holds its values with their signs changed.
   */
  parts: (Named & { y: Float64Array; mirrored?: boolean })[];
  /** Bars that share their places with others take the left or the right half. */
  half?: -1 | 1;
  /** The 1σ of each pile. */
  errors?: Float64Array;
  /** A name for each x, such as an ion's. The tallest bars are labelled. */
  labels?: string[];
}

export interface Image {
  kind: 'image';
  name: string;
  /** The middles of the cells, ascending. */
  x: Float64Array;
  y: Float64Array;
  /** The value at (x[i], y[j]) is at i × y.length + j. */
  values: Float64Array | Float32Array;
}

/** A line across the plot, or a shaded stretch if `to` is given. */
export interface Marker extends Named {
  kind: 'marker';
  axis: 'x' | 'y';
  at: number;
  to?: number;
  /** The GUI lets the user drag it, and tells the page by this name. */
  handle?: string;
}

export type Layer = Line | Points | Band | Stack | Image | Marker;

export interface Figure {
  title: string;
  x: Axis;
  y: Axis;
  /** A second axis along the top, whose values are `factor` times those of x. */
  twin?: { label: string; units?: string; factor: number };
  /** The colour scale of an image or of shaded points. */
  shade?: Axis;
  layers: Layer[];
  /** x is a compass direction in degrees, and y the distance from the middle. */
  isPolar?: boolean;
  /** Where the values are means over time: when each one's interval starts and ends. */
  intervals?: { low: Float64Array; high: Float64Array };
  /** On a sheet: another panel has the same legend, and this one's width beside its neighbours'. */
  hidesLegend?: boolean;
  relativeWidth?: number;
  /** A line under the title, such as a slope and r. */
  caption?: string;
}
