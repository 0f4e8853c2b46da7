import type { ComponentType } from 'react';
import { CalibrationPage } from '../pages/calibration/CalibrationPage.tsx';
import { ChamberPage } from '../pages/chamber/ChamberPage.tsx';
import { ChecklistPage } from '../pages/checklist/ChecklistPage.tsx';
import { ComparePage } from '../pages/compare/ComparePage.tsx';
import { ElementalPage } from '../pages/elemental/ElementalPage.tsx';
import { ExportPage } from '../pages/export/ExportPage.tsx';
import { FiguresPage } from '../pages/figures/FiguresPage.tsx';
import { FitPage } from '../pages/fit/FitPage.tsx';
import { OfrPage } from '../pages/ofr/OfrPage.tsx';
import { OverviewPage } from '../pages/overview/OverviewPage.tsx';
import { ParticlesPage } from '../pages/particles/ParticlesPage.tsx';
import { PublishPage } from '../pages/publish/PublishPage.tsx';
import { RunsPage } from '../pages/runs/RunsPage.tsx';
import { SettingsPage } from '../pages/settings/SettingsPage.tsx';
import { SizePage } from '../pages/size/SizePage.tsx';
import { SourcesPage } from '../pages/sources/SourcesPage.tsx';
import { SpeciesPage } from '../pages/species/SpeciesPage.tsx';
import { SpectraPage } from '../pages/spectra/SpectraPage.tsx';
import { StartPage } from '../pages/start/StartPage.tsx';
import { UncertaintyPage } from '../pages/uncertainty/UncertaintyPage.tsx';

export interface Page {
  name: string;
  title: string;
  Content: ComponentType;
  /** It has no use for the selection, and works before there are raw files. */
  standsAlone?: boolean;
  /** It needs raw files, but the selection has no say in it. */
  hasOwnRuns?: boolean;
  /** It also works in a project that has only a flow reactor's log. */
  servesReactor?: boolean;
}

/** In groups, in the order of an analysis. */
export const PAGES: Page[][] = [
  [
    { name: 'start', title: 'Start', Content: StartPage, standsAlone: true },
    { name: 'checklist', title: 'Checklist', Content: ChecklistPage, hasOwnRuns: true },
    { name: 'overview', title: 'Overview', Content: OverviewPage },
    { name: 'runs', title: 'Runs', Content: RunsPage },
  ],
  [
    { name: 'calibration', title: 'Calibration', Content: CalibrationPage },
    { name: 'fit', title: 'Fit', Content: FitPage },
    { name: 'species', title: 'Species', Content: SpeciesPage },
  ],
  [
    { name: 'spectra', title: 'Spectra', Content: SpectraPage },
    { name: 'elemental', title: 'Elemental', Content: ElementalPage },
    { name: 'size', title: 'Size', Content: SizePage },
    { name: 'particles', title: 'Particles', Content: ParticlesPage },
    { name: 'sources', title: 'Sources', Content: SourcesPage },
  ],
  [
    { name: 'compare', title: 'Compare', Content: ComparePage },
    { name: 'uncertainty', title: 'Uncertainty', Content: UncertaintyPage },
    { name: 'ofr', title: 'OFR', Content: OfrPage, standsAlone: true },
    { name: 'chamber', title: 'Chamber', Content: ChamberPage },
  ],
  [
    { name: 'export', title: 'Export', Content: ExportPage, servesReactor: true },
    { name: 'figures', title: 'Figures', Content: FiguresPage, hasOwnRuns: true },
    { name: 'publish', title: 'Publish', Content: PublishPage, hasOwnRuns: true },
    { name: 'settings', title: 'Settings', Content: SettingsPage, standsAlone: true },
  ],
];
