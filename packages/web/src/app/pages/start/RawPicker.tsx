/** Chooses raw folders or single files, among those that the server was given. */
import { type ReactNode, useState } from 'react';
import type { Listing, Survey } from '../../../server/answers.ts';
import { ask } from '../../api/client.ts';
import { useServerState } from '../../api/server-state.ts';
import { ActionButton } from '../../controls/ActionButton.tsx';
import { Card } from '../../controls/Card.tsx';
import { Toggle } from '../../controls/Choice.tsx';
import { Field } from '../../controls/Field.tsx';
import { Problem } from '../../notices/Problem.tsx';
import { FolderLinks, listingRoute, portableIn, useListing } from '../../pickers/FolderView.tsx';
import { useParam } from '../../view/url.ts';
import { surveyRoute } from './Inspection.tsx';
import { mixOf } from './instruments.ts';

const MOST_LISTED = 2000;
const MOST_SURVEYED = 12;

/** Some evenly spread paths stand for all. */
async function mixAmong(paths: string[]): Promise<string | undefined> {
  const step = Math.ceil(paths.length / MOST_SURVEYED);
  const some = paths.filter((_, at) => at % step === 0 || at === paths.length - 1);
  const surveys = await Promise.all(some.map((path) => ask<Survey>(surveyRoute(path))));
  return mixOf(surveys.flatMap(({ files }) => files));
}

interface Props {
  taken: string[];
  onAdd(paths: string[]): Promise<void>;
}

export function RawPicker({ taken, onAdd }: Props): ReactNode {
  const { folders } = useServerState((state) => state);
  const [path, setPath] = useParam('folder', folders[0]);
  const { data, problem, isLoading } = useListing(path);
  const [ticked, setTicked] = useState<string[]>([]);
  const [doubt, setDoubt] = useState<{ paths: string[]; mix: string }>();
  const hasFolders = data?.entries.some(({ isFolder }) => isFolder);
  const files = data?.entries.filter(({ name }) => /(?<!_p)\.(hdf5?|h5)$/i.test(name)) ?? [];
  const isTaken = (portable: string): boolean =>
    taken.some((other) => `${portable}/`.startsWith(`${other}/`));
  const add = async (paths: string[]): Promise<void> => {
    await onAdd(paths);
    setTicked([]);
    setDoubt(undefined);
  };
  const addIfAlike = async (paths: string[]): Promise<void> => {
    const mix = await mixAmong([...taken, ...paths]);
    if (mix) setDoubt({ paths, mix });
    else await add(paths);
  };
  const go = async (typed: string): Promise<void> =>
    setPath((await ask<Listing>(listingRoute(typed))).path);
  return (
    <Card
      title="Choose raw files"
      isLoading={isLoading}
      caption={
        <>
          ermine reads only the project and the folders that it is started with:{' '}
          <code>ermine serve FOLDER… -p PROJECT</code>
        </>
      }
    >
      <Field label="Folder" value={path} suggestions={folders} onCommit={go} />
      <Problem text={problem} />
      <FolderLinks listing={data} onOpen={setPath} />
      {data && (
        <>
          <ul className="files">
            {files.slice(0, MOST_LISTED).map(({ name }) => {
              const portable = portableIn(data, name);
              const tick = (isOn: boolean): void =>
                setTicked(
                  isOn ? [...ticked, portable] : ticked.filter((other) => other !== portable),
                );
              return (
                <li key={name}>
                  {isTaken(portable) ? (
                    <span className="caption">{name} is in the project</span>
                  ) : (
                    <Toggle label={name} value={ticked.includes(portable)} onChange={tick} />
                  )}
                </li>
              );
            })}
          </ul>
          <div className="toolbar">
            <ActionButton
              primary={taken.length === 0 && files.length > 0 && ticked.length === 0}
              disabled={isLoading || isTaken(data.portable) || (files.length === 0 && !hasFolders)}
              onClick={() => addIfAlike([data.portable])}
            >
              Add this folder
            </ActionButton>
            {ticked.length > 0 && (
              <ActionButton primary onClick={() => addIfAlike(ticked)}>
                {ticked.length === 1 ? 'Add 1 file' : `Add ${ticked.length} files`}
              </ActionButton>
            )}
            <span className="caption">
              {isTaken(data.portable)
                ? 'It is in the project.'
                : `It holds ${files.length} HDF5 ${files.length === 1 ? 'file' : 'files'}${hasFolders ? ', and its folders are searched too' : ''}.`}
            </span>
          </div>
        </>
      )}
      {doubt && (
        <div className="unsaved" role="alert">
          <p>
            The project would then mix instruments: {doubt.mix}. It has one ion list, one frag table
            and one IE for all its runs, so give each instrument a project of its own. Nothing has
            been added.
          </p>
          <div className="toolbar">
            <ActionButton onClick={() => add(doubt.paths)}>Add them all the same</ActionButton>
            <button type="button" onClick={() => setDoubt(undefined)}>
              Leave them out
            </button>
          </div>
        </div>
      )}
    </Card>
  );
}
