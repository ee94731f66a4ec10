import { STRING_METHODS } from '../java/string-methods'

const JAVA_ONLY = Object.keys(STRING_METHODS).filter((name) => !(name in String.prototype))

/**
 * On Nashorn a string also has Java's methods, such as `equals` and `getBytes`. Those that `scripts` call are lent
 * to `String.prototype` for the length of `run`, which is synchronous, so no other code sees them.
 */
export function withStringMethods(scripts: string, run: () => void): void {
  const lent = JAVA_ONLY.filter((name) => scripts.includes(`.${name}(`) && !(name in String.prototype))
  for (const name of lent) {
    const value = function (this: string, ...args: unknown[]): unknown {
      const result = STRING_METHODS[name]!(String(this), ...args)
      return typeof result === 'bigint' ? Number(result) : result
    }
    Reflect.defineProperty(String.prototype, name, { value, configurable: true })
  }
  try {
    run()
  } finally {
    for (const name of lent) Reflect.deleteProperty(String.prototype, name)
  }
}
