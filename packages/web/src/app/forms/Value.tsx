import type { ReactNode } from 'react';
import { Group, List, Named } from './Collections.tsx';
import { Either, wordsOf } from './Either.tsx';
import { Chips, Line } from './Line.tsx';
import { takes, type ValueProps } from './value-props.ts';

/** The control that a schema calls for. */
export function Value(props: ValueProps): ReactNode {
  const { schema } = props;
  const { type, items, anyOf } = schema;
  if (wordsOf(schema).length > 0 || (anyOf && takes(schema, 'object', 'array')))
    return <Either {...props} Part={Value} />;
  if (type === 'object')
    return schema.properties ? (
      <Group {...props} Part={Value} />
    ) : (
      <Named {...props} Part={Value} />
    );
  if (type !== 'array' || !items || schema.isSequence) return <Line {...props} />;
  return takes(items, 'object', 'array') ? <List {...props} Part={Value} /> : <Chips {...props} />;
}
