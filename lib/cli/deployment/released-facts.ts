import { RehearsalFacts } from '../../core/access/rehearsal-facts';
import { Json } from '../expressions/value';
import { AssemblyStack, resourcesOf } from '../readers/assembly';

// Format version 2 wrote no facts into its metadata, so they are worked out from the ids and words that it used. Nothing
// here follows a change to the library: that output stays as it is.

export function releasedCdkFacts({ template }: AssemblyStack): RehearsalFacts[] {
  const resources = resourcesOf(template);
  const text = JSON.stringify([template.json, resources]);
  const clusterParameters = Object.entries<Json>(template.json.Parameters ?? {})
    .filter(([id]) => text.includes(`";clusterArn=",{"Ref":"${id}"}`))
    .map(([, { Default }]) => ({ clusterParameter: Default }));
  const jobsWithGivenRoles = resources
    .filter(({ path, body }) => body.Type === 'AWS::IAM::Policy' && path.endsWith('/Policy'))
    .map(({ path, body }) => ({ job: { path: path.replace(/\/Policy$/, ''), role: body.Properties.Roles?.[0] } }));
  return [...clusterParameters, ...jobsWithGivenRoles];
}

export function releasedTerraformFacts({ data }: Json): RehearsalFacts[] {
  return Object.entries<Json>(data?.aws_ssm_parameter ?? {})
    .filter(([id]) => id.startsWith('Published'))
    .map(([, { name }]) => ({ clusterParameter: name }));
}

export function principalIsInSecret(access: Json): boolean {
  return access.principalIsInSecret ?? access.principal === 'the one in its secret';
}
