/** One change to a custom resource. CloudFormation sends every scalar property as text. */
export interface Change<Properties> {
  readonly type: 'Create' | 'Update' | 'Delete';
  readonly properties: Properties;
  readonly oldProperties?: Properties;
  /** Absent on Create. */
  readonly physicalId?: string;
  /** Notes that outlast a step, and an invocation. */
  readonly memo: Memo;
  isRollingBack(): Promise<boolean>;
}

export interface Memo {
  /** Set before a Create first changes anything, so that the Delete that follows a failure undoes it. */
  needsCleanUp?: boolean;
  [note: string]: string | boolean | undefined;
}

export type Attributes = Record<string, string>;

/** `apply` and `remove` are repeated for as long as they throw `NotYet`, so each looks at the present state first. */
export interface Resource<Properties> {
  physicalId(properties: Properties): string;
  apply(change: Change<Properties>): Promise<Attributes | void>;
  remove(change: Change<Properties>): Promise<void>;
}
