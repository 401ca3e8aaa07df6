/** Pairs of what to find and what to put in its place, applied in order. */
export type Replacements = readonly (readonly [string, string])[];

/** A framework can bring its own, which also covers the parts of a text that are known only at deployment. */
export type Replacer = (text: string, replacements: Replacements, inPlainText?: (plain: string) => string) => string;

export const replaceNow: Replacer = (text, replacements, inPlainText) =>
  inPlainText?.(text) ?? replacements.reduce((result, [from, to]) => result.split(from).join(to), text);
