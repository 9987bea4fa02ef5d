// The socket's end of the server: plain HTTP/1.1, or TLS with HTTP/2 and HTTP/1.1.
import { once } from 'node:events'
import { createServer, type Server as HttpServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { Http2Session } from 'node:http2'
import type { Server as NetServer, Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import type { ServerContext } from '../context/context.ts'
import { mostConnections } from '../context/memory.ts'
import type { Server } from '../context/types.ts'
import { deferContinue } from './body.ts'

export interface Listener {
  server: NetServer
  scheme: 'http' | 'https'
  /** Takes no more connections, and resolves when the last has gone. */
  close(): Promise<unknown>
  dropConnections(): Promise<void> | void
}

// Node's limit on a whole request would cut a long, healthy upload. Transfers time out on stalls.
const timeouts = { requestTimeout: 0, headersTimeout: 60_000, keepAliveTimeout: 72_000 }
/** HTTP/2 starts at 64 KiB in flight, which would slow any upload from afar. */
const streamWindow = 2 ** 20
/** How long an HTTP/2 client gets to take the last frames and hang up. */
const goodbyeTimeout = 1000

function plainListener(): Listener {
  const server = createServer(timeouts)
  // A browser that has the gateway as its proxy asks for a tunnel. It leads back here, whatever host it names.
  const tunnels = new WeakSet<Socket>()
  server.on('connect', ({ socket }: IncomingMessage, _socket, head) => {
    if (tunnels.has(socket)) return void socket.destroy()
    tunnels.add(socket)
    socket.write('HTTP/1.1 200 OK\r\n\r\n')
    socket.unshift(head)
    server.emit('connection', socket)
  })
  return {
    server,
    scheme: 'http',
    close: () => new Promise((resolve) => server.close(resolve)),
    dropConnections: () => server.closeAllConnections(),
  }
}

async function secureListener(certFile: string, keyFile: string, log: ServerContext['log']): Promise<Listener> {
  const [{ createSecureServer }, { Certificate }] = await Promise.all([
    import('node:http2'),
    import('./certificate.ts'),
  ])
  const certificate = new Certificate(certFile, keyFile, log)
  const server = createSecureServer({
    ...certificate.load(),
    allowHTTP1: true,
    noDelay: true,
    handshakeTimeout: timeouts.headersTimeout,
    settings: { maxConcurrentStreams: 128, initialWindowSize: streamWindow },
    // In megabytes. Past it new streams are refused, and each stream may have a block of 2 MiB waiting to go out.
    maxSessionMemory: 512,
  })
  // Node reads these for HTTP/1.1, and takes no options for them here.
  Object.assign(server, timeouts, { requireHostHeader: true })

  const sockets = new Set<Socket>()
  const sessions = new Set<Http2Session>()
  server.prependListener('connection', (socket: Socket) => {
    const pair = certificate.renewed()
    if (pair) server.setSecureContext(pair)
    sockets.add(socket.on('close', () => sockets.delete(socket)))
  })
  server.on('session', (session) => {
    sessions.add(session.on('close', () => sessions.delete(session)))
    session.setLocalWindowSize(4 * streamWindow)
    // Closing a session lets its running streams finish.
    session.setTimeout(timeouts.keepAliveTimeout, () => session.close())
    if (!server.listening) session.close()
  })
  return {
    server,
    scheme: 'https',
    close() {
      for (const session of sessions) session.close()
      return new Promise((resolve) => server.close(resolve))
    },
    async dropConnections() {
      const goodbyes = Promise.allSettled([...sessions].map((session) => once(session, 'close')))
      await Promise.race([goodbyes, sleep(goodbyeTimeout, undefined, { ref: false })])
      for (const socket of sockets) socket.destroy()
    },
  }
}

/** It listens nowhere yet. A certificate that cannot be used fails here. */
export async function createListener({ settings, log }: ServerContext, handler: Server['handler']): Promise<Listener> {
  const { tlsCert, tlsKey } = settings
  const listener = tlsCert && tlsKey ? await secureListener(tlsCert, tlsKey, log) : plainListener()
  const { maxUploads, maxDownloads } = settings.limits
  listener.server.maxConnections = Math.max(mostConnections, 2 * (maxUploads + maxDownloads))
  // Those that are merely kept alive make way for the caller's next try.
  listener.server.on('drop', () => (listener.server as Partial<HttpServer>).closeIdleConnections?.())
  listener.server.on('request', handler).on('checkContinue', (request: IncomingMessage, response: ServerResponse) => {
    deferContinue(request, response)
    handler(request, response)
  })
  return listener
}
