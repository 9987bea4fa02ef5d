import { once } from 'node:events'
import { connect, createServer } from 'node:net'

/** A TCP proxy on loopback that adds `roundTripMs`, half in each direction. Gives `{ url, stop() }`. */
export async function startDelayProxy(url, roundTripMs) {
  const sockets = new Set()
  const later = (step) => setTimeout(step, roundTripMs / 2)
  const relay = (from, to) => {
    sockets.add(from)
    from.on('data', (chunk) => later(() => to.write(chunk)))
    from.on('end', () => later(() => to.end()))
    from.on('error', () => later(() => to.destroy()))
    from.on('close', () => sockets.delete(from))
  }
  const options = { allowHalfOpen: true, noDelay: true }
  const server = createServer(options, (client) => {
    const upstream = connect({ ...options, host: '127.0.0.1', port: Number(new URL(url).port) })
    relay(client, upstream)
    relay(upstream, client)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    stop() {
      server.close()
      for (const socket of sockets) socket.destroy()
    },
  }
}
