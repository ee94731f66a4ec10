import { isRecord } from '../../basics/json'
import { once } from '../../basics/once'
import type { Random } from '../../engine/random'
import type { Helper } from '../../languages/handlebars/dialect'
import type { TemplateScope } from './helpers'

interface Faker extends Record<string, unknown> {
  rawDefinitions: unknown
}

/** The helper `faker`, and the check of a name such as `person.fullName` for it. */
export function createFaker(loadModule: () => unknown): { helper: Helper<TemplateScope>; find(name: string): unknown } {
  let random: Random
  // An instance of our own: it draws on the seeded generator, and leaves the user's faker alone.
  const faker = once(() => {
    const shared = (loadModule() as { faker: Faker }).faker
    const randomizer = { next: (): number => random.next(), seed: (): void => {} }
    return Reflect.construct(shared.constructor, [{ locale: shared.rawDefinitions, randomizer }]) as Faker
  })
  const find = (name: string): ((...args: unknown[]) => unknown) => {
    const [group = '', member = ''] = name.split('.')
    const module = faker()[group]
    const method = isRecord(module) && !(member in Object.prototype) && module[member]
    if (typeof method !== 'function') throw new Error(`Faker has no "${name}"; names look like "person.fullName"`)
    return method.bind(module)
  }
  const helper: Helper<TemplateScope> = ({ args: [name, ...args], hash, scope }) => {
    random = scope.random
    const value = find(String(name))(...args, ...(Object.keys(hash).length > 0 ? [hash] : []))
    return isRecord(value) && typeof value.toISOString === 'function' ? value.toISOString() : value
  }
  return { helper, find }
}
