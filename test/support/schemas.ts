/** The folder with others' CRDs and service definitions, which are not part of this repo. */
export const SCHEMAS = process.env.SCHEMAS;

export function withSchemas(subject: string): jest.Describe {
  if (!SCHEMAS) process.stderr.write(`Skipped the check of ${subject}: set SCHEMAS to the folder of schemas.\n`);
  return SCHEMAS ? describe : describe.skip;
}
