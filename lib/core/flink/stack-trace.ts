/** The JDK's and Flink's frames, and those of the Kafka client. Later JDKs put a class loader or a module first. */
const LIBRARY_FRAME = /^at (\S*\/)?(javax?|jdk|sun|scala|org\.apache\.(flink|kafka))\./;

export interface RootCauseFrames {
  /** Each as `at Class.method(File.java:1)`, from the one that threw. */
  readonly all: string[];
  /** The first that is in the job's own code, or in a library that the job chose. */
  readonly own?: string;
}

/** The frames of the last cause in a Java stack trace. */
export function rootCauseFrames(trace: string): RootCauseFrames {
  const rootCause = trace.slice(Math.max(0, trace.lastIndexOf('\nCaused by')));
  const all = [...rootCause.matchAll(/^[ \t]+(at .*)/gm)].map(([, frame]) => frame);
  return { all, own: all.find((frame) => !LIBRARY_FRAME.test(frame)) };
}
