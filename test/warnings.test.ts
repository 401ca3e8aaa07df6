import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';

const LIB = join(__dirname, '../lib');
const PREFIX = 'secure-kafka:';
const UNKNOWN = '<key>';
/** These only pass on the id that `warn()` was given. */
const ADAPTERS = /(^|\/)warn\.ts$|^core\/validation\/errors\.ts$/;

const paths = readdirSync(LIB, { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.ts'))
  .map((path) => join(LIB, path));
// Without the frameworks' declarations, which take long to load and hold no id.
const program = ts.createProgram(paths, { noResolve: true, strict: true, types: [], module: ts.ModuleKind.Node16 });
const checker = program.getTypeChecker();
const nodes: ts.Node[] = paths.map((path) => program.getSourceFile(path)!);
for (const node of nodes) node.forEachChild((child) => void nodes.push(child));

const fileOf = (node: ts.Node) => relative(LIB, node.getSourceFile().fileName).replaceAll('\\', '/');

/** Each text that an expression can have, with a mark for any part that cannot be told. */
function textsOf(expression: ts.Expression): string[] {
  if (ts.isTemplateExpression(expression)) {
    return expression.templateSpans.reduce(
      (starts, span) => starts.flatMap((start) => textsOf(span.expression).map((it) => start + it + span.literal.text)),
      [expression.head.text],
    );
  }
  const type = checker.getTypeAtLocation(expression);
  const types = type.isUnion() ? type.types : [type];
  if (types.every((each) => each.isStringLiteral())) return types.map(({ value }) => value);
  const given = valuesOfField(expression).flatMap(textsOf);
  return given.length > 0 ? given : [UNKNOWN];
}

/** For a field that is destructured, as a finding's `id` is: its value in each object that fits that type. */
function valuesOfField(expression: ts.Expression): ts.Expression[] {
  const binding = checker.getSymbolAtLocation(expression)?.valueDeclaration;
  if (!binding || !ts.isBindingElement(binding)) return [];
  const name = (binding.propertyName ?? binding.name).getText();
  const type = checker.getTypeAtLocation(binding.parent);
  return nodes.filter(ts.isObjectLiteralExpression).flatMap((object) => {
    const property = object.properties.find((each) => each.name?.getText() === name);
    if (!property || !checker.isTypeAssignableTo(checker.getTypeAtLocation(object), type)) return [];
    return [ts.isPropertyAssignment(property) ? property.initializer : (property.name as ts.Identifier)];
  });
}

/** Empty for a call that gives no warning. */
function idsOf(call: ts.CallExpression): string[] {
  const callee = call.expression;
  if (ts.isPropertyAccessExpression(callee) && /^addWarning/.test(callee.name.text))
    return textsOf(call.arguments[0]).map((id) => (id.startsWith(PREFIX) ? id.slice(PREFIX.length) : UNKNOWN));
  // By its type, so that it is found under any name.
  const { symbol } = checker.getTypeAtLocation(callee);
  const isWarn = symbol?.name === 'warn' && fileOf(symbol.valueDeclaration!) === 'core/validation/errors.ts';
  if (isWarn) return textsOf(call.arguments[1]);
  return callee.getText() === 'warn' && !fileOf(call).startsWith('cli/') ? [UNKNOWN] : [];
}

const given = nodes
  .filter(ts.isCallExpression)
  .filter((call) => !ADAPTERS.test(fileOf(call)))
  .flatMap((call) => idsOf(call).map((id) => ({ id: id.replace(/:.*/, `:${UNKNOWN}`), file: fileOf(call) })));

test('the id of every warning can be told from the source', () => {
  expect(given.filter(({ id }) => !/^[a-z]\w+(:<key>)?$/.test(id))).toEqual([]);
});

test('docs/warnings.md lists each of them once, and no other', () => {
  const page = readFileSync(join(__dirname, '../docs/warnings.md'), 'utf8');
  const listed = [...page.matchAll(/^- (.*?`): /gm)].flatMap(([, ids]) => ids.replaceAll('`', '').split(', '));
  expect(listed.sort()).toEqual([...new Set(given.map(({ id }) => id))].sort());
});
