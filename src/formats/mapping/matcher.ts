import { oneOf, type Matcher } from '../../engine/check'
import { JavaRegex } from '../../languages/java-regex'
import type { Field } from '../../load/field'
import type { Problems } from '../../load/problems'
import { MATCHER_KEYS } from './keys'

export const ABSENT: Matcher = { expected: 'nothing', test: (values) => values.length === 0 }
export const PRESENT: Matcher = { expected: 'a value', test: (values) => values.length > 0 }

export function compileMatcher(field: Field, problems: Problems): Matcher {
  if (field.isList) field.fail('A matcher cannot be a list', 'For one of several values write { oneOf: [...] }.')
  if (!field.isMap) return scalarMatcher(field)
  if (Object.prototype.toString.call(field.raw) === '[object RegExp]')
    field.fail('A matcher cannot be a RegExp', 'Give the pattern as a string.')
  problems.checkKeys(field, MATCHER_KEYS)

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
    matches && matching(matches.blame(() => new JavaRegex(matches.text()))),
  ].filter((part) => part !== undefined)
  const onAllValues = [
    exists && (exists.boolean() ? PRESENT : ABSENT),
    not && negation(compileMatcher(not, problems)),
  ].filter((part) => part !== undefined)
  if (field.keys().length === 0)
    field.fail('An empty matcher tests nothing', `Give one of: ${MATCHER_KEYS.join(', ')}.`)
  return {
    expected: [...onOneValue, ...onAllValues].map(({ expected }) => expected).join(' and '),
    only: onOneValue[0]?.only,
    test: (values) =>
      onAllValues.every((part) => part.test(values)) &&
      (onOneValue.length === 0 || values.some((value) => onOneValue.every((part) => part.test([value])))),
  }
}

function scalarMatcher(field: Field): Matcher {
  const text = field.text()
  const regex = field.blame(
    () => new JavaRegex(text),
    `To match it as plain text write { equals: ${JSON.stringify(text)} }.`,
  )
  if (regex.literal !== undefined) return oneOf([text])
  return { expected: `"${text}"`, test: (values) => values.some((value) => value === text || regex.matches(value)) }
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
  return { expected: `not ${inner.expected}`, test: (values) => !inner.test(values) }
}
