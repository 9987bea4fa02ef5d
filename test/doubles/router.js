// A delegated router (`/routing/v1`), which answers from tables that the test fills.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { CID } from 'multiformats/cid'

const peerId = '12D3KooWGC6TvWhfapngX6wvJHMYvKpDMXPb3ZnCZ6dMoaMtimQ5'

/** The record of a provider at this origin on loopback. */
export function httpPeer(origin) {
  const { hostname, port, protocol } = new URL(origin)
  const host = hostname === 'localhost' ? '/dns4/localhost' : `/ip4/${hostname}`
  const Addrs = [`${host}/tcp/${port}${protocol === 'https:' ? '/tls' : ''}/http`]
  return { Schema: 'peer', ID: peerId, Addrs, Protocols: ['transport-ipfs-gateway-http'] }
}

export const bitswapPeer = { Schema: 'peer', ID: peerId, Addrs: ['/ip4/127.0.0.1/tcp/9'] }

/**
 * `providers` maps a CID to its records, and `names` an IPNS name to its signed record. `answers` is `ndjson`, `json`,
 * or `endless` for a stream that is never closed. `missing` is the status for what it lacks. `asked` lists the CIDs and
 * names that it was asked for.
 */
export async function startRouter(providers = {}, { names = {}, answers = 'ndjson', missing = 200 } = {}) {
  const asked = []
  const server = createServer((request, response) => {
    const [, kind, key] = /^\/routing\/v1\/(providers|ipns)\/(\w+)$/.exec(request.url) ?? []
    if (!kind) return response.writeHead(400).end()
    asked.push(key)
    response.setHeader('access-control-allow-origin', '*')
    if (kind === 'ipns') {
      const type = 'application/vnd.ipfs.ipns-record'
      if (request.headers.accept !== type) return response.writeHead(406).end()
      if (!names[key]) return response.writeHead(missing, { 'content-type': 'text/plain' }).end('not found')
      return response.writeHead(200, { 'content-type': type }).end(names[key])
    }
    const [, records = []] = Object.entries(providers).find(([cid]) => String(CID.parse(cid).toV1()) === key) ?? []
    const type = answers === 'json' ? 'application/json' : 'application/x-ndjson'
    response.writeHead(records.length > 0 ? 200 : missing, { 'content-type': type })
    if (answers === 'json') return response.end(JSON.stringify({ Providers: records.length > 0 ? records : null }))
    response.write(records.map((record) => `${JSON.stringify(record)}\n`).join(''))
    if (answers !== 'endless') response.end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    providers,
    asked,
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve))
      server.closeAllConnections()
      await closed
    },
  }
}
