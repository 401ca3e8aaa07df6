import { ResourceTypes } from '../cloudformation/resource-type';
import { arn, AwsError, uniqueName } from './account';
import { FlinkApplication } from './flink-application';
import { jsonCall } from './gateway';
import { Msk } from './msk';
import { Platform } from './platform';

const CALLS: Record<string, (application: FlinkApplication, input: any) => unknown> = {
  DescribeApplication: ({ status }) => ({ ApplicationDetail: { ApplicationStatus: status } }),
  StartApplication: (application, input) => void application.start(input.RunConfiguration),
  StopApplication: (application, input) => void application.stop(input.Force),
  ListApplicationOperations: ({ operations }) => ({
    ApplicationOperationInfoList: operations.map(({ name, startedAt, status }, index) => ({
      Operation: name,
      OperationId: String(index),
      StartTime: startedAt / 1000,
      OperationStatus: status,
    })),
  }),
  DescribeApplicationOperation: ({ operations }, { OperationId }) => ({
    ApplicationOperationInfoDetails: {
      OperationFailureDetails: { ErrorInfo: { ErrorString: operations[OperationId].error } },
    },
  }),
};

/** Stands in for the control plane of Managed Flink. */
export class ManagedFlink {
  public readonly applications = new Map<string, FlinkApplication>();

  public readonly resourceTypes: ResourceTypes = {
    'AWS::KinesisAnalyticsV2::Application': {
      replacedBy: ['ApplicationName'],
      create: (properties, { logicalId }) => {
        const id = properties.ApplicationName ?? uniqueName(logicalId);
        this.applications.set(id, new FlinkApplication(this.platform, this.msk, id, properties));
        return { id };
      },
      update: ({ id }, properties) => this.application(id).update(properties),
      delete: async ({ id }) => {
        await this.application(id).halt(false);
        this.applications.delete(id);
      },
    },
  };

  constructor(
    private readonly platform: Platform,
    private readonly msk: Msk,
  ) {
    platform.gateway.services.set('kinesisanalytics', (request) => {
      const { name, input } = jsonCall(request);
      return {
        action: `kinesisanalytics:${name}`,
        resource: arn('kinesisanalytics', `application/${input.ApplicationName}`),
        run: () => CALLS[name](this.application(input.ApplicationName), input),
      };
    });
  }

  private application(name: string): FlinkApplication {
    const application = this.applications.get(name);
    if (!application) throw new AwsError('ResourceNotFoundException', `There is no application ${name}.`);
    return application;
  }
}
