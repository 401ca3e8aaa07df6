import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A block of the tutorial. Its language says what the reader does with it. */
export interface Block {
  readonly section: string;
  readonly language: string;
  readonly content: string;
  /** The file that ends the sentence before it, as in "Save it as `job/pom.xml`:". */
  readonly file?: string;
}

export function tutorialBlocks(): Block[] {
  const page = readFileSync(join(__dirname, '../../../docs/tutorial.md'), 'utf8');
  return page.split(/^## /m).flatMap((text) =>
    [...text.matchAll(/(?:`([^`\s]+)`:\n\n)?^```(\w*)\n(.*?)^```$/gms)].map(([, file, language, content]) => ({
      section: text.split('\n')[0],
      language,
      content,
      file,
    })),
  );
}

/** The first line of `shown` that `output` lacks, or has out of order. `…` stands for any text, or for any lines. */
export function missingLine(shown: string, output: string): string | undefined {
  const lines = output.split('\n').map((line) => line.trim());
  let next = 0;
  return shown
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line !== '' && line !== '…')
    .find((line) => {
      const pattern = new RegExp(`^${line.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replaceAll('…', '.*')}$`);
      next = lines.findIndex((each, index) => index >= next && pattern.test(each)) + 1;
      return next === 0;
    });
}
