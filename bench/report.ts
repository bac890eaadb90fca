const WORDS = (
  'harbour survey depth channel tide vessel berth measure report season water level north south basin result ' +
  'the of and a in to is that for with as on by from each which between after before more than current silt'
).split(' ');

/** A Markdown report of `chapters` chapters with prose, lists, tables and code. The same for the same number. */
export function markdownReport(chapters: number): string {
  let seed = 1;
  const next = (below: number) => (seed = (seed * 48_271) % 2_147_483_647) % below;
  const times = (count: number, make: (index: number) => string) =>
    Array.from({ length: count }, (_, index) => make(index));
  const words = (count: number) => times(count, () => WORDS[next(WORDS.length)] ?? '').join(' ');
  const sentence = () =>
    `The ${words(6 + next(12))}${next(4) ? '' : ` **${words(2)}**`}${next(6) ? '' : ` \`${words(1)}\``}.`;
  const paragraph = () => times(4 + next(3), sentence).join(' ');
  const extras = [
    () => times(5, () => `- ${sentence()}`).join('\n'),
    () =>
      `| Place | Depth | Change | Note |\n|---|--:|--:|---|\n${times(8, () => `| ${words(2)} | ${next(900)} | ${next(90)}% | ${words(5)} |`).join('\n')}`,
    () =>
      `\`\`\`js\n${times(8, (line) => `const value${line} = measure('${words(2)}', ${next(100)}); // ${words(3)}`).join('\n')}\n\`\`\``,
  ];
  const chapter = (index: number) =>
    [
      `## ${index + 1}. The ${words(3)}`,
      paragraph(),
      ...extras.flatMap((extra, part) => [
        `### ${index + 1}.${part + 1} A ${words(3)}`,
        paragraph(),
        extra(),
        paragraph(),
      ]),
    ].join('\n\n');
  return `# Harbour survey\n\n${times(chapters, chapter).join('\n\n')}\n`;
}
