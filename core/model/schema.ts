import type * as z from 'zod';

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export type Validation =
  { readonly value: unknown; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

/** What Offpeak needs of a Standard Schema (standardschema.dev), such as one of zod, Valibot or ArkType. */
export interface StandardSchema {
  readonly '~standard': {
    readonly validate: (value: unknown) => Validation | Promise<Validation>;
    readonly types?: { readonly input: unknown; readonly output: unknown } | undefined;
  };
}

type Declared<Schema extends StandardSchema> = NonNullable<Schema['~standard']['types']>;
type Library<Schema> = Schema extends { _zod: unknown } ? 'zod' : 'other';

// Looked up, not chosen by a condition, so that code which is generic in a zod schema can use z.input and z.output.
export type InputOf<Schema extends StandardSchema> = {
  zod: z.input<Schema>;
  other: Declared<Schema>['input'];
}[Library<Schema>];
export type OutputOf<Schema extends StandardSchema> = {
  zod: z.output<Schema>;
  other: Declared<Schema>['output'];
}[Library<Schema>];

export function isSchema(value: unknown): boolean {
  const schema = value as Partial<z.ZodType> | null | undefined;
  return typeof (schema?.['~standard']?.validate ?? schema?.safeParse) === 'function';
}

export function validate(schema: StandardSchema, value: unknown): Validation | Promise<Validation> {
  if ('~standard' in schema) return schema['~standard'].validate(value);
  // zod before 3.24.
  const { data, error } = (schema as z.ZodType).safeParse(value);
  return error ?? { value: data };
}
