/** A failure that the user can act on. It is printed without a stack trace. */
export class SetupError extends Error {}

export type Progress = (message: string) => void;

export const printProgress: Progress = (message) => console.log(`• ${message}`);

export function exitWithError(error: unknown): never {
  console.error(error instanceof SetupError ? `\n${error.message}` : error);
  process.exit(1);
}
