import type { Query } from '@ermine-ams/core';
import { type ReactNode, useState } from 'react';
import { ask } from '../api/client.ts';
import { ActionButton } from './ActionButton.tsx';
import { Card } from './Card.tsx';
import { ProductTable } from './DataTable.tsx';

interface Props {
  title: string;
  caption: string;
  wide?: boolean;
  product: string;
  query: Query;
  /** What applying it does. */
  verb: string;
  rowAction?: Parameters<typeof ProductTable>[0]['rowAction'];
}

/**
 * A product that proposes a change. It is worked out when asked for, and applied as one step that
 * can be undone.
 */
export function Proposal({ verb, product, query, rowAction, ...card }: Props): ReactNode {
  const [isAsked, setAsked] = useState(false);
  if (!isAsked)
    return (
      <Card {...card}>
        <button type="button" onClick={() => setAsked(true)}>
          Work it out
        </button>
      </Card>
    );
  const tools = (
    <ActionButton primary onClick={() => ask(`products/${product}/adopt`, { body: { query } })}>
      {verb}
    </ActionButton>
  );
  return <ProductTable {...{ ...card, product, query, rowAction, tools }} />;
}
