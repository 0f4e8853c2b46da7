import { type ReactNode, useState } from 'react';
import { ask } from '../api/client.ts';
import { useAction } from '../api/use-action.ts';
import { Menu } from '../controls/Menu.tsx';
import { Problem } from '../notices/Problem.tsx';
import { FolderLinks, portableIn, useListing } from './FolderView.tsx';

const MOST_FILES = 300;
/** The project's own files, and raw files, are not what a setting asks for. */
const NO_TABLE =
  /^(ermine\.yaml|ofr\.yaml|(ions|frag|frag-hr|species|families)\.csv)$|\.(hdf|bak\d*)$/;

/** Copies a file of this computer into the project, and returns its name there. */
export async function bringTable(file: File): Promise<string> {
  const query = new URLSearchParams({ name: file.name });
  return (await ask<{ name: string }>(`tables?${query}`, { body: file })).name;
}

function Browser({ onPick }: { onPick(path: string): void }): ReactNode {
  const [path, setPath] = useState('.');
  const { data, problem, isLoading } = useListing(path);
  const action = useAction('Copying a table into the project');
  const files = data?.entries.filter(({ isFolder, name }) => !isFolder && !NO_TABLE.test(name));
  return (
    <div aria-busy={isLoading}>
      <small>{data?.portable === '.' ? 'In the project' : data?.portable}</small>
      <FolderLinks listing={data} onOpen={setPath} />
      <ul className="files">
        {data &&
          files?.slice(0, MOST_FILES).map(({ name }) => (
            <li key={name}>
              <button type="button" className="link" onClick={() => onPick(portableIn(data, name))}>
                {name}
              </button>
            </li>
          ))}
      </ul>
      {files?.length === 0 && <p className="caption">There is no table here.</p>}
      {data && data.portable !== '.' && (
        <p>
          <button type="button" onClick={() => onPick(data.portable)}>
            Take this whole folder
          </button>
        </p>
      )}
      <label className="field stacked upload">
        Or copy one from this computer into the project
        <input
          type="file"
          onChange={({ target }) => {
            const [file] = target.files ?? [];
            if (file) action.run(async () => onPick(await bringTable(file)));
          }}
        />
      </label>
      <Problem text={problem ?? action.problem} />
    </div>
  );
}

interface Props {
  /** What the file is for. */
  label: string;
  onPick(path: string): void;
}

export function FilePicker({ label, onPick }: Props): ReactNode {
  return (
    <Menu text="Browse" label={`Browse for ${label}`}>
      {(close) => (
        <Browser
          onPick={(path) => {
            close();
            onPick(path);
          }}
        />
      )}
    </Menu>
  );
}
