import { identityOf, oneOf, type Matcher } from '../../engine/check'
import { JavaRegex } from '../../languages/java-regex'
import { Field } from '../../load/field'
import { codeMatcher } from './code-matchers'
import type { MappingContext } from './context'
import { MATCHER_KEYS } from './keys'

export const ABSENT: Matcher = { expected: 'nothing', forbids: true, test: (values) => values.length === 0 }
export const PRESENT: Matcher = { expected: 'a value', test: (values) => values.length > 0 }

/** The entries of a map of matchers, with those that are `undefined` if that means "absent". */
export function matcherEntries(field: Field, { isUndefinedAbsent }: MappingContext): Field[] {
  const entries = field.entries()
  if (!isUndefinedAbsent || !field.isMap) return entries
  const absent = Object.entries(field.raw as object).filter(([, value]) => value === undefined)
  return [...entries, ...absent.map(([name]) => new Field(field.document, { exists: false }, field, name))]
}

/** For a name that can have several values. Each matcher of a list must pass. */
export function compileMatchers(field: Field, context: MappingContext): Matcher {
  if (!field.isList) return compileMatcher(field, context)
  const parts = field.items().map((item) => compileMatcher(item, context))
  if (parts.length === 0) field.fail('An empty list tests nothing', 'For no value write { exists: false }.')
  return {
    expected: parts.map(({ expected }) => expected).join(' and '),
    only: parts[0]!.only,
    identity: JSON.stringify(parts.map(identityOf)),
    forbids: parts.some(({ forbids }) => forbids),
    isOpaque: parts.some(({ isOpaque }) => isOpaque),
    test: (values) => parts.every((part) => part.test(values)),
  }
}

export function compileMatcher(field: Field, context: MappingContext): Matcher {
  if (field.isList) field.fail('A matcher cannot be a list', 'For one of several values write { oneOf: [...] }.')
  const fromCode = codeMatcher(field)
  if (fromCode) return fromCode
  if (!field.isMap) return scalarMatcher(field, context)
  context.problems.checkKeys(field, MATCHER_KEYS)

  const {
    equals,
    contains,
    matches,
    oneOf: choices,
    exists,
    not,
  } = Object.fromEntries(field.entries().map((part) => [part.name, part]))
  const onOneValue = [
    equals && oneOf([equals.text()]),
    choices && oneOf(choices.items().map((item) => item.text())),
    contains && containing(contains.text()),
    matches && (codeMatcher(matches) ?? matching(matches.blame(() => new JavaRegex(matches.text())))),
  ].filter((part) => part !== undefined)
  const onAllValues = [
    exists && (exists.boolean() ? PRESENT : ABSENT),
    not && negation(compileMatcher(not, context)),
  ].filter((part) => part !== undefined)
  if (field.keys().length === 0)
    field.fail('An empty matcher tests nothing', `Give one of: ${MATCHER_KEYS.join(', ')}.`)
  return {
    expected: [...onOneValue, ...onAllValues].map(({ expected }) => expected).join(' and '),
    only: onOneValue[0]?.only,
    identity:
      onOneValue.length + onAllValues.length === 1
        ? identityOf(onOneValue[0] ?? onAllValues[0]!)
        : JSON.stringify([onOneValue, onAllValues].map((all) => all.map(identityOf))),
    forbids: onAllValues.some(({ forbids }) => forbids),
    isOpaque: [...onOneValue, ...onAllValues].some(({ isOpaque }) => isOpaque),
    test: (values) =>
      onAllValues.every((part) => part.test(values)) &&
      (onOneValue.length === 0 || values.some((value) => onOneValue.every((part) => part.test([value])))),
  }
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i
const SURELY_A_REGEX = /[\\[|^]|\.[*+?]|\{\d|\(\?|\)[?*+]|\$$/
const SIGN_OF_PLAIN_TEXT = /[+(*$]|\?($|\w+=)/

function scalarMatcher(field: Field, { hasLiteralValues, problems }: MappingContext): Matcher {
  const text = field.text()
  if (hasLiteralValues || NUMBER.test(text)) return oneOf([text])
  const regex = field.blame(
    () => new JavaRegex(text),
    `To match it as plain text write { equals: ${JSON.stringify(text)} }.`,
  )
  if (regex.literal !== undefined) return oneOf([text])
  if (SIGN_OF_PLAIN_TEXT.test(text) && !SURELY_A_REGEX.test(text))
    problems.warn(() =>
      field.problem(
        `"${text}" is also read as a regex, and so matches other values too`,
        `Write { equals: ${JSON.stringify(text)} }, or literal: true at the top of the file. If it is a regex, write { matches: ... }.`,
      ),
    )
  return {
    expected: `"${text}"`,
    identity: `regex ${text}`,
    test: (values) => values.some((value) => value === text || regex.matches(value)),
  }
}

function containing(part: string): Matcher {
  return {
    expected: `text containing ${JSON.stringify(part)}`,
    test: (values) => values.some((value) => value.includes(part)),
  }
}

function matching(regex: JavaRegex): Matcher {
  return { expected: `a match of ${regex.pattern}`, test: (values) => values.some((value) => regex.matches(value)) }
}

function negation(inner: Matcher): Matcher {
  return {
    expected: `not ${inner.expected}`,
    identity: `not(${identityOf(inner)})`,
    forbids: true,
    isOpaque: inner.isOpaque,
    test: (values) => !inner.test(values),
  }
}
