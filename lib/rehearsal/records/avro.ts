import type { Schema, Type, types } from 'avsc';
import { isLosslessNumber } from 'lossless-json';
import { TOO_DEEP, tooDeepAt } from '../../core/readers/nesting';
import { shown } from '../../core/validation/errors';
import { isObject, parseExactly, toJson } from './exact-json';

type Fields = Record<string, unknown>;

/**
 * Turns JSON into Avro's binary encoding, and back. A union is plain JSON, or on the way in also Avro's `{"type": value}`. A
 * logical type is its underlying one, and bytes are a text with one character for each. A lone string needs no quotes.
 */
export class AvroSchema {
  public readonly definition: string;
  private readonly type: Type;

  /** Throws if the definition is not a schema. */
  constructor(text: string) {
    /* eslint-disable @typescript-eslint/no-require-imports -- Most rehearsals have no use for these. */
    const avro: typeof import('avsc') = require('avsc');
    const { stripComments }: typeof import('jsonc-parser') = require('jsonc-parser');
    /* eslint-enable @typescript-eslint/no-require-imports */
    // Avro's own parser takes comments, and many a file starts with its licence.
    this.definition = stripComments(text);
    if (tooDeepAt(this.definition) !== undefined) throw new Error(`it ${TOO_DEEP}`);
    const long = avro.types.LongType.__with({
      fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
      toBuffer: (value: bigint) => Buffer.from(BigInt64Array.of(value).buffer),
      fromJSON: BigInt,
      toJSON: Number,
      isValid: (value: unknown) => typeof value === 'bigint' && BigInt.asIntN(64, value) === value,
      compare: (one: bigint, other: bigint) => Math.sign(Number(one - other)),
    });
    const typeHook = (schema: Schema): Type | undefined =>
      schema === 'long' || (schema as { type?: unknown })?.type === 'long' ? long : undefined;
    this.type = avro.Type.forSchema(JSON.parse(this.definition), { wrapUnions: true, typeHook });
  }

  /** Throws with the field that does not fit. */
  public encode(json: string): Buffer {
    if (/^(record|array|map)$/.test(this.type.typeName) && tooDeepAt(json) !== undefined)
      throw new Error(`it ${TOO_DEEP}`);
    const value = parseExactly(json);
    const isUnquoted = value === undefined || (this.type.typeName === 'string' && typeof value !== 'string');
    return this.type.toBuffer(fromJson(this.type, isUnquoted ? json : value, ''));
  }

  /** Undefined if the bytes are not a value of this schema. */
  public decode(bytes: Buffer): string | undefined {
    try {
      const value = toPlain(this.type, this.type.fromBuffer(bytes));
      return this.type.typeName === 'string' ? (value as string) : toJson(value);
    } catch {
      return undefined;
    }
  }
}

function fromJson(type: Type, value: unknown, path: string): unknown {
  const refuse = (rule: string): never => {
    throw new Error(`${path ? `the field ${shown(path)}` : 'it'} ${rule}`);
  };
  const inside = (name: string | number): string => (path ? `${path}.${name}` : String(name));
  const converted = ((): unknown => {
    switch (type.typeName) {
      case 'union:wrapped':
        return fromUnion(type as types.WrappedUnionType, value, path);
      case 'record':
      case 'error': {
        if (!isObject(value)) return undefined;
        const { fields } = type as types.RecordType;
        const stranger = Object.keys(value).find((name) => !fields.some((field) => field.name === name));
        if (stranger !== undefined) refuse(`has ${shown(stranger)}, which the schema does not have`);
        const entries = fields.map((field) => {
          if (Object.hasOwn(value, field.name))
            return [field.name, fromJson(field.type, value[field.name], inside(field.name))];
          return [
            field.name,
            field.defaultValue() === undefined ? refuse(`lacks ${shown(field.name)}`) : field.defaultValue(),
          ];
        });
        return Object.fromEntries(entries);
      }
      case 'array':
        return Array.isArray(value)
          ? value.map((item, index) => fromJson((type as types.ArrayType).itemsType, item, inside(index)))
          : undefined;
      case 'map':
        return isObject(value)
          ? mapValues(value, (item, name) => fromJson(valuesTypeOf(type), item, inside(name)))
          : undefined;
      case 'bytes':
      case 'fixed':
        return typeof value === 'string' && !/[\u0100-\uffff]/.test(value) ? Buffer.from(value, 'latin1') : undefined;
      case 'abstract:long':
        return typeof value !== 'string' && /^-?\d+$/.test(String(value)) ? BigInt(String(value)) : undefined;
      default:
        return isLosslessNumber(value) ? Number(value.value) : value;
    }
  })();
  return converted !== undefined && type.isValid(converted) ? converted : refuse(`is not of the type ${nameOf(type)}`);
}

function fromUnion({ types: branches }: types.WrappedUnionType, value: unknown, path: string): unknown {
  if (value === null) return null;
  const [only, ...others] = isObject(value) ? Object.keys(value) : [];
  const named = others.length === 0 ? branches.filter(({ branchName }) => branchName === only) : [];
  const attempts = [
    ...named.map((branch) => [branch, (value as Fields)[only]] as const),
    ...branches.filter(({ typeName }) => typeName !== 'null').map((branch) => [branch, value] as const),
  ];
  for (const [branch, inner] of attempts) {
    try {
      return { [branch.branchName!]: fromJson(branch, inner, path) };
    } catch (error) {
      if (attempts.length === 1) throw error;
    }
  }
  return undefined;
}

function toPlain(type: Type, value: unknown): unknown {
  switch (type.typeName) {
    case 'union:wrapped': {
      if (value === null) return null;
      const [[name, inner]] = Object.entries(value as Fields);
      return toPlain(
        (type as types.WrappedUnionType).types.find(({ branchName }) => branchName === name)!,
        inner,
      );
    }
    case 'record':
    case 'error':
      return Object.fromEntries(
        (type as types.RecordType).fields.map((field) => [
          field.name,
          toPlain(field.type, (value as Fields)[field.name]),
        ]),
      );
    case 'array':
      return (value as unknown[]).map((item) => toPlain((type as types.ArrayType).itemsType, item));
    case 'map':
      return mapValues(value as Fields, (item) => toPlain(valuesTypeOf(type), item));
    case 'float':
      // The shortest number that is this float, so that 21.3 does not become 21.299999237060547.
      return (
        [6, 7, 8, 9]
          .map((digits) => Number((value as number).toPrecision(digits)))
          .find((it) => Math.fround(it) === value) ?? value
      );
    default:
      return Buffer.isBuffer(value) ? value.toString('latin1') : value;
  }
}

function valuesTypeOf(type: Type): Type {
  return (type as types.MapType).valuesType as Type;
}

function nameOf(type: Type): string {
  if (type.typeName === 'union:wrapped') return (type as types.WrappedUnionType).types.map(nameOf).join(' or ');
  return type.branchName ?? type.typeName;
}

function mapValues(fields: Fields, change: (value: unknown, name: string) => unknown): Fields {
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, change(value, name)]));
}
