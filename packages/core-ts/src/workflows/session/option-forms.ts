/** The forms for options that belong to one piece of work, and that the recipe does not keep. */
import { FIELDS, NEEDED } from '../../formats/tables/spectral-database/submission-fields.ts';
import type { SettingSchema } from '../../project/recipe/form-schema.ts';
import type { Look } from '../../project/recipe/setting-looks.ts';
import { ROLES } from '../import/experiment.ts';
import { WIDTH_WORDS } from '../import/peak-width.ts';

const DATABASE_LOOKS: Record<string, Look> = {
  AerosolOrigin: { title: 'Origin', choices: { A: 'ambient', NA: 'not ambient' } },
  AerosolPerturbation: { title: 'Perturbation', choices: { NP: 'not perturbed', P: 'perturbed' } },
  Analysis: { title: 'Analysis', choices: { NDec: 'not deconvolved', Dec: 'deconvolved' } },
  Instrument: {
    title: 'Instrument',
    choices: {
      AQ: 'quadrupole ACSM',
      AT: 'ToF-ACSM',
      Q: 'quadrupole AMS',
      C: 'C-ToF-AMS',
      V: 'V mode',
      W: 'W mode',
      LV: 'L-ToF, V mode',
      LW: 'L-ToF, W mode',
      M: 'several',
    },
  },
  Resolution: { title: 'Resolution', choices: { UMR: 'unit mass', HR: 'high', Com: 'both' } },
  Vaporizer: { title: 'Vaporiser', choices: { S: 'standard', C: 'capture' } },
  ShortFileDescriptor: { title: 'Short name' },
  EIEnergy: { title: 'Ionisation energy', unit: 'eV' },
  VaporizerTempC: { title: "Vaporiser's temperature", unit: '°C' },
  CommentDAQ: { title: 'Comment on the DAQ' },
  NonAmbientType: { title: 'Kind of source' },
  CommentNonAmbient: { title: 'Comment on the source' },
  PerturbedType: { title: 'Kind of perturbation' },
  CommentPerturbed: { title: 'Comment on the perturbation' },
  ExperimenterName: { title: 'Experimenter' },
  GroupStr: { title: 'Group' },
  CitationUrl: { title: 'Address of the paper' },
  CitationStr: { title: 'Citation' },
  CitationFigStr: { title: 'Figure of the paper' },
  CommentAnalysis: { title: 'Comment on the analysis' },
};

const textFields = (looks: [key: string, look: Look][]): SettingSchema => ({
  type: 'object',
  properties: Object.fromEntries(looks.map(([key, look]) => [key, { type: 'string', ...look }])),
});

export const OPTION_FORMS: Record<'waves' | 'widthAs' | 'database', SettingSchema> = {
  waves: textFields(Object.entries(ROLES).map(([role, title]) => [role, { title }])),
  widthAs: { type: 'string', choices: WIDTH_WORDS },
  database: {
    ...textFields(FIELDS.map((field) => [field, DATABASE_LOOKS[field]])),
    required: NEEDED,
  },
};
