/** Looks through the folders that the server was given. */
import type { ReactNode } from 'react';
import type { Listing } from '../../server/answers.ts';
import { type Resource, useResource } from '../api/resources.ts';
import { useServerState } from '../api/server-state.ts';

export const listingRoute = (path: string): string => `folder?${new URLSearchParams({ path })}`;

export const useListing = (path: string): Resource<Listing> => useResource(listingRoute(path));

/** A file of a folder, as the recipe would name it. */
export const portableIn = ({ portable }: Listing, name: string): string =>
  portable === '.' ? name : `${portable}/${name}`;

/** The folders in a folder, the one above it, and the others that may be read. */
export function FolderLinks({
  listing,
  onOpen,
}: {
  listing?: Listing;
  onOpen(path: string): void;
}): ReactNode {
  const { folders, folder } = useServerState((state) => state);
  const roots = folders
    .filter((root) => root !== listing?.path && !/\.\w+$/.test(root))
    .filter((root) => !folders.some((other) => root.startsWith(`${other}/`)))
    .map((path) => ({ path, name: path === folder ? 'the project' : path }));
  const links = [
    ...(listing?.parent ? [{ name: '../', path: listing.parent }] : roots),
    ...(listing?.entries ?? [])
      .filter(({ isFolder }) => isFolder)
      .map(({ name, path }) => ({ name: `${name}/`, path })),
  ];
  return (
    <ul className="folders">
      {links.map(({ name, path }) => (
        <li key={name}>
          <button type="button" className="link" onClick={() => onOpen(path)}>
            {name}
          </button>
        </li>
      ))}
    </ul>
  );
}
