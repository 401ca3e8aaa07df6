/** What a sink promises about each record when its job restarts. */
export enum Delivery {
  /** A record may be lost or repeated. */
  NONE = 'none',

  /** No record is lost; one may be repeated. */
  AT_LEAST_ONCE = 'at-least-once',

  /** Records are written in transactions that commit with each checkpoint. Readers need `read_committed`. */
  EXACTLY_ONCE = 'exactly-once',
}
