import { Dependable, IConstruct, IDependable } from 'constructs';

/** A dependency on constructs that are chosen only when the template is written. */
export function lateDependency(constructs: () => IConstruct[]): IDependable {
  const dependency = {};
  Dependable.implement(dependency, {
    get dependencyRoots() {
      return constructs();
    },
  });
  return dependency;
}

export function rootsOf(dependency: IDependable): IConstruct[] {
  return Dependable.of(dependency).dependencyRoots;
}
