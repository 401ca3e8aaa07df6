import {
  ApplicationOperationInfo,
  DescribeApplicationCommand,
  DescribeApplicationOperationCommand,
  KinesisAnalyticsV2Client,
  paginateListApplicationOperations,
  RunConfiguration,
  StartApplicationCommand,
  StopApplicationCommand,
} from '@aws-sdk/client-kinesis-analytics-v2';
import { AssumeRoleCommand, STSClient } from '@aws-sdk/client-sts';
import { clientOptions } from '../shared/aws';
import { unlessMissing } from '../shared/not-yet';

export interface Operation {
  readonly inProgress: boolean;
  /** The service's reason, if it failed. */
  readonly failure?: string;
}

const sts = new STSClient(clientOptions());

/** One Managed Flink application, reached through the role that may operate it and no other. */
export class Application {
  public static async open(name: string, RoleArn: string): Promise<Application> {
    const { Credentials } = await sts.send(new AssumeRoleCommand({ RoleArn, RoleSessionName: 'flink-runner' }));
    const credentials = {
      accessKeyId: Credentials!.AccessKeyId!,
      secretAccessKey: Credentials!.SecretAccessKey!,
      sessionToken: Credentials!.SessionToken,
    };
    return new Application(name, new KinesisAnalyticsV2Client({ ...clientOptions(), credentials }));
  }

  private constructor(
    public readonly name: string,
    private readonly client: KinesisAnalyticsV2Client,
  ) {}

  /** Undefined if there is no such application. */
  public async status(): Promise<string | undefined> {
    const command = new DescribeApplicationCommand({ ApplicationName: this.name });
    return (await unlessMissing(this.client.send(command)))?.ApplicationDetail?.ApplicationStatus;
  }

  public async start(configuration: RunConfiguration): Promise<void> {
    await this.client.send(
      new StartApplicationCommand({ ApplicationName: this.name, RunConfiguration: configuration }),
    );
  }

  public async stop(force: boolean): Promise<void> {
    await this.client.send(new StopApplicationCommand({ ApplicationName: this.name, Force: force }));
  }

  public async latest(kind: `${'Start' | 'Update' | 'Stop'}Application`): Promise<Operation | undefined> {
    const ApplicationName = this.name;
    const operations: ApplicationOperationInfo[] = [];
    for await (const page of paginateListApplicationOperations({ client: this.client }, { ApplicationName })) {
      operations.push(...(page.ApplicationOperationInfoList ?? []));
    }
    const [latest] = operations
      .filter((operation) => operation.Operation?.replaceAll('_', '').toLowerCase() === kind.toLowerCase())
      .sort((a, b) => Number(b.StartTime) - Number(a.StartTime));
    if (!latest) return undefined;
    if (latest.OperationStatus !== 'FAILED') return { inProgress: latest.OperationStatus === 'IN_PROGRESS' };

    const { ApplicationOperationInfoDetails: details } = await this.client.send(
      new DescribeApplicationOperationCommand({ ApplicationName, OperationId: latest.OperationId }),
    );
    const failure = details?.OperationFailureDetails?.ErrorInfo?.ErrorString ?? 'The service gave no reason.';
    return { inProgress: false, failure: withoutFrames(failure) };
  }
}

// CloudFormation has room for the messages of a Java stack trace, and not for its frames.
function withoutFrames(trace: string): string {
  return trace.replace(/\n\s+(at |\.\.\. \d+ more).*/g, '').trim();
}
