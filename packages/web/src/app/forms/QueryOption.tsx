/** One option of a product's or a plot's query. */

import type { Query } from '@ermine-ams/core';
import {
  formatOption,
  parseOption,
  QUERY_OPTIONS,
  titleOfOption,
} from '@ermine-ams/core/internal/query';
import type { ReactNode } from 'react';
import { useCatalogue, useSpeciesNames } from '../api/resources.ts';
import { Choice, type Options, Toggle } from '../controls/Choice.tsx';
import { Field } from '../controls/Field.tsx';
import { DATE_ORDERS, SPECTRA, UNITS } from '../controls/usual-options.ts';
import { FileField, RunsField } from '../pickers/PickedFields.tsx';

interface Props {
  name: string;
  value: unknown;
  /** Undefined clears it. */
  onChange(value: unknown): void;
}

const NAMED_CHOICES: Record<string, Options> = {
  units: UNITS,
  spectrum: SPECTRA,
  dateOrder: DATE_ORDERS.slice(1),
};

export function QueryOption({ name, value, onChange }: Props): ReactNode {
  const label = titleOfOption(name);
  const option = QUERY_OPTIONS[name as keyof Query];
  const { kind, example, about } = option;
  const suggestions = {
    species: useSpeciesNames(),
    of: useCatalogue()?.products.map((product) => product.name),
  }[name];
  const Input = kind.isPath ? FileField : kind.placeholder === 'selection' ? RunsField : Field;
  return (
    <div title={about} className={kind.placeholder === undefined ? 'option switch' : 'option'}>
      {kind.placeholder === undefined ? (
        <Toggle label={label} value={value === true} onChange={(on) => onChange(on || undefined)} />
      ) : kind.choices ? (
        <Choice
          label={label}
          value={value as string}
          options={[['', 'as usual'], ...(NAMED_CHOICES[name] ?? kind.choices)]}
          onChange={(chosen) => onChange(chosen || undefined)}
        />
      ) : (
        <Input
          layout="stacked"
          label={label}
          suggestions={suggestions}
          value={value === undefined ? '' : formatOption(name, value)}
          placeholder={example && `such as ${example.split(/, | and /)[0]}`}
          onCommit={(typed) => onChange(typed === '' ? undefined : parseOption(option, typed))}
        />
      )}
    </div>
  );
}
