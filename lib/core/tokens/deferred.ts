/** Whether a value is, or holds, a CDK or CDKTF token: something known only at deployment, which no check can judge. */
export function isDeferred(value: string | number): boolean {
  // A number token is a double near -1.888e289 in CDK, and near -8.1e298 in CDKTF.
  return typeof value === 'number' ? value < -1e289 && value > -1e299 : /\$\{(Tf)?Token\[/.test(value);
}

/** Whether two values are known at synthesis to differ. */
export function knownToDiffer(a: string, b: string): boolean {
  return !isDeferred(a) && !isDeferred(b) && a !== b;
}

/** Whether a list is one token as a whole, so that not even its length is known. */
export function isDeferredList(list: readonly unknown[]): boolean {
  return /^#\{(Tf)?Token\[/.test(String(list[0]));
}
