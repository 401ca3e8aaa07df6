import { parse } from 'yaml';
import { AwsError } from '../../../../../lib/rehearsal/aws/gateway';
import { listOf, Query } from '../../aws/api/protocols';
import { Session } from '../../aws/iam';
import { Platform } from '../../aws/platform';
import { invalid } from './errors';

const MAX_BODY_BYTES = 51_200;
const MAX_OBJECT_BYTES = 1_000_000;
const MAX_RESOURCES = 500;

/** The template of a request, if CloudFormation would take it. */
export async function templateOf(platform: Platform, input: Query, caller: Session): Promise<any> {
  const { TemplateBody, TemplateURL } = input;
  if (!TemplateBody === !TemplateURL) invalid('Exactly one of TemplateBody or TemplateUrl must be specified.');
  const text = TemplateBody ?? (await download(platform, TemplateURL, caller));
  const limit = TemplateBody ? MAX_BODY_BYTES : MAX_OBJECT_BYTES;
  if (Buffer.byteLength(text) > limit) invalid(`Template may not exceed ${limit} bytes in size.`);

  const template = text.startsWith('{') ? JSON.parse(text) : parse(text, { schema: 'yaml-1.1' });
  const resources = Object.values<any>(template.Resources ?? {});
  if (resources.length === 0 || resources.length > MAX_RESOURCES) {
    invalid(`Template format error: it has ${resources.length} resources, and may have 1 to ${MAX_RESOURCES}.`);
  }
  checkCapabilities(resources, listOf(input, 'Capabilities.member'));
  return template;
}

// The URL only names an object, which is read from this account's S3 with the caller's permissions.
async function download({ gateway, iam, moto }: Platform, url: string, caller: Session): Promise<string> {
  const { origin, pathname } = new URL(url);
  const [, bucket, key] = /^\/([^/]+)\/(.+)$/.exec(pathname) ?? [];
  if (origin !== gateway.url || !key) invalid('TemplateURL must be a supported URL.');
  iam.check(caller, 's3:GetObject', `arn:aws:s3:::${bucket}/${key}`);
  return String(await moto.getObject(bucket, key).catch(() => invalid('S3 error: The specified key does not exist.')));
}

function checkCapabilities(resources: any[], given: string[]): void {
  const ofIam = resources.filter(({ Type }) => Type.startsWith('AWS::IAM::'));
  if (ofIam.length === 0 || given.includes('CAPABILITY_NAMED_IAM')) return;
  const isNamed = ofIam.some(({ Properties }) => Properties?.RoleName ?? Properties?.ManagedPolicyName);
  const needed = isNamed ? 'CAPABILITY_NAMED_IAM' : 'CAPABILITY_IAM';
  if (!given.includes(needed)) {
    throw new AwsError('InsufficientCapabilitiesException', `Requires capabilities : [${needed}]`);
  }
}
