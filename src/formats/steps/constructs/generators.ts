import type { Table } from '../settings'

const uuid: Table<'generators'>[string] = () => (message) => message.random.uuid()

export const GENERATORS: Table<'generators'> = {
  'number-generator': (settings) => {
    const max = settings.get('max')?.integer(1)
    return ({ random }) => (max === undefined ? random.long() : BigInt(random.int(0, max - 1)))
  },
  'uuid-generator': uuid,
  UUID: uuid,
}
