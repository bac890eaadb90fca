/** One line of the report. */
export interface Result {
  name: string;
  /** A ratio to a baseline that was measured in the same run, or a count. */
  value: number;
  /** Absent for a figure that is only reported. */
  target?: { atLeast: number } | { atMost: number };
  /** The measurements behind the value. */
  detail: string;
}

/** What a file in `suites/` exports by default. */
export type Suite = () => Promise<Result[]>;

export function meetsTarget({ value, target }: Result): boolean {
  if (!target) return true;
  return 'atLeast' in target ? value >= target.atLeast : value <= target.atMost;
}
