import type { ReactNode } from 'react';
import { Scroller } from '../controls/DataTable.tsx';

/** An SVG that the server drew, on white paper and at the size that it states. */
export function Sheet({ svg, label }: { svg: string; label: string }): ReactNode {
  return (
    <div className="sheet">
      <Scroller label={label}>
        {/* biome-ignore lint/security/noDangerouslySetInnerHtml: the renderer escapes all text */}
        <div dangerouslySetInnerHTML={{ __html: svg }} />
      </Scroller>
    </div>
  );
}
