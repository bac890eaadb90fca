import ts from 'typescript';

/**
 * Writes the declarations of one module and of those that it imports. That takes a fraction of the time of
 * `tsc --declaration` for the whole sidecar, whose declarations would also need those of its libraries.
 */
export function writeDeclarations(entry: string, rootDir: string, outDir: string): void {
  const program = ts.createProgram([entry], {
    ...{ rootDir, outDir, declaration: true, emitDeclarationOnly: true, noCheck: true, strict: true },
    ...{
      module: ts.ModuleKind.NodeNext,
      allowImportingTsExtensions: true,
      lib: ['lib.es2023.d.ts'],
      types: [],
    },
  });
  const { diagnostics } = program.emit(undefined, (file, text) =>
    ts.sys.writeFile(file, text.replace(/(?<=from '\..*)\.ts(?=')/g, '.js')),
  );
  const [problem] = diagnostics;
  if (problem)
    throw new Error(
      `${problem.file?.fileName}: ${ts.flattenDiagnosticMessageText(problem.messageText, '\n')}`,
    );
}
