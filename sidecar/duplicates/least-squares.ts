/** Gathers weighted equations `terms · x = value`, and finds the x that suits them best. */
export class LeastSquares {
  /** Fill these in before each `add`. */
  readonly terms: Float64Array;
  readonly #sums: Float64Array;

  constructor(unknowns: number) {
    this.terms = new Float64Array(unknowns);
    this.#sums = new Float64Array(unknowns * (unknowns + 1));
  }

  add(value: number, weight: number): void {
    const { terms } = this;
    const sums = this.#sums;
    const count = terms.length;
    for (let row = 0, at = 0; row < count; row++, at += count + 1) {
      const term = weight * terms[row]!;
      for (let column = row; column < count; column++) sums[at + column]! += term * terms[column]!;
      sums[at + count]! += term * value;
    }
  }

  /** `damping` draws towards zero whatever the equations leave open. */
  solve(damping: number): number[] {
    const count = this.terms.length;
    const sum = (row: number, column: number) =>
      this.#sums[Math.min(row, column) * (count + 1) + Math.max(row, column)]!;
    const rows = Array.from({ length: count }, (_, row) =>
      Array.from({ length: count + 1 }, (_, column) => sum(row, column) + (row === column ? damping : 0)),
    );
    rows.forEach((pivot, index) => {
      for (const row of rows) {
        if (row === pivot) continue;
        const factor = row[index]! / pivot[index]!;
        for (let column = index; column <= count; column++) row[column]! -= factor * pivot[column]!;
      }
    });
    return rows.map((row, index) => row[count]! / row[index]!);
  }
}
