import { load, type Files } from '../../support/project'

type Options = Parameters<typeof load>[1]

/** Loads a sequence of `steps`, with `files` beside it. */
export const pipeline = (steps: unknown[], files: Files = {}, options: Options = {}) =>
  load({ 'config.yml': JSON.stringify({ sequence: { steps } }, null, 1), ...files }, options)

/** The body with which `steps` answer a plain request. */
export const answer = async (...args: Parameters<typeof pipeline>) => (await pipeline(...args)).text('GET /')

export const set = (name: string, value: unknown, more = {}) => ({ 'create-parameter': { name, value, ...more } })
export const say = (value: unknown, more = {}) => ({ 'create-response': { value, ...more } })
export const show = (source: string, more = {}) => ({ 'create-response': { source, ...more } })
export const showJson = (source: string) => show(source, { processor: 'json-print-processor' })

/** Answers `yes` or `no`. */
export const ask = (condition: object) => ({
  decision: {
    steps: [say('yes', { id: 'yes' }), say('no', { id: 'no' })],
    rules: [{ step: 'yes', conditions: [condition] }],
    'default-step': 'no',
  },
})
