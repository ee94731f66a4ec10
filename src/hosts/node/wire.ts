import { constants } from 'node:os'
import type { Fault } from '../../engine/reply'

/** The error that Node gives where a connection to `url` fails in this way. Without a fault, the server hangs up. */
export function connectionError(fault: Fault | undefined, url: string, client?: 'undici'): Error {
  const { hostname, port: given, protocol } = new URL(url)
  const port = Number(given || (protocol === 'https:' ? 443 : 80))
  const errorOf = (message: string, facts: object): Error => Object.assign(new Error(message), facts)
  const failed = (syscall: string, code: keyof typeof constants.errno, place?: object): Error =>
    errorOf(`${syscall} ${code}${place ? ` ${hostname}:${port}` : ''}`, {
      errno: -constants.errno[code],
      code,
      syscall,
      ...place,
    })
  if (typeof fault === 'object') {
    const { code, message } = fault
    const error = Object.hasOwn(constants.errno, code)
      ? failed('connect', code as keyof typeof constants.errno, { address: hostname, port })
      : errorOf(code, { code })
    return message === undefined ? error : Object.assign(error, { message })
  }
  switch (fault) {
    case 'connection-refused':
      return failed('connect', 'ECONNREFUSED', { address: hostname, port })
    case 'connection-reset':
      return failed('read', 'ECONNRESET')
    case 'timeout':
      return client === 'undici'
        ? errorOf(`Connect Timeout Error (attempted address: ${hostname}:${port}, timeout: 10000ms)`, {
            name: 'ConnectTimeoutError',
            code: 'UND_ERR_CONNECT_TIMEOUT',
          })
        : failed('connect', 'ETIMEDOUT', { address: hostname, port })
    case 'dns':
      return errorOf(`getaddrinfo ENOTFOUND ${hostname}`, {
        errno: -3008,
        code: 'ENOTFOUND',
        syscall: 'getaddrinfo',
        hostname,
      })
    default:
      return errorOf('socket hang up', { code: 'ECONNRESET' })
  }
}
