import { AwsError } from '../../../../../lib/rehearsal/aws/gateway';

/** CloudFormation has this one code for most of what it refuses. */
export function invalid(message: string): never {
  throw new AwsError('ValidationError', message);
}
