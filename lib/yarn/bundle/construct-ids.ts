import { IConstruct } from 'constructs';

/** A construct's ids below its app, from which default names are made. */
export function pathOf(construct: IConstruct): string[] {
  return construct.node.scopes.slice(1).map((scope) => scope.node.id);
}
