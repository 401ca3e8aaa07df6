/** A mistake of the user's, which is shown with no stack trace. */
export class UsageError extends Error {}
