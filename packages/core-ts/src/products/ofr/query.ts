import { onOrOff, type QueryOption, text } from '../query-values.ts';

export const OFR_OPTIONS = {
  oxidant: { kind: text('name'), about: "the oxidant of a flow reactor's bins or plots" },
  reactor: { kind: text('name'), about: 'the reactor of that oxidant, or "all"' },
  colourBy: { kind: text('series'), about: 'the series that colours a plot against age' },
  dayNight: {
    title: 'Day and night',
    kind: onOrOff,
    about: 'give a plot against age means for day and for night',
  },
  /** It is no `path`, since it is always read from the project's folder. */
  ofrData: {
    title: "Reactor's log",
    kind: text('file'),
    about: "a table in the project's folder, for ofr-config",
  },
} satisfies Record<string, QueryOption>;
