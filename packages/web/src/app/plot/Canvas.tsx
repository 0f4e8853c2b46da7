/** A drawn figure that answers to the pointer and the keyboard. */
import {
  drawFrame,
  type Frame,
  type Marker,
  type Reading,
  readAt,
  type View,
} from '@ermine-ams/core/internal/plot';
import {
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
  useEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import {
  along,
  clamped,
  type Grip,
  gripAt,
  isInside,
  LEAST_DRAG,
  legendAt,
  lineAt,
  type Point,
  type Region,
  regionBetween,
  zoomed,
} from './gestures.ts';
import { Readout } from './Readout.tsx';

interface Props {
  frame: Frame;
  /** A region that stays marked. */
  marked?: Region;
  onView(changes: View): void;
  onRegion(region: Region | undefined): void;
  onPick(reading: Reading, pointer: Point): void;
  onMarker?(marker: Marker): void;
  /** The page has its own use for the arrow keys. */
  leavesArrows?: boolean;
}

const KEYS =
  'Left and right arrows move the readout, Enter traces the value, + and − zoom, Shift with an arrow pans, 0 shows all.';

function Band({ frame, region: { x, y } }: { frame: Frame; region: Region }): ReactNode {
  const [[left, bottom], [right, top]] = [0, 1].map((end) =>
    clamped(frame, [frame.x(x[end]), y ? frame.y(y[end]) : 1e4 * (1 - end)]),
  );
  return (
    <div className="region" style={{ left, top, width: right - left, height: bottom - top }} />
  );
}

export function Canvas({
  frame,
  marked,
  onView,
  onRegion,
  onPick,
  onMarker,
  leavesArrows,
}: Props): ReactNode {
  const own = useRef<HTMLDivElement>(null);
  const [pointer, setPointer] = useState<Point>();
  const [drag, setDrag] = useState<{ from: Point; grip?: Grip }>();
  const svg = useMemo(() => ({ __html: drawFrame(frame, true) }), [frame]);
  const placeOf = ({ clientX, clientY }: { clientX: number; clientY: number }): Point => {
    const { left = 0, top = 0 } = own.current?.getBoundingClientRect() ?? {};
    return [clientX - left, clientY - top];
  };
  const axis = drag?.grip?.marker.axis ?? 'x';
  const isDragging =
    drag && pointer && Math.abs(along(axis, pointer) - along(axis, drag.from)) >= LEAST_DRAG;
  const readings =
    pointer && !isDragging && isInside(frame, pointer)
      ? readAt(frame, ...pointer).filter(({ at }) => isInside(frame, [at[0], frame.box.top]))
      : [];
  // React's own wheel listener is passive, and could not keep the page from zooming too.
  useEffect(() => {
    const element = own.current;
    const listening = new AbortController();
    const zoom = (event: WheelEvent): void => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      onView({ x: zoomed(frame, event.deltaY > 0 ? 1.25 : 0.8, placeOf(event)[0]) });
    };
    element?.addEventListener('wheel', zoom, { passive: false, signal: listening.signal });
    return () => listening.abort();
  });
  const press = (event: PointerEvent): void => {
    const from = placeOf(event);
    const hidden = frame.view.hidden ?? [];
    const name = legendAt(frame, from);
    if (event.button !== 0) return;
    if (name !== undefined)
      onView({
        hidden: hidden.includes(name)
          ? hidden.filter((other) => other !== name)
          : [...hidden, name],
      });
    // A drag may start beside the frame, to take in the first or the last run.
    if (!isInside(frame, [frame.box.left, from[1]])) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    setPointer(from);
    setDrag({ from, grip: onMarker && gripAt(frame, from) });
  };
  const release = (event: PointerEvent): void => {
    const to = clamped(frame, placeOf(event));
    setDrag(undefined);
    if (drag?.grip && isDragging)
      onMarker?.({ ...drag.grip.marker, [drag.grip.edge]: frame[axis].invert(along(axis, to)) });
    else if (drag && isDragging) onRegion(regionBetween(frame, drag.from, to));
    else if (drag && marked) onRegion(undefined);
    else if (drag && readings.length > 0) onPick(readings[0], to);
  };
  const type = (event: KeyboardEvent): void => {
    const { left, right, top, bottom } = frame.box;
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const factor = { '+': 0.5, '=': 0.5, '-': 2 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (way && event.shiftKey && !leavesArrows)
      onView({ x: zoomed(frame, 1, undefined, 0.2 * way) });
    else if (way && !leavesArrows)
      setPointer(
        clamped(frame, [
          (pointer?.[0] ?? (left + right) / 2) + (way * (right - left)) / 100,
          (top + bottom) / 2,
        ]),
      );
    else if (factor) onView({ x: zoomed(frame, factor, pointer?.[0]) });
    else if (event.key === '0') onView({ x: undefined, y: undefined });
    else if (event.key === 'Enter' && readings.length > 0) onPick(readings[0], readings[0].at);
    else if (event.key === 'Escape' && marked) onRegion(undefined);
    else return;
    event.preventDefault();
  };
  if (frame.figure.isPolar)
    // biome-ignore lint/security/noDangerouslySetInnerHtml: the renderer escapes all text
    return <div dangerouslySetInnerHTML={svg} />;
  const region = isDragging && !drag.grip ? regionBetween(frame, drag.from, pointer) : marked;
  const grip =
    drag?.grip || (pointer && onMarker && isInside(frame, pointer) && gripAt(frame, pointer));
  const cursor = grip
    ? `${grip.marker.axis === 'x' ? 'ew' : 'ns'}-resize`
    : pointer && legendAt(frame, pointer) !== undefined
      ? 'pointer'
      : 'crosshair';
  return (
    <div
      ref={own}
      className="canvas"
      role="application"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it has keys of its own
      tabIndex={0}
      aria-label={`Plot: ${frame.figure.title}. ${KEYS}`}
      style={{ cursor }}
      onPointerDown={press}
      onPointerMove={(event) => setPointer(placeOf(event))}
      onPointerUp={release}
      onPointerCancel={() => setDrag(undefined)}
      onPointerLeave={() => setPointer(undefined)}
      onBlur={() => setPointer(undefined)}
      onKeyDown={type}
    >
      {/* biome-ignore lint/security/noDangerouslySetInnerHtml: the renderer escapes all text */}
      <div dangerouslySetInnerHTML={svg} />
      {region && <Band frame={frame} region={region} />}
      {isDragging && drag.grip && <Band frame={frame} region={lineAt(frame, axis, pointer)} />}
      {readings.length > 0 && !marked && <Readout frame={frame} readings={readings} />}
    </div>
  );
}
