import type { Environment } from './environment'
import { DateValue, type Value } from './values'

/** The variables that start with a dot. */
export const SPECIAL_VARIABLES: Record<string, (environment: Environment) => Value> = {
  now: () => new DateValue(Date.now(), 'datetime'),
  data_model: ({ model }) => model,
  globals: ({ model, globals }) => new Map([...model, ...globals]),
  main: ({ namespace }) => namespace,
  namespace: ({ namespace }) => namespace,
  locals: ({ frame }) => frame.locals ?? null,
  vars: ({ model, globals, namespace, frame }) =>
    new Map(
      [model, globals, namespace, frame.locals ?? [], ...frame.blocks.map(({ variables }) => variables)].flatMap(
        (scope) => [...scope],
      ),
    ),
  error: ({ error }) => error ?? null,
  locale: ({ settings }) => settings.locale,
  lang: ({ settings }) => settings.locale.split('_')[0]!,
  output_encoding: ({ settings }) => settings.output_encoding || null,
  url_escaping_charset: ({ settings }) => settings.url_escaping_charset || null,
  version: () => '2.3.31',
}
