/** The editor of figures for print. The recipe keeps them, and Publish draws them. */
import type { Notes } from '@ermine-ams/core/internal';
import { type ReactNode, useId, useRef } from 'react';
import { download } from '../../api/client.ts';
import { editRecipe, RECIPE } from '../../api/edits.ts';
import { isMapping, type Mapping, valueAt, withoutBlanks } from '../../api/plain-values.ts';
import { useCatalogue, useFile, useResource } from '../../api/resources.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { Choice } from '../../controls/Choice.tsx';
import { FoldedCommand } from '../../controls/Command.tsx';
import { Field } from '../../controls/Field.tsx';
import { EditFrame, Refusal } from '../../forms/Setting.tsx';
import { type SettingEdit, useSetting } from '../../forms/use-setting.ts';
import { Value } from '../../forms/Value.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { Warnings } from '../../notices/Warnings.tsx';
import { Sheet } from '../../plot/Sheet.tsx';
import { schemaAt } from '../../view/gui-terms.ts';
import { useParam } from '../../view/url.ts';
import { Panel } from './Panel.tsx';

const SIZES = ['width', 'height', 'columns', 'font', 'fontSize'];
const NEW_PANEL = { plot: 'species', query: { runs: 'allAmbient' } };

interface FormProps {
  figure: Mapping;
  edit: SettingEdit;
}

function FigureForm({ figure, edit }: FormProps): ReactNode {
  const root = useCatalogue()?.settings;
  const id = useId();
  const panels = [figure.panels ?? []].flat();
  const setPanels = (next: unknown[], isFinal = true): void =>
    edit.set({ ...figure, panels: next }, isFinal);
  return (
    <EditFrame edit={edit} label="the figure" className="setting">
      <Refusal edit={edit} />
      <div className="group">
        {SIZES.map((key) => {
          const schema = schemaAt(root, `figures.${key}`) ?? {};
          return (
            <div className="field stacked" key={key} title={schema.description}>
              <label htmlFor={id + key}>{schema.title}</label>
              <Value
                id={id + key}
                schema={schema}
                label={schema.title ?? key}
                value={figure[key]}
                usual={schema.default}
                onChange={(value, isFinal) => edit.set({ ...figure, [key]: value }, isFinal)}
              />
            </div>
          );
        })}
      </div>
      {panels.map((panel, at) => {
        const letter = String.fromCharCode(97 + at);
        return (
          <Panel
            key={letter}
            letter={letter}
            schema={schemaAt(root, 'figures.panels')?.items || {}}
            written={panel}
            onChange={(next, isFinal = false) => setPanels(panels.with(at, next), isFinal)}
          >
            <button
              type="button"
              aria-label={`Move panel ${letter} up`}
              disabled={at === 0}
              onClick={() => setPanels(panels.with(at, panels[at - 1]).with(at - 1, panel))}
            >
              ↑
            </button>
            <button
              type="button"
              aria-label={`Remove panel ${letter}`}
              disabled={panels.length === 1}
              onClick={() => setPanels(panels.toSpliced(at, 1))}
            >
              ×
            </button>
          </Panel>
        );
      })}
      <button type="button" className="add" onClick={() => setPanels([...panels, NEW_PANEL])}>
        Add a panel
      </button>
    </EditFrame>
  );
}

/** `usual` is what Publish draws under this name while the recipe has no figure of it. */
function Editor({ name, usual }: { name: string; usual?: Mapping }): ReactNode {
  const edit = useSetting(`figures.${name}`, `The figure ${name}`);
  const figure = isMapping(edit.value) ? edit.value : (usual ?? {});
  // It is drawn again when a change is saved, and not at every key.
  const drawn = useRef(figure);
  if (!edit.isDrafted) drawn.current = figure;
  const asked = { figure: withoutBlanks(drawn.current) };
  const { data, problem, isLoading, retry } = useResource<{ svg: string } & Notes>(
    'printed',
    asked,
  );
  const [, width, height] = /width="([\d.]+)mm" height="([\d.]+)mm"/.exec(data?.svg ?? '') ?? [];
  const downloads = ['pdf', 'svg', 'png'].map((format) => (
    <ActionButton
      key={format}
      disabled={!data}
      onClick={() =>
        download('printed/file', { figure: withoutBlanks(figure), format }, `${name}.${format}`)
      }
    >
      {format.toUpperCase()}
    </ActionButton>
  ));
  const remove = (): Promise<void> =>
    editRecipe(`remove the figure ${name}`, () => ({ [`figures.${name}`]: null }));
  return (
    <div className="figure-editor">
      <Card
        title="As printed"
        caption={
          width &&
          `${width} × ${Math.round(Number(height))} mm, at its true size on a screen of 96 dots per inch.`
        }
        tools={downloads}
        isLoading={isLoading}
      >
        <Problem text={problem} retry={retry} />
        {data && <Sheet svg={data.svg} label={name} />}
        <Warnings notes={data} />
        {edit.isWritten && (
          <FoldedCommand words={['plot', name]} options={{ output: `${name}.pdf` }} />
        )}
      </Card>
      <Card
        title={name}
        caption={
          edit.isWritten
            ? 'The recipe keeps this figure.'
            : 'A usual figure of Publish. Change it, and the recipe keeps yours.'
        }
        tools={
          edit.isWritten && (
            <ActionButton onClick={remove}>{usual ? 'Back to the usual' : 'Remove'}</ActionButton>
          )
        }
      >
        <FigureForm figure={figure} edit={edit} />
      </Card>
    </div>
  );
}

export function FiguresPage(): ReactNode {
  const usual = useResource<Record<string, Mapping>>('printed');
  const file = useFile(RECIPE).data;
  const kept = Object.keys(Object(valueAt(file?.written, 'figures')));
  const names = [...new Set([...kept, ...Object.keys(usual.data ?? {})])];
  const [asked, setName] = useParam('figure');
  const name = names.find((known) => known === asked) ?? names[0];
  const add = async (typed: string): Promise<void> => {
    if (!/^[\p{L}\p{N}][\p{L}\p{N}_-]*$/u.test(typed))
      throw new Error(`“${typed}” cannot name a file. Take letters, digits, - and _.`);
    if (!names.includes(typed))
      await editRecipe(`add the figure ${typed}`, () => ({
        [`figures.${typed}.panels`]: [NEW_PANEL],
      }));
    setName(typed);
  };
  return (
    <div className="rows" aria-busy={!usual.data && usual.isLoading}>
      <div className="toolbar">
        <Choice label="Figure" value={name} options={names} onChange={setName} />
        <Field
          layout="inline"
          label="A new figure"
          value=""
          placeholder="its name, then Enter"
          needsEnter
          draftId="new figure"
          onCommit={add}
        />
      </div>
      <Problem text={usual.problem} retry={usual.retry} />
      {usual.data && file && <Editor key={name} name={name} usual={usual.data[name]} />}
    </div>
  );
}
