import { Lazy, TerraformLocal, TerraformVariable } from 'cdktf';
import fc from 'fast-check';
import { replaceText, verbatim, verbatimDeep } from '../../lib/cdktf-shared/escaping';
import { awkwardText } from '../support/awkward-text';
import { configurationOf, newStack, strimzi } from '../support/kubernetes';
import { SEEDED } from '../support/owner';

// The live tests have the real Terraform evaluate the same kinds of text.
function templateOf(build: (token: string) => unknown) {
  const stack = newStack();
  new TerraformLocal(stack, 'it', build(new TerraformVariable(stack, 'v', {}).stringValue));
  return configurationOf(stack).locals.it;
}

test.each<[string, (token: string) => string, string]>([
  ['a provider token', () => '${dir:/a:b} %{c}', '$${dir:/a:b} %%{c}'],
  ["cdktf's token inside one", (token) => `\${dir:/${token}:b}`, '$${dir:/${var.v}:b}'],
  ["a dollar sign before cdktf's token", (token) => `$${token}`, '${"$"}${var.v}'],
  ['two dollar signs before a brace', () => '$${a}', '${"$$"}{a}'],
  ['a lazy text that completes an opening', () => `$${Lazy.stringValue({ produce: () => '{a}' })}`, '$${a}'],
  ['quotes and backslashes', () => 'p="x\\"', 'p="x\\"'],
])('%s stays text', (_, text, template) => {
  expect(templateOf((token) => verbatim(text(token)))).toBe(template);
});

test('no text opens an expression or a directive', () => {
  const evaluate = (template: string) =>
    template.replace(
      /\$\$\{|%%\{|\$\{"([$%]+)"\}|[$%]\{/g,
      (found, signs) => signs ?? (found.length === 3 ? found.slice(1) : 'OPENED'),
    );
  fc.assert(
    fc.property(awkwardText, (text) => evaluate(verbatim(text)) === text),
    SEEDED,
  );
});

test('keys are escaped too', () => {
  expect(templateOf(() => verbatimDeep({ '${a}': ['${b}', 1] }))).toEqual({ '$${a}': ['$${b}', 1] });
});

test("a token's value is escaped when Terraform knows it", () => {
  expect(templateOf((token) => verbatim(replaceText(`it's ${token}`, [["'", "''"]])))).toBe(
    `it''s \${replace(var.v, "'", "''")}`,
  );
});

test("the provider has to be one that keeps a cluster on a config edit, beside the user's own constraint", () => {
  const versionOf = (own?: string) => {
    const { app, stack } = strimzi();
    if (own) stack.addOverride('terraform.required_providers.kubernetes.version', own);
    app.synth();
    return configurationOf(stack).terraform.required_providers.kubernetes.version;
  };
  expect(versionOf()).toMatch(/^2\.\d+\.\d+, >= 2\.33\.0$/);
  expect(versionOf('~> 2.20')).toBe('~> 2.20, >= 2.33.0');
});
