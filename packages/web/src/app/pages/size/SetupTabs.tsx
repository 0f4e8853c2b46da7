/** What size distributions rest on: the DC markers, the size calibration and the chopper. */
import type { Marker } from '@ermine-ams/core/internal/plot';
import type { ReactNode } from 'react';
import { RECIPE, useSaveSettings } from '../../api/edits.ts';
import { useFigure, useFile } from '../../api/resources.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { Proposal } from '../../controls/Proposal.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { FileField } from '../../pickers/PickedFields.tsx';
import { Plot } from '../../plot/Plot.tsx';
import { useParam, useSharedQuery } from '../../view/url.ts';
import { useColumns } from './choices.tsx';

const regionOf = ({ at, to = at }: Marker): number[] => [
  Math.round(Math.min(at, to)),
  Math.round(Math.max(at, to)),
];

function MarkerPlot({ phase, name }: { phase: 'particle' | 'gas'; name: string }): ReactNode {
  const { runs } = useSharedQuery();
  const file = useFile(RECIPE).data;
  // The default markers are in no file, so the others are taken from what is drawn.
  const drawn = useFigure(name, { runs }).data?.figure.layers.filter(
    (layer): layer is Marker => layer.kind === 'marker' && layer.handle !== undefined,
  );
  const saveSettings = useSaveSettings();
  const save = (regions: number[][] | null, label: string): Promise<void> =>
    saveSettings({ [`size.dc.${phase}`]: regions }, label);
  const move = (moved: Marker): Promise<void> =>
    save(
      (drawn ?? [moved]).map((marker) => regionOf(marker.handle === moved.handle ? moved : marker)),
      `move a DC marker of the ${phase} masses`,
    );
  const [shown, shownControl] = useColumns(phase);
  const reset = file?.recipe?.size.dc[phase] && (
    <ActionButton onClick={() => save(null, `reset the DC markers of the ${phase} masses`)}>
      Reset
    </ActionButton>
  );
  return (
    <Plot
      name={name}
      xId="flight"
      title={`DC markers of the ${phase} masses`}
      height={210}
      query={shown}
      tools={
        <>
          {shownControl}
          {reset}
        </>
      }
      onMarker={move}
    />
  );
}

export function MarkersTab(): ReactNode {
  return (
    <div className="beside">
      <div className="rows">
        <span className="caption">
          Drag the edges of a shaded marker to where the signal is flat.
        </span>
        <MarkerPlot phase="particle" name="ptof" />
        <MarkerPlot phase="gas" name="ptof-gas" />
        <Plot name="size" title="Size distributions" height={220} />
      </div>
      <Settings
        names={['size.dc', 'size.gasMasses', 'size.boundary', 'size.maxMz', 'size.normalise']}
      />
    </div>
  );
}

export function CalibrationTab(): ReactNode {
  const [flightTimes, setFlightTimes] = useParam('times');
  const { runs } = useSharedQuery();
  const [shown, shownControl] = useColumns('particle');
  return (
    <div className="beside">
      <div className="rows">
        <Plot
          name="ptof"
          id="peak"
          keepsTitle
          title="Signal by flight time"
          query={shown}
          tools={shownControl}
          height={240}
        />
        <Card
          title="Calibrate"
          caption="Choose each known size's runs, and read its flight time off the plot. The table has the columns flight_time and dva, or else diameter and density."
        >
          <FileField
            label="Table of flight times"
            value={flightTimes ?? ''}
            onCommit={setFlightTimes}
          />
        </Card>
        {flightTimes && (
          <Proposal
            title="Size calibration"
            caption={`From ${flightTimes}, for ${runs ? `the runs ${runs}` : 'all runs'}`}
            product="size-calibration"
            query={{ flightTimes, runs }}
            verb="Apply"
          />
        )}
      </div>
      <Settings names={['size.calibration', 'size.eptof']} />
    </div>
  );
}
