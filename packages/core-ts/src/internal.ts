/**
 * What the command and the GUI's server need beyond the library. It is no part of the library's
 * promise.
 */
export { listFigures, type MadeFigure } from './figures/figure-catalogue.ts';
export { panelPaths } from './figures/printed-figure.ts';
export { TABLE_FORMATS } from './formats/tables/write-table.ts';
export { ionMz } from './methods.ts';
export type { FigureQuery } from './products/query.ts';
export { findRawFiles, portablePath } from './project/folder/raw-files.ts';
export { formSchema, type SettingSchema } from './project/recipe/form-schema.ts';
export { keepTable, textOfFile } from './workflows/session/brought-tables.ts';
export type { ChecklistStep } from './workflows/session/checklist.ts';
export {
  baseOf,
  EDITABLE_FILES,
  type FileContents,
  namedPaths,
} from './workflows/session/editable-files.ts';
export { type Change, editedFile } from './workflows/session/edits.ts';
export type { ExportPreview } from './workflows/session/export-preview.ts';
export { type FileView, viewFile } from './workflows/session/file-views.ts';
export type {
  FitRequest,
  FitView,
  ShownIon,
} from './workflows/session/fit-view.ts';
export { type Epoch, LiveProject, type Notes } from './workflows/session/live-project.ts';
export { OPTION_FORMS } from './workflows/session/option-forms.ts';
export type { ChosenRuns, RunList } from './workflows/session/run-list.ts';
export { saveFiles } from './workflows/session/saving.ts';
export { changesResults, type Scan, scanProject } from './workflows/session/scan.ts';
export { writePlot, writeReport } from './workflows/write-pages.ts';
