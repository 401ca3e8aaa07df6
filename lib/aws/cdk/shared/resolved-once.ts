import { IResolvable, IResolveContext, Lazy, Stack } from 'aws-cdk-lib';
import { IConstruct } from 'constructs';

/**
 * A lazy value that is costly to resolve. CDK resolves a token anew at each use, and again for the template, the tree
 * and the metadata. This one keeps its result for each stack that uses it, while that result cannot change.
 */
export function resolvedOnce(scope: IConstruct, produce: (context: IResolveContext) => unknown): IResolvable {
  let results: Map<Stack, unknown> | undefined;
  // A synthesis runs the aspects, prepares the references between stacks, and then validates. What is resolved after that is final.
  Stack.of(scope).node.addValidation({ validate: () => ((results = new Map()), []) });
  return Lazy.uncachedAny({
    produce: (context) => {
      if (context.preparing) results = undefined;
      if (!results) return produce(context);
      const stack = Stack.of(context.scope);
      if (!results.has(stack)) results.set(stack, context.resolve(produce(context)));
      return results.get(stack);
    },
  });
}
