/** Choices of the view that several tabs have. */

import type { Query } from '@ermine-ams/core';
import type { ReactNode } from 'react';
import { RECIPE } from '../../api/edits.ts';
import { useFile, useSpeciesNames } from '../../api/resources.ts';
import { Choice, Toggle } from '../../controls/Choice.tsx';
import { Field } from '../../controls/Field.tsx';
import { UNITS } from '../../controls/usual-options.ts';
import { useParam } from '../../view/url.ts';

export function useAmount(): [Pick<Query, 'units' | 'normalise'>, ReactNode] {
  const [units, setUnits] = useParam<'hz' | 'ugm3'>('units', 'ugm3');
  const [normalise, setNormalise] = useParam('normalise');
  const isAlways = useFile(RECIPE).data?.recipe?.size.normalise;
  const controls = (
    <>
      <Choice label="Units" value={units} options={UNITS} onChange={setUnits} />
      {isAlways ? (
        <span className="caption">Normalised to MS, by the settings</span>
      ) : (
        <Toggle
          label="Normalise to MS"
          value={Boolean(normalise)}
          onChange={(isOn) => setNormalise(isOn ? 1 : undefined)}
        />
      )}
    </>
  );
  return [{ units, normalise: normalise ? true : undefined }, controls];
}

/** `usual` is what the figure does without a choice. */
export function useGrid(usual: string): [Pick<Query, 'perDecade'>, ReactNode] {
  const [perDecade, setPerDecade] = useParam('grid');
  const options = [
    ['', usual] as const,
    ...['5', '10', '20', '40'].map((bins) => [bins, `${bins} a decade`] as const),
  ].filter(([bins, text]) => bins === '' || text !== usual);
  return [
    { perDecade: Number(perDecade) || undefined },
    <Choice key="grid" label="Bins" value={perDecade} options={options} onChange={setPerDecade} />,
  ];
}

export function useSpecies(): [string, ReactNode] {
  const [species, setSpecies] = useParam('species', 'Org');
  const names = useSpeciesNames();
  const options = names.filter((name) => !/^HR|^Air$/i.test(name));
  return [
    species,
    <Choice
      key="species"
      label="Species"
      value={species}
      options={options}
      onChange={setSpecies}
    />,
  ];
}

/** Masses or species to draw in place of a plot's usual sum. `key` names the choice in the URL. */
export function useColumns(key: string): [Pick<Query, 'columns'>, ReactNode] {
  const [text = '', setText] = useParam(key);
  const columns = text.split(/[\s,]+/).filter(Boolean);
  return [
    { columns: columns.length > 0 ? columns : undefined },
    <Field
      key={key}
      layout="inline"
      label="Show"
      size={16}
      value={text}
      placeholder="the sum, or 44, SO4"
      onCommit={setText}
    />,
  ];
}

function parseSizes(text: string): [number, number] | undefined {
  const [, low, high] = /^(\d+(?:\.\d+)?)\s*(?:-|–|to)\s*(\d+(?:\.\d+)?)$/.exec(text) ?? [];
  return Number(low) < Number(high) ? [Number(low), Number(high)] : undefined;
}

export function useSizes(): [Query['dva'], ReactNode] {
  const [text = '', setText] = useParam('dva');
  const commit = (typed: string): void => {
    if (typed !== '' && !parseSizes(typed))
      throw new Error('Write the smaller size first, as in 100-300.');
    setText(typed);
  };
  return [
    parseSizes(text),
    <Field
      key="dva"
      layout="inline"
      label="Sizes (nm)"
      size={16}
      value={text}
      placeholder="all, or 100-300"
      onCommit={commit}
    />,
  ];
}
