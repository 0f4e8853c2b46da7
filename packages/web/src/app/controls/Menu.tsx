import { type ReactNode, useEffect, useRef, useState } from 'react';

interface Props {
  text: string;
  label?: string;
  children(close: () => void): ReactNode;
}

/** A panel hangs from the right end of its button, unless it would reach under the side bar. */
function keepInWindow(panel: HTMLDivElement | null): void {
  const { left = 0 } = panel?.closest('#app')?.querySelector('main')?.getBoundingClientRect() ?? {};
  if (panel && panel.getBoundingClientRect().left < left) panel.classList.add('rightwards');
}

/** A button that opens a small panel. Escape or a click elsewhere closes it. */
export function Menu({ text, label, children }: Props): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const own = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!isOpen) return;
    const listening = new AbortController();
    addEventListener(
      'pointerdown',
      ({ target }) => own.current?.contains(target as Node) || setOpen(false),
      listening,
    );
    addEventListener('keydown', ({ key }) => key === 'Escape' && setOpen(false), listening);
    return () => listening.abort();
  }, [isOpen]);
  return (
    <div className="menu" ref={own}>
      <button
        type="button"
        aria-label={label}
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        {text} ▾
      </button>
      {isOpen && (
        <div className="popup" ref={keepInWindow}>
          {children(() => setOpen(false))}
        </div>
      )}
    </div>
  );
}
