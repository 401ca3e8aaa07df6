// The API report: one line for each thing that a user's program can rely on.
import { isOurs, membersOf, nameOf, parentsOf } from './signatures.mjs';

/** Inherited members are listed too, so that moving one to a parent changes no line. */
export function reportOf({ types, visible }) {
  const ancestorsOf = (fqn) =>
    isOurs(fqn)
      ? parentsOf(visible.find((type) => type.fqn === fqn)).flatMap((each) => [each, ...ancestorsOf(each)])
      : [];

  return types.flatMap((type) => {
    const ancestors = ancestorsOf(type.fqn);
    const inherited = visible
      .filter((each) => ancestors.includes(each.fqn))
      .flatMap(membersOf)
      .filter(({ name }) => name !== 'constructor');
    const facts = [
      ...ancestors.map((fqn) => `is ${nameOf(fqn)}`),
      ...[...membersOf(type), ...inherited].map(({ signature }) => signature),
    ];
    return [`${type.kind} ${type.name}`, ...[...new Set(facts)].sort().map((fact) => `${type.name}: ${fact}`)];
  });
}

/** What a class has only through an interface. jsii has then dropped it, and other languages cannot read it. */
export function lostMembersOf({ types, visible }) {
  const lineageOf = (type, parents) => [
    type,
    ...visible.filter(({ fqn }) => parents(type).includes(fqn)).flatMap((parent) => lineageOf(parent, parents)),
  ];
  const namesIn = (lineage) => new Set(lineage.flatMap(membersOf).map(({ name }) => name));
  return types
    .filter(({ kind }) => kind === 'class')
    .flatMap((type) => {
      const own = namesIn(lineageOf(type, ({ base }) => [base]));
      return [...namesIn(lineageOf(type, parentsOf))]
        .filter((name) => !own.has(name))
        .map((name) => `${type.name}.${name}`);
    });
}

/** What keeps a program that was written against `released` from compiling against `current`. */
export function breaksOf(released, current) {
  const withoutLastOptional = (line) => line.replace(/(, |(?<=\())(\w+\?|\.\.\.\w+): [^():]*\)/, ')');
  const shorterForms = (line) =>
    withoutLastOptional(line) === line ? [line] : [line, ...shorterForms(withoutLastOptional(line))];
  // What a program had to give may become optional: a last parameter, or a member of props that it only passes in.
  const asRequired = (line) => line.replace(/^(\w*(?:Options|Props): \w+)\?:/, '$1:').replace(/\?(: [^():]*\))/, '$1');
  const offered = new Set(current.flatMap(shorterForms).flatMap((line) => [line, asRequired(line)]));

  const isNewDemand = (line) => {
    const [, type, member] = /^(\w+): (\w+)[:(]/.exec(line) ?? [];
    const isKnown = (each) => new RegExp(`^${type}: ${member}\\??[:(]`).test(each);
    // Only the library implements an I… interface, so a new member of one demands nothing of a program.
    return !/^I[A-Z]/.test(type) && released.includes(`interface ${type}`) && !released.some(isKnown);
  };
  return [
    ...released.filter((line) => !offered.has(line)).map((line) => `gone or changed: ${line}`),
    ...current.filter(isNewDemand).map((line) => `newly required: ${line}`),
  ];
}
