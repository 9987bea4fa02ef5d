import { once } from 'node:events'
import { isIP } from 'node:net'
import { connect } from 'node:tls'
import { withDeadline } from '../util/abort.ts'
import { bareHost } from './addresses.ts'

const handshakeMs = 10_000

/** By a handshake alone. Undefined if it fails, as behind a proxy. */
export async function speaksHttp2(url: URL, signal: AbortSignal): Promise<boolean | undefined> {
  const host = bareHost(url)
  const socket = connect({
    host,
    port: Number(url.port || 443),
    servername: isIP(host) ? undefined : host,
    ALPNProtocols: ['h2', 'http/1.1'],
  })
  try {
    await withDeadline(handshakeMs, new Error('No handshake'), [signal], (signal) =>
      once(socket, 'secureConnect', { signal }),
    )
    return socket.alpnProtocol === 'h2'
  } catch {
    signal.throwIfAborted()
    return undefined
  } finally {
    socket.destroy()
  }
}
