export type SocketData = string | ArrayBufferLike | Blob | ArrayBufferView

type Listener<Type> = (event: Type) => void

interface Listenable<Events> {
  addEventListener<Name extends keyof Events>(
    name: Name,
    listener: Listener<Events[Name]>,
    options?: boolean | { once?: boolean; signal?: AbortSignal },
  ): void
  removeEventListener<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): void
}

type Message = Event & { readonly data: SocketData }
type Closing = Event & { readonly code: number; readonly reason: string }

/** The client of a socket, as a `ws` handler sees it. */
export interface SocketClient extends Listenable<{ message: Message; close: Closing }> {
  readonly id: string
  readonly url: URL
  send(data: SocketData): void
  close(code?: number, reason?: string): void
}

/** The real server of a socket, which gets nothing until `connect` is called. */
export interface SocketServer extends Listenable<{ open: Event; message: Message; error: Event; close: Closing }> {
  connect(): void
  send(data: SocketData): void
  close(): void
}

export interface SocketConnection {
  client: SocketClient
  server: SocketServer
  info: { protocols: string | string[] | undefined }
}
