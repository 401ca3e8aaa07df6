import { App } from 'aws-cdk-lib';
import { EmrStack } from './emr-stack';
import { IamStack } from './iam-stack';
import { ImportingStack } from './importing-stack';
import { MutualTlsStack } from './mutual-tls-stack';
import { PlatformStack } from './platform-stack';
import { ScramStack } from './scram-stack';
import { TeamStack } from './team-stack';

/** Adds every example to an app. */
export function addExamples(app: App): App {
  new ScramStack(app, 'Scram');
  new IamStack(app, 'Iam');
  new MutualTlsStack(app, 'MutualTls');
  new EmrStack(app, 'Emr');

  const platform = new PlatformStack(app, 'Platform');
  new TeamStack(app, 'Billing', { platform, topicName: 'invoices' });
  new TeamStack(app, 'Shipping', { platform, topicName: 'parcels' });
  // This one would be in an app of its own. The dependency only has `cdk deploy` bring the platform up first.
  new ImportingStack(app, 'Analytics').addStackDependency(platform);
  return app;
}
