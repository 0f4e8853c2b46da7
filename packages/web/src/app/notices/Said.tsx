import type { ReactNode } from 'react';
import { useCatalogue } from '../api/resources.ts';
import { inGuiTerms } from '../view/gui-terms.ts';
import { useLinks } from '../view/url.ts';

/** A message of the library in the GUI's own terms, with links to the places that it names. */
export function Said({ text }: { text: string }): ReactNode {
  const link = useLinks();
  return inGuiTerms(text, useCatalogue()?.settings).map((term, at) =>
    typeof term === 'string' ? (
      term
    ) : (
      // biome-ignore lint/suspicious/noArrayIndexKey: the parts of a sentence keep their order
      <a key={at} className="place" href={link(term[1], term[2])}>
        {term[0]}
      </a>
    ),
  );
}
