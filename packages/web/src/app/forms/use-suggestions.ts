import type { SettingSchema } from '@ermine-ams/core/internal';
import { useResource, useSpeciesNames } from '../api/resources.ts';
import { useServerState } from '../api/server-state.ts';

const ZONES = ['UTC', ...Intl.supportedValuesOf('timeZone')];
/** What an AMS shows with any aerosol, or none. */
export const USUAL_PEAKS = [
  'N',
  'O',
  'HO',
  'H2O',
  'N2',
  'O2',
  'Ar',
  'CO2',
  'K',
  'j182W',
  'W',
  'j186W',
];

/** The names that a control of this kind offers. Series are asked for only once it `isWanted`. */
export function useSuggestions(
  control: SettingSchema['control'],
  isWanted: boolean,
): string[] | undefined {
  const hasRaw = useServerState((state) => state.hasRaw);
  const needsSeries = control === 'series' && isWanted && hasRaw;
  const series = useResource<string[]>(needsSeries ? 'series' : undefined).data ?? [];
  const species = useSpeciesNames();
  const lists = { zone: ZONES, ion: USUAL_PEAKS, series, species };
  return control && control in lists ? lists[control as keyof typeof lists] : undefined;
}
