import * as rehearsal from '../../../../lib/rehearsal/aws/gateway';
import { REGION } from './account';
import { Iam, Session } from './iam';
import { Network } from './network';

export type ApiRequest = rehearsal.ApiRequest<Session>;

/** Each call has to pass the templates' network and IAM policies. */
export class Gateway extends rehearsal.Gateway<Session> {
  constructor(iam: Iam, network: Network) {
    const admit = (accessKey: string, service: string): Session => {
      const session = iam.session(accessKey);
      if (!session.placement || network.reachesService(session.placement, service)) return session;
      throw new rehearsal.AwsError('NoRoute', `The caller's subnets and security groups have no path to ${service}.`);
    };
    super({ admit, check: (session, action, resource) => iam.check(session, action, resource) }, REGION);
  }
}
