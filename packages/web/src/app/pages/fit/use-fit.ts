import type { FigureQuery, FitRequest, FitView, Notes } from '@ermine-ams/core/internal';
import type { Trouble } from '../../api/client.ts';
import { useResource } from '../../api/resources.ts';

/** As many as `ermine plot fit` takes. */
const MOST_RUNS = 48;

/** Some evenly spread runs of a selection, and how many it has. */
export function useSpreadPoints(
  runs: string | undefined,
  isWanted = true,
): { all?: number[]; points?: number[]; problem?: Trouble } {
  const { data, problem } = useResource<{ points: number[] }>(isWanted ? 'selection' : undefined, {
    runs,
  });
  const all = data?.points;
  const size = Math.min(data?.points.length ?? 0, MOST_RUNS);
  return {
    all,
    problem,
    points:
      all &&
      Array.from(
        { length: size },
        (_, step) => all[Math.floor(((step + 0.5) * all.length) / size)],
      ),
  };
}

/** The fit at one mass, and the query with which `ermine plot fit` draws the same. */
export function useFit(
  mass: number | undefined,
  points: number[] | undefined,
  spectrum?: FitRequest['spectrum'],
): ReturnType<typeof useResource<FitView & Notes>> & { query: FigureQuery } {
  const resource = useResource<FitView & Notes>(mass && points ? 'fit' : undefined, {
    mass,
    points,
    spectrum,
  });
  const query: FigureQuery = {
    runs: points?.map((point) => `p${point}`).join(),
    spectrum,
    mz: mass ? [mass - 0.4, mass + 0.6] : undefined,
  };
  return { ...resource, isLoading: resource.isLoading || !mass || !points, query };
}
