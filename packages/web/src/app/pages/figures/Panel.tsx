/** The form of one panel of a figure: its plot, that plot's options, its title and its axes. */
import type { SettingSchema } from '@ermine-ams/core/internal';
import { COMMON_OPTIONS, keepOptions } from '@ermine-ams/core/internal/query';
import { type ReactNode, useId } from 'react';
import { isEmpty, isMapping, type Mapping } from '../../api/plain-values.ts';
import { useCatalogue } from '../../api/resources.ts';
import { Choice, Toggle } from '../../controls/Choice.tsx';
import { QueryOption } from '../../forms/QueryOption.tsx';
import { Value } from '../../forms/Value.tsx';

interface Props {
  schema: SettingSchema;
  /** Its letter in the figure. */
  letter: string;
  written: unknown;
  onChange(panel: Mapping, isFinal?: boolean): void;
  children: ReactNode;
}

export function Panel({ schema, letter, written, onChange, children }: Props): ReactNode {
  const { figures = [], products = [] } = useCatalogue() ?? {};
  const titleId = useId();
  const plots = [
    ...figures,
    ...products
      .filter(({ name }) => !figures.some((figure) => figure.name === name))
      .map((product) => ({ ...product, options: [...product.options, ...COMMON_OPTIONS] })),
  ];
  const panel = isMapping(written) ? written : { plot: written };
  const query = Object(panel.query) as Mapping;
  const optionsOf = (plot: unknown): string[] =>
    plots.find(({ name }) => name === plot)?.options ?? [];
  const part = (key: string, label: string, id?: string): ReactNode => (
    <Value
      id={id}
      schema={schema.properties?.[key] ?? {}}
      value={panel[key]}
      label={`${label} of panel ${letter}`}
      onChange={(value, isFinal) => onChange({ ...panel, [key]: value }, isFinal)}
    />
  );
  return (
    <section className="panel" aria-label={`Panel ${letter}`}>
      <div className="toolbar">
        <Choice
          label={`(${letter})`}
          value={String(panel.plot)}
          options={plots.map(({ name, about }) => [name, `${name}: ${about.split(/[.:] /)[0]}`])}
          onChange={(plot) =>
            onChange(
              { ...panel, plot, query: keepOptions(query, optionsOf(plot)), x: null, y: null },
              true,
            )
          }
        />
        {children}
      </div>
      <details>
        <summary>
          Runs and options{isEmpty(query) ? '' : ` (${Object.keys(query).length} set)`}
        </summary>
        <div className="options">
          {optionsOf(panel.plot).map((name) => (
            <QueryOption
              key={name}
              name={name}
              value={query[name]}
              onChange={(value) => onChange({ ...panel, query: { ...query, [name]: value } }, true)}
            />
          ))}
        </div>
      </details>
      <details>
        <summary>Title and axes</summary>
        <div className="field stacked">
          <label htmlFor={titleId}>Title</label>
          {part('title', 'Title', titleId)}
          <Toggle
            label="No title or caption"
            value={panel.title === ''}
            onChange={(isBare) => onChange({ ...panel, title: isBare ? '' : null }, true)}
          />
        </div>
        <h3>x axis</h3>
        {part('x', 'x')}
        <h3>y axis</h3>
        {part('y', 'y')}
      </details>
    </section>
  );
}
