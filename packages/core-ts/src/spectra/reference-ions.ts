/**
 * The ions that learning may find in a spectrum. They do not come from the user's ion list, so
 * calibration, shape and unit-mass sticks stay as they are when that list is edited.
 */
import { ambientIons, FLANKING_IONS, LANDMARK_IONS, USUAL_FLANKING_IONS } from '../chemistry/ambient-ions.ts';
import { listIons, resolveIons } from '../chemistry/ion-list.ts';
import { type CoreIon, coreIons } from './fitcore.ts';

/** A vendor's peak table with fewer formulas than this is no guide to what is in the spectra. */
export const FEWEST_VENDOR_IONS = 10;

export interface ReferenceSettings {
  vendorIons: string[];
  /** The ions that the user has named to calibrate on. */
  calibrants: string[];
  dutyCycleMz: number | 'off';
}

export function referenceIons({ vendorIons, calibrants, dutyCycleMz }: ReferenceSettings): {
  names: string[];
  ions: CoreIon[];
} {
  const isotopes = { add: true, leastRatio: 1e-4 };
  const keysOf = (names: string[]): Set<string> =>
    new Set(resolveIons(listIons(names), { ...isotopes, add: false }).ions.map((ion) => ion.key));
  const ambient = [...ambientIons(), ...FLANKING_IONS];
  const [ambientKeys, landmarks, usual, named] = [ambient, LANDMARK_IONS, USUAL_FLANKING_IONS, calibrants].map(keysOf);
  const shared = [...keysOf(vendorIons)].filter((key) => ambientKeys.has(key)).length;
  const foreign = vendorIons.length >= FEWEST_VENDOR_IONS && shared < vendorIons.length / 5;
  const listed = [
    ...listIons([...calibrants, ...vendorIons]).map((ion) => ({ ...ion, tie: false })),
    ...listIons(foreign ? [] : ambient),
  ];
  const { ions } = resolveIons(listed, isotopes);
  const roles = (key: string): Partial<CoreIon> => ({
    landmark: landmarks.has(key),
    usual: usual.has(key),
    calibrant: named.has(key),
  });
  return {
    names: ions.map((ion) => ion.name),
    ions: coreIons(ions, dutyCycleMz).map((ion, index) => ({ ...ion, ...roles(ions[index].key) })),
  };
}
