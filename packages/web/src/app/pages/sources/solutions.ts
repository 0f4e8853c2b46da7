import type { Query } from '@ermine-ams/core';
import { valueAt } from '../../api/plain-values.ts';
import { useFile } from '../../api/resources.ts';
import { useParam, useSharedQuery } from '../../view/url.ts';

/** One of the two solutions that are compared. */
export interface Side {
  name: 'A' | 'B';
  factors: string;
  fpeak: string;
  setFactors(factors: string): void;
  setFpeak(fpeak: string): void;
  query: Query;
  /** Anchors that are tried on this side, in place of the recipe's. */
  anchors: string[];
  setAnchors(anchors: string[]): void;
  /** A factor, and the library's spectrum that is laid over it. */
  overlay: string[];
  setOverlay(overlay: string[]): void;
}

const USUAL_FACTORS = 3;

/** A setting under `pmf`, as the recipe has it. */
export function usePmfSetting(name: string): unknown {
  return valueAt(useFile('ermine.yaml').data?.recipe, `pmf.${name}`);
}

/** The anchors of a side, which are the recipe's until it has its own. */
export function useAnchors(side: Side): string[] {
  const kept = usePmfSetting('anchor');
  return side.query.anchor ?? (Array.isArray(kept) ? kept.map(String) : []);
}

/** A list in the address. */
function useListParam(name: string): [string[], (items: string[]) => void] {
  const [text, setText] = useParam(name, '');
  return [text.split('\n').filter(Boolean), (items) => setText(items.join('\n'))];
}

function useSide(name: Side['name'], usualFactors: number, usualFpeak: unknown): Side {
  const [factors, setFactors] = useParam(`factors${name}`, String(usualFactors));
  const [fpeak, setFpeak] = useParam(`fpeak${name}`, String(usualFpeak ?? 0));
  const [anchors, setAnchors] = useListParam(`anchors${name}`);
  const [overlay, setOverlay] = useListParam(`overlay${name}`);
  const query = {
    ...useSharedQuery(),
    species: useParam('matrix')[0],
    factors: Number(factors),
    fpeak: Number(fpeak),
    ...(anchors.length > 0 && { anchor: anchors }),
  };
  return {
    name,
    factors,
    fpeak,
    setFactors,
    setFpeak,
    query,
    anchors,
    setAnchors,
    overlay,
    setOverlay,
  };
}

/** Until the user chooses, the recipe's solution, and that with one factor more. */
export function useSides(): [Side, Side] {
  const factors = Number(usePmfSetting('factors') ?? USUAL_FACTORS);
  const fpeak = usePmfSetting('fpeak');
  return [useSide('A', factors, fpeak), useSide('B', factors + 1, fpeak)];
}
