import { COMMON_OPTIONS, keepOptions } from '@ermine-ams/core/internal/query';
import type { ReactNode } from 'react';
import { download } from '../../api/client.ts';
import { useCatalogue } from '../../api/resources.ts';
import { useServerState } from '../../api/server-state.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { Choice, type Options } from '../../controls/Choice.tsx';
import { FoldedCommand } from '../../controls/Command.tsx';
import { Field } from '../../controls/Field.tsx';
import { QueryOption } from '../../forms/QueryOption.tsx';
import { Settings } from '../../forms/Settings.tsx';
import { setParams, useJsonParam, useParam, useSharedQuery } from '../../view/url.ts';
import { Preview } from './Preview.tsx';
import { Submission } from './Submission.tsx';

/** The others are folded away, unless they are set. */
const USUAL_OPTIONS = ['columns', 'species', 'of', 'units', 'mz', 'factors', 'clusters', 'counter'];
const WITH_HEADERS = ['ict', 'ebas', 'nc', 'nc2d'];
const ERRORS: Options = [
  ['', 'left out'],
  ['beside', 'beside the values'],
  ['instead', 'in place of the values'],
];

/** From `KEY=VALUE; KEY=VALUE`. */
const entriesOf = (text: string): string[][] =>
  text
    .split(';')
    .filter((part) => part.trim() !== '')
    .map((part) => part.split(/=(.*)/s, 2).map((side) => side.trim()));

function Report({ runs }: { runs?: string }): ReactNode {
  return (
    <Card
      title="A report"
      caption="One HTML file with the main plots, the checks and the settings, to send to a colleague."
    >
      <div className="toolbar">
        <ActionButton onClick={() => download('report', { runs })}>
          Download the report
        </ActionButton>
      </div>
      <FoldedCommand words={['report']} options={{ runs, output: 'report.html' }} />
    </Card>
  );
}

export function ExportPage(): ReactNode {
  const catalogue = useCatalogue();
  const shared = useSharedQuery();
  const hasRaw = useServerState((state) => state.hasRaw);
  const [name, setName] = useParam('product', hasRaw ? 'species' : 'ofr-conditions');
  const [format, setFormat] = useParam('format', 'csv');
  const [chosen, setChosen] = useJsonParam<Record<string, unknown>>('options');
  const [withErrors] = useParam('withErrors');
  const [meta, setMeta] = useParam('meta', '');
  if (!catalogue) return null;
  const product = catalogue.products.find((known) => known.name === name);
  const options = [...(product?.options ?? []), ...COMMON_OPTIONS];
  const query = keepOptions({ ...chosen, ...shared }, options);
  const hasErrors = options.includes('errors');
  const file = {
    format,
    withErrors: hasErrors && !query.errors && Boolean(withErrors),
    metadata: Object.fromEntries(entriesOf(meta)),
  };
  const chooseErrors = (place: string): void => {
    setChosen({ ...chosen, errors: place === 'instead' || undefined });
    setParams({ withErrors: place === 'beside' ? 'yes' : undefined });
  };
  const keepMeta = (text: string): void => {
    if (entriesOf(text).some((entry) => entry.length < 2))
      throw new Error('Write it as KEY=VALUE; KEY=VALUE.');
    setMeta(text);
  };
  const flags = {
    ...query,
    withErrors: file.withErrors,
    meta: entriesOf(meta).map((entry) => entry.join('=')),
    format: format === 'csv' ? undefined : format,
    output: `ermine-${name}.${catalogue.formats.find((known) => known.name === format)?.extension}`,
  };
  const offered = options.filter((option) => !(option in shared) && option !== 'errors');
  const control = (option: string): ReactNode => (
    <QueryOption
      key={option}
      name={option}
      value={chosen?.[option]}
      onChange={(value) => setChosen({ ...chosen, [option]: value })}
    />
  );
  const rest = offered.filter((option) => !USUAL_OPTIONS.includes(option));
  return (
    <div className="rows spread">
      <Card title="A product">
        <div className="toolbar product">
          <Choice
            label="Product"
            value={name}
            options={catalogue.products
              .filter(({ analysis }) => hasRaw || analysis === 'ofr')
              .map((known) => [known.name, `${known.about} (${known.name})`])}
            onChange={setName}
          />
        </div>
        <div className="toolbar">
          <Choice
            label="Format"
            value={format}
            options={catalogue.formats.map((known) => [known.name, known.about])}
            onChange={setFormat}
          />
          {hasErrors && (
            <Choice
              label="1σ errors"
              value={query.errors ? 'instead' : file.withErrors ? 'beside' : ''}
              options={ERRORS}
              onChange={chooseErrors}
            />
          )}
          <ActionButton
            primary
            onClick={() => download(`products/${name}/file`, { query, ...file })}
          >
            Download
          </ActionButton>
        </div>
        <div className="options">
          {offered.filter((option) => USUAL_OPTIONS.includes(option)).map(control)}
        </div>
        <details
          key={name}
          ref={(box) =>
            void (
              box &&
              (meta || rest.some((option) => option in query)) &&
              box.setAttribute('open', '')
            )
          }
        >
          <summary>More options</summary>
          <div className="options">
            {rest.map(control)}
            <Field
              label="Further entries of the header"
              value={meta}
              placeholder="such as MISSION=Site"
              onCommit={keepMeta}
            />
          </div>
        </details>
        <FoldedCommand words={['export', name]} options={flags} />
      </Card>
      <Preview product={name} asked={{ query, ...file }} />
      {WITH_HEADERS.includes(format) && <Settings title="The header" names={['archive']} />}
      {hasRaw && <Report runs={shared.runs} />}
      {hasRaw && <Submission />}
    </div>
  );
}
