import type { FailedFile, Operations } from './api.ts';

export type OperationName = keyof Operations;

/** The fields and files of `POST /v1/<Name>`. */
export type RequestOf<Name extends OperationName> = Operations[Name]['request'];

/** Refuses a misspelt field, which the sidecar would ignore. */
export type Exactly<Given, Name extends OperationName> = Given &
  Record<Exclude<keyof Given, keyof RequestOf<Name>>, never>;

type Sent<Given, Field> = Field extends keyof Given ? Given[Field] : undefined;

type RuledOutBy<Given, When> = {
  [Field in keyof When]: [Extract<Sent<Given, Field>, When[Field]>] extends [never] ? Field : never;
}[keyof When];

type Possible<Variant, Given> = Variant extends { when: infer When; answer: infer Answer }
  ? [RuledOutBy<Given, When>] extends [never]
    ? Answer
    : never
  : never;

type WithoutFailures<Answer> = {
  [Key in keyof Answer]: Answer[Key] extends Array<infer Item>
    ? Array<Exclude<Item, FailedFile>>
    : Answer[Key];
};

/** The answers that a request can get: those of its action, with failed files only under `continueOnError`. */
export type AnswerOf<Name extends OperationName, Given = RequestOf<Name>> =
  true extends Sent<Given, 'continueOnError'>
    ? Possible<Operations[Name]['variants'], Given>
    : WithoutFailures<Possible<Operations[Name]['variants'], Given>>;
