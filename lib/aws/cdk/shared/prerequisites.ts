import { CfnResource, DefaultTokenResolver, Reference, Stack, StringConcat, Tokenization } from 'aws-cdk-lib';
import { IConstruct } from 'constructs';

export function resourcesBelow({ node }: IConstruct): CfnResource[] {
  return node.findAll().filter(CfnResource.isCfnResource);
}

/** The resources of these constructs, and all that those refer to or depend on, directly or not. */
export function prerequisitesOf(constructs: IConstruct[]): Set<CfnResource> {
  const found = new Set(constructs.flatMap(resourcesBelow));
  for (const resource of found) {
    const declared = resource.node.scopes.flatMap(({ node }) => node.dependencies).flatMap(resourcesBelow);
    const others = [...declared, ...resource.obtainDependencies(), ...referredBy(resource)];
    for (const other of [...others, Stack.of(resource).nestedStackResource]) {
      if (other && CfnResource.isCfnResource(other)) found.add(other);
    }
  }
  return found;
}

function referredBy(resource: CfnResource): IConstruct[] {
  const targets: IConstruct[] = [];
  const resolver = new DefaultTokenResolver(new StringConcat());
  const resolveToken = resolver.resolveToken.bind(resolver);
  resolver.resolveToken = (token, ...rest): unknown => {
    if (Reference.isReference(token)) targets.push(token.target);
    return resolveToken(token, ...rest);
  };
  // CDK has no public way to read all of a resource.
  const template = (resource as unknown as { _toCloudFormation(): object })._toCloudFormation();
  Tokenization.resolve(template, { scope: resource, resolver, preparing: true });
  return targets;
}
