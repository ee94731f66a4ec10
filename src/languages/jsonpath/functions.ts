import { isJavaNumber, javaText, toDouble, type JavaValue } from '../java/value'

type PathFunction = (subject: JavaValue, args: JavaValue[]) => JavaValue

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0)

function aggregate(name: string, compute: (numbers: number[]) => number): PathFunction {
  return (subject, args) => {
    const numbers = [...(Array.isArray(subject) ? subject : []), ...args.flat()].filter(isJavaNumber).map(toDouble)
    if (numbers.length === 0) throw new Error(`${name}() has no numbers to work on`)
    return compute(numbers)
  }
}

function length(subject: JavaValue, args: JavaValue[]): JavaValue {
  const target = args.length > 0 ? args[0] : subject
  return Array.isArray(target) ? BigInt(target.length) : target instanceof Map ? BigInt(target.size) : null
}

function itemAt(list: JavaValue, index: JavaValue | undefined): JavaValue {
  const item = Array.isArray(list) && isJavaNumber(index) ? list.at(toDouble(index)) : undefined
  if (item === undefined) throw new Error(`There is no item at index ${javaText(index)}`)
  return item
}

export const FUNCTIONS: Record<string, PathFunction> = {
  min: aggregate('min', (numbers) => numbers.reduce((a, b) => Math.min(a, b))),
  max: aggregate('max', (numbers) => numbers.reduce((a, b) => Math.max(a, b))),
  sum: aggregate('sum', sum),
  avg: aggregate('avg', (numbers) => sum(numbers) / numbers.length),
  stddev: aggregate('stddev', (numbers) => {
    const count = numbers.length
    return Math.sqrt(
      sum(numbers.map((number) => number * number)) / count - (sum(numbers) * sum(numbers)) / count / count,
    )
  }),
  length,
  size: length,
  keys: (subject) => (subject instanceof Map ? [...subject.keys()] : null),
  concat: (subject, args) =>
    [...(Array.isArray(subject) ? subject.filter((item) => typeof item === 'string') : []), ...args.flat()]
      .map(javaText)
      .join(''),
  append: (subject, args) => (Array.isArray(subject) ? [...subject, ...args] : subject),
  first: (subject) => itemAt(subject, 0),
  last: (subject) => itemAt(subject, -1),
  index: (subject, [index]) => itemAt(subject, index),
}
