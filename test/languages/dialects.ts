import { readFileSync } from 'node:fs'
import { DEFAULT_LIMITS } from '../../src/basics/limits'
import { Budget } from '../../src/languages/budget'
import { compileFreemarker } from '../../src/languages/freemarker'
import { JavaRegex } from '../../src/languages/java-regex'
import { parseJavaJson, printJavaJson } from '../../src/languages/java/json'
import { javaText, type JavaMap } from '../../src/languages/java/value'
import { compileJsonPath } from '../../src/languages/jsonpath'
import { compileMessageFormat } from '../../src/languages/message-format'
import { compileVelocity } from '../../src/languages/velocity'

export interface Case {
  source: string
  /** What a regex or a message format is applied to. */
  text?: string
  /** Java's answer, or `null` where it throws. */
  java: string | null
  /** Set where we refuse what Java takes: words that the error must hold. */
  refused?: string
  /** Set where our answer is known to differ. */
  ours?: string
}

const fixture = (name: string): string =>
  readFileSync(new URL(`../../fixtures/dialects/${name}.json`, import.meta.url), 'utf8')
const model = parseJavaJson(fixture('model')) as JavaMap

export const casesOf = (dialect: string): Case[] => JSON.parse(fixture(dialect)) as Case[]

/** Each runs one input, and prints the result as the fixtures hold it. */
export const DIALECTS: Record<string, (source: string, text?: string) => string> = {
  freemarker: (source) => compileFreemarker(source)(model, new Budget(DEFAULT_LIMITS)),
  velocity: (source) => compileVelocity(source)(model, new Budget(DEFAULT_LIMITS)),
  jsonpath: (source) => {
    const found = compileJsonPath(source).read(model)
    return found === undefined ? 'not found' : printJavaJson(found)
  },
  regex: (source, text = '') => {
    const regex = new JavaRegex(source)
    const found = [...regex.findAll(text)].map(({ index, groups }) => `${index}${javaText(groups)}`)
    return [regex.matches(text), ...found].join(' ')
  },
  messageformat: (source, text = '') => javaText(compileMessageFormat(source)(text)),
}
