import type { Json } from '../cli/expressions/value';
import { BUNDLE_SETTINGS } from '../core/access/access-metadata';

// Each hash is found in the one place that shows what it is, and is then hidden wherever it is repeated. So the hash of a
// user's own function, of a truststore or of a name still shows.

const JAR = '[jar hash]';
const HANDLER = '[handler hash]';
const DERIVED = '[derived hash]';

const ASSET_KEY = /(?:^|[^0-9a-f])([0-9a-f]{64})\.(?:zip|jar)"/;
/** The descriptions of the library's functions. */
const HANDLERS = /^"(Manages|Answers \w+ for|Looks up|Starts and stops) .*(MSK cluster|Managed Flink applications)/;

/** A template, a Terraform configuration, their JSON text or a value that holds some. It is itself if it has no such hash. */
export function withoutHashes(value: unknown): unknown {
  const objects = [...objectsIn(typeof value === 'string' ? parsed(value) : value)];
  const hidden = new Map([...inCloudFormation(objects), ...inTerraform(objects)]);
  if (hidden.size === 0) return value;
  const pattern = new RegExp([...hidden.keys()].sort((a, b) => b.length - a.length).join('|'), 'g');
  return mapTexts(value, (text) => text.replace(pattern, (found) => hidden.get(found)!));
}

/** A text to hide, which has only letters, digits, `_` and `-`, and what stands in its place. */
type Hidden = [string, string][];

function hide(pattern: RegExp, value: unknown, label: string): Hidden {
  const hash = value ? pattern.exec(textOf(value))?.[1] : undefined;
  return hash ? [[hash, label]] : [];
}

function inCloudFormation(objects: Json[]): Hidden {
  const codeOf = (properties: Json): Json =>
    properties?.ApplicationConfiguration?.ApplicationCodeConfiguration?.CodeContent?.S3ContentLocation?.FileKey;
  const jobs = objects.flatMap((holder) =>
    Object.keys(holder).filter((id) => hide(ASSET_KEY, codeOf(holder[id]?.Properties), JAR).length > 0),
  );
  return objects.flatMap((properties) => {
    const { Handler, Description, Code, PolicyName, PolicyDocument, ApplicationName, Revision } = properties;
    const isHandler = Handler === 'dist/index.handler' && HANDLERS.test(textOf(Description));
    const readsJar = PolicyName && hide(ASSET_KEY, PolicyDocument, JAR).length > 0;
    return [
      ...hide(ASSET_KEY, codeOf(properties), JAR),
      // An EMR step's bundle has jars and the library's scripts. The hash in its metadata stands for all the rest.
      ...hide(ASSET_KEY, properties.Metadata?.[BUNDLE_SETTINGS] && properties.Properties?.HadoopJarStep, DERIVED),
      ...hide(ASSET_KEY, isHandler && Code?.S3Key, HANDLER),
      ...hide(/-Code-([0-9a-f]{16})"$/, readsJar && PolicyName, DERIVED),
      // It also covers the application's other settings, which the snapshot shows as they are.
      ...hide(/"([0-9a-f]{64})[ "]/, jobs.includes(ApplicationName?.Ref) && Revision, DERIVED),
    ];
  });
}

function inTerraform(objects: Json[]): Hidden {
  const blocks = (type: string): [string, Json][] => objects.flatMap((it) => Object.entries<Json>(it[type] ?? {}));
  const keys = new Set(objects.map(({ file_key }) => file_key));
  const uploads = blocks('aws_s3_object').flatMap(([id, upload]) => {
    const reference = `\${aws_s3_object.${id}.key}`;
    const hidden = hide(/\/([0-9A-F]{32}|[0-9a-f]{64})\.\w+"$/, keys.has(reference) && upload?.key, JAR);
    return hidden.length > 0 ? [{ reference, hidden }] : [];
  });
  // The id of a code policy has the hash of the jar before it was completed, which its address and its name cut short.
  const policies = blocks('aws_iam_role_policy').flatMap(([address, body]): Hidden => {
    const [, start, id] = /^((?:[\w-]*_)?)(Code-[\w-]*[0-9a-f]{8})_[0-9A-F]{8}$/.exec(address) ?? [];
    if (!id || !uploads.some(({ reference }) => textOf(body?.policy).includes(reference))) return [];
    const names = /^[\w-]+$/.test(body.name) ? [body.name as string] : [];
    return [
      [address, `${start}Code-${DERIVED}`],
      [id, `Code-${DERIVED}`],
      ...names.map((name): [string, string] => [name, name.replace(/(?<=-Code-).*|[0-9a-f]{8}$/, DERIVED)]),
    ];
  });
  return [
    ...objects.flatMap(({ filename }) => hide(/^"assets\/SecureKafka-[\w-]+\/([0-9A-F]{32})\//, filename, HANDLER)),
    ...uploads.flatMap(({ hidden }) => hidden),
    ...policies,
  ];
}

/** Any value of any snapshot gets here, also one that has no JSON. */
function textOf(value: unknown): string {
  try {
    return JSON.stringify(value) ?? '';
  } catch {
    return '';
  }
}

function parsed(text: string): unknown {
  try {
    return /^\s*[[{]/.test(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/** A test runner's sandbox has an `Object` of its own. */
function isPlain(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return Array.isArray(value) || Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null;
}

function objectsIn(value: unknown, found = new Set<object>()): Set<object> {
  if (isPlain(value) && !found.has(value)) {
    found.add(value);
    for (const inner of Object.values(value)) objectsIn(inner, found);
  }
  return found;
}

/** Changes the keys too. */
function mapTexts(value: unknown, change: (text: string) => string, copies = new Map<object, Json>()): unknown {
  if (typeof value === 'string') return change(value);
  if (!isPlain(value)) return value;
  if (!copies.has(value)) {
    const copy: Json = Array.isArray(value) ? [] : {};
    copies.set(value, copy);
    for (const [key, inner] of Object.entries(value)) copy[change(key)] = mapTexts(inner, change, copies);
  }
  return copies.get(value);
}
