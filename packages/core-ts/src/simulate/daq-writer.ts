/** Writes simulated runs as the AMS DAQ does, one gzip chunk to a spectrum. */
import { hdf5Library } from '../formats/hdf5/hdf5-file.ts';

/** Logged values by their description. */
export type Logged = Record<string, number>;

export interface DaqRun {
  logged: Logged;
  open: Float32Array;
  closed: Float32Array;
}

/** Each table's list of descriptions, its width, and the column of each description. */
const TABLES: [values: string, descriptions: string, width: number, columns: Record<string, number>][] = [
  [
    'ParVal',
    'ParStr',
    200,
    {
      ToFPeriod: 4,
      SamplingInterval: 15,
      ToFType: 60,
      IonizationType: 61,
      SingleIonStrength: 62,
      IonizationEfficiency: 63,
      AirBeamReference: 64,
      MassCalSlope: 65,
      MassCalIntercept: 66,
      MassCalPower: 67,
    },
  ],
  ['ComParVal', 'CommonParStr', 80, { FlowRateReference: 20, HeaterTemperature: 21 }],
  [
    'InfoVal',
    'InfoText',
    100,
    {
      SavingIntervalTime: 3,
      RunNumber: 30,
      TimeStamp: 31,
      FlowRate: 32,
      TimeAcquiringMSOpenInRun: 76,
      TimeAcquiringMSClosedInRun: 77,
      TimeAcquiringPToFInRun: 78,
      DurationOfRun: 80,
    },
  ],
];

export interface DaqDialect {
  /** Moves every column this far along, as another version of the DAQ might. */
  columnShift?: number;
  /** Rewrites each description. An empty one leaves the column undescribed. */
  describe?: (description: string) => string;
  compress?: boolean;
}

/** Spectra shorter than the longest are filled up with the DAQ's missing value. */
export async function writeDaqFile(
  path: string,
  runs: DaqRun[],
  { columnShift = 0, describe = (text) => text, compress = true }: DaqDialect = {},
): Promise<void> {
  const file = new (await hdf5Library()).File(path, 'w');
  const samples = Math.max(...runs.map((run) => run.open.length));
  for (const [name, beam] of [
    ['MSOpen', 'open'],
    ['MSClosed', 'closed'],
  ] as const) {
    const data = new Float32Array(runs.length * samples).fill(-9999);
    for (const [row, run] of runs.entries()) data.set(run[beam], row * samples);
    file.create_dataset({
      name,
      data,
      shape: [runs.length, samples],
      ...(compress && { chunks: [1, samples], compression: 'gzip', compression_opts: 4 }),
    });
  }
  for (const [name, descriptionsName, width, columns] of TABLES) {
    const [data, descriptions] = [new Float64Array(runs.length * width).fill(-9999), new Array<string>(width).fill('')];
    for (const [description, column] of Object.entries(columns)) {
      descriptions[(column + columnShift) % width] = describe(description);
      for (const [row, { logged }] of runs.entries())
        data[row * width + ((column + columnShift) % width)] = logged[description] ?? -9999;
    }
    file.create_dataset({ name, data, shape: [runs.length, width] });
    file.create_dataset({ name: descriptionsName, data: descriptions, dtype: 'S48' });
  }
  file.close();
}
