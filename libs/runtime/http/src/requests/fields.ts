import type { Type } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import {
  ArrayMaxSize,
  ArrayMinSize,
  ArrayUnique,
  IsArray,
  IsBoolean,
  IsIn,
  IsInt,
  IsObject,
  IsOptional,
  IsString,
  Length,
  Matches,
  Max,
  Min,
  ValidateNested,
} from 'class-validator';
import type { ErrorCode } from '#libs/kernel';
import { type FieldRule, registerField } from './field-registry.js';

export interface FieldOptions {
  description: string;
  optional?: boolean;
  /** For OpenAPI; the property's initial value does the work. Makes the field optional. */
  default?: unknown;
  example?: unknown;
  code?: ErrorCode | ((value: unknown) => ErrorCode | undefined);
  withheld?: boolean;
}

export interface FieldKind extends Pick<FieldRule, 'expected' | 'normalize' | 'nested'> {
  schema: object;
  validators: PropertyDecorator[];
}

/** Declares a field once, for validation, for its error message and for OpenAPI. */
export function field(options: FieldOptions, kind: FieldKind): PropertyDecorator {
  const { description, example, code, withheld } = options;
  const required = !options.optional && options.default === undefined;
  const schema = { description, example, default: options.default, required, ...kind.schema };
  return (prototype, name) => {
    const codeFor = typeof code === 'string' ? (): ErrorCode => code : code;
    registerField(prototype, String(name), { ...kind, withheld, code: codeFor });
    ApiProperty(schema)(prototype, name);
    if (!required) IsOptional()(prototype, name);
    for (const validator of kind.validators) validator(prototype, name);
  };
}

export function onText(change: (text: string) => unknown): (value: unknown) => unknown {
  return (value) => (typeof value === 'string' ? change(value) : value);
}

export function TextField(options: FieldOptions & { max: number }): PropertyDecorator {
  return field(options, {
    expected: `a string of 1 to ${options.max} characters`,
    schema: { type: String, minLength: 1, maxLength: options.max },
    validators: [IsString(), Length(1, options.max), Matches(/\S/)],
  });
}

export function PatternField(
  options: FieldOptions & { pattern: RegExp; expected: string; lowerCase?: boolean },
): PropertyDecorator {
  return field(options, {
    expected: options.expected,
    normalize: options.lowerCase ? onText((text) => text.toLowerCase()) : undefined,
    schema: { type: String, pattern: options.pattern.source },
    validators: [IsString(), Matches(options.pattern)],
  });
}

export function IntegerField(
  options: FieldOptions & { min: number; max: number; fromText?: boolean },
): PropertyDecorator {
  const { min, max, fromText } = options;
  return field(options, {
    expected: `a whole number from ${min} to ${max}`,
    normalize: fromText ? onText((text) => (/^\d+$/.test(text) ? Number(text) : text)) : undefined,
    schema: { type: 'integer', minimum: min, maximum: max },
    validators: [IsInt(), Min(min), Max(max)],
  });
}

export function BooleanField(options: FieldOptions): PropertyDecorator {
  return field(options, {
    expected: 'true or false',
    schema: { type: Boolean },
    validators: [IsBoolean()],
  });
}

export function ChoiceField(options: FieldOptions & { of: readonly string[] }): PropertyDecorator {
  return field(options, {
    expected: `one of ${options.of.join(', ')}`,
    schema: { type: String, enum: options.of },
    validators: [IsIn(options.of)],
  });
}

export function ChoiceListField(
  options: FieldOptions & { of: readonly string[] },
): PropertyDecorator {
  return field(options, {
    expected: `a list of one or more of ${options.of.join(', ')}, without repeats`,
    schema: { type: 'array', items: { type: 'string', enum: options.of }, minItems: 1 },
    validators: [IsArray(), ArrayMinSize(1), ArrayUnique(), IsIn(options.of, { each: true })],
  });
}

export function TextListField(
  options: FieldOptions & { maxItems: number; max: number },
): PropertyDecorator {
  const { maxItems, max } = options;
  return field(options, {
    expected: `a list of up to ${maxItems} strings of 1 to ${max} characters`,
    schema: { type: 'array', items: { type: 'string', minLength: 1, maxLength: max }, maxItems },
    validators: [IsArray(), ArrayMaxSize(maxItems), Length(1, max, { each: true })],
  });
}

export function ObjectField(options: FieldOptions & { of: Type<object> }): PropertyDecorator {
  return field(options, {
    expected: 'an object',
    nested: options.of,
    schema: { type: options.of },
    validators: [IsObject(), ValidateNested()],
  });
}

export function ObjectListField(
  options: FieldOptions & { of: Type<object>; maxItems: number },
): PropertyDecorator {
  const { of, maxItems } = options;
  return field(options, {
    expected: `a list of up to ${maxItems} objects`,
    nested: of,
    schema: { type: [of], maxItems },
    validators: [IsArray(), ArrayMaxSize(maxItems), IsObject({ each: true }), ValidateNested()],
  });
}
