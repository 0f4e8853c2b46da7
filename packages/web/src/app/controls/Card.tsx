import { type ReactNode, useEffect, useState } from 'react';
import { Said } from '../notices/Said.tsx';

interface Props {
  title: string;
  caption?: ReactNode;
  /** Controls beside the title. */
  tools?: ReactNode;
  /** Across the whole of a `.columns` grid. */
  wide?: boolean;
  /** What it shows is about to be replaced. */
  isLoading?: boolean;
  children?: ReactNode;
}

/** A timer, since a delayed CSS transition would keep the browser painting at every step. */
const LATE_MS = 300;

export function Card({
  title,
  caption,
  tools,
  wide,
  isLoading = false,
  children,
}: Props): ReactNode {
  const [isLate, setLate] = useState(false);
  useEffect(() => {
    if (!isLoading) return setLate(false);
    const timer = setTimeout(() => setLate(true), LATE_MS);
    return () => clearTimeout(timer);
  }, [isLoading]);
  const classes = ['card', wide && 'wide', isLoading && isLate && 'late'];
  return (
    <section className={classes.filter(Boolean).join(' ')} aria-label={title} aria-busy={isLoading}>
      <header>
        <h2>{title}</h2>
        <div className="tools">{tools}</div>
        {caption && (
          <p className="caption">
            {typeof caption === 'string' ? <Said text={caption} /> : caption}
          </p>
        )}
      </header>
      <div className="card-body">{children}</div>
    </section>
  );
}
