import { IncomingMessage, ServerResponse } from 'node:http'

/**
 * A class of requests for a server, which takes an offer to upgrade only where `isWanted` says so. Java's client offers an
 * upgrade to HTTP/2 with every request, and Node reads no body of a request that it takes for an upgrade.
 */
export function messageThatUpgradesIf(isWanted: (request: IncomingMessage) => boolean): typeof IncomingMessage {
  return class extends IncomingMessage {
    declare private offersUpgrade: boolean

    set upgrade(value: boolean) {
      this.offersUpgrade = value
    }

    get upgrade(): boolean {
      return this.offersUpgrade && isWanted(this)
    }
  }
}

/** Node hands an upgrade over at once, even while a request in front of it on the connection waits for its answer. */
export function afterEarlierAnswers(request: IncomingMessage, action: () => void): void {
  const { _httpMessage: earlier, destroyed } = request.socket as { _httpMessage?: ServerResponse; destroyed: boolean }
  if (destroyed) return
  if (earlier) earlier.once('close', () => afterEarlierAnswers(request, action))
  else action()
}

/** The answer to a request that has left the server's hands, as one for an upgrade does. */
export function responseTo(request: IncomingMessage): ServerResponse {
  const response = Object.assign(new ServerResponse(request), { shouldKeepAlive: false })
  response.assignSocket(request.socket)
  return response.once('finish', () => request.socket.end())
}
