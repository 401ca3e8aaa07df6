/** The port of MSK's listener for each way to sign in. */
export const MSK_PORTS = { scram: 9096, iam: 9098, mutualTls: 9094 };

export type MskMethod = keyof typeof MSK_PORTS;

export const HTTPS_PORT = 443;
