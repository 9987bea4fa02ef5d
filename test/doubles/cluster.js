// IPFS Cluster's REST API, as a cluster of two peers of which one is given each pin.
import { CarBlockIterator } from '@ipld/car'
import { asDouble, checkAuthorization, createAccount } from './account.js'
import { importCar, pinInKubo, readFormData, wrongRoot } from './backend.js'
import { tryCid } from './cars.js'
import { Refusal, startServer } from './server.js'

const refuse = ({ status, message }) => ({ status, json: { code: status, message } })
const trackerStatus = { queued: 'pin_queued', pinning: 'pinning', pinned: 'pinned', failed: 'pin_error' }

/** A pin with `isLagging` is one that the second peer was given too, and has not heard of yet. */
function pinInfo({ cid, name = '', state, reason = '', created, isLagging, metadata = null }) {
  const peer = (peername, status, error = '') => ({ peername, status: state ? status : 'unpinned', error })
  const peer_map = {
    one: peer('one', trackerStatus[state], reason),
    two: peer('two', isLagging ? 'unpinned' : 'remote'),
  }
  return { cid, name, metadata, created: created ?? '0001-01-01T00:00:00Z', peer_map }
}

/** An empty stream is a 204, and a failure after the first line is a trailer. */
function streamOf(values, failure = '') {
  if (values.length === 0 && !failure) return { status: 204 }
  const stream = values.map((value) => `${JSON.stringify(value)}\n`)
  return { headers: { trailer: 'X-Stream-Error' }, stream, trailers: () => ({ 'x-stream-error': failure }) }
}

export async function startCluster(kubo, { username = 'admin', password = 'cluster-secret-password' } = {}) {
  const account = createAccount(kubo)
  const find = (cid) => account.pins.find((pin) => pin.cid === cid)

  /** The pin set is keyed by CID, so a second pin replaces the first. */
  async function pin(cid, query) {
    const origins = query.get('origins')?.split(',') ?? []
    if (!origins.every((origin) => origin.includes('/p2p/'))) throw new Refusal(400, 'multiaddress has no peer ID')
    const record = find(cid) ?? account.seed([{ cid }])[0]
    const meta = [...query].flatMap(([key, value]) => (key.startsWith('meta-') ? [[key.slice(5), value]] : []))
    Object.assign(record, {
      name: query.get('name') ?? undefined,
      metadata: Object.fromEntries(meta),
      state: 'pinning',
    })
    const isPinned = await pinInKubo(kubo, cid, origins)
    Object.assign(record, isPinned ? { state: 'pinned' } : { state: 'failed', reason: 'context deadline exceeded' })
  }

  async function add({ query, headers, body, fault }) {
    if (query.get('format') !== 'car') throw new Refusal(400, 'this double takes CARs only')
    const [file] = (await readFormData({ body, headers })).values()
    const car = Buffer.from(await file.arrayBuffer())
    const roots = await (await CarBlockIterator.fromBytes(car)).getRoots()
    if (roots.length !== 1) throw new Refusal(500, 'only CAR files with a single root are supported')
    const cid = roots[0].toString()
    await importCar(kubo, [car], { pin: false })
    account.uploads.push({ cid, size: car.length })
    await pin(cid, query)
    const added = [{ name: file.name, cid: fault === 'wrong-root' ? wrongRoot : cid }]
    return query.get('stream-channels') === 'false' ? { json: added } : streamOf(added)
  }

  async function handle(request) {
    const { method, path, query, fault } = request
    checkAuthorization(request, `Basic ${btoa(`${username}:${password}`)}`)
    if (path === '/id') return { json: { id: 'one' } }
    if (path === '/add' && method === 'POST') return add(request)
    if (path === '/allocations') return streamOf(account.pins.map(({ cid, name }) => ({ cid, name })))
    // The list is made of what the peers answer, and a peer whose Kubo is down answers nothing.
    if (path === '/pins' && fault === 'nodes-down') return streamOf([])
    if (path === '/pins') return streamOf(account.pins.map(pinInfo), fault === 'trailer' ? 'a peer left' : '')
    if (path === '/peers') {
      const { Addresses: addresses } = await (await kubo.rpc('id')).json()
      return streamOf([{ ipfs: { addresses } }, { error: 'unreachable', ipfs: { addresses: null } }])
    }
    const cid = /^\/pins\/(\w+)$/.exec(path)?.[1]
    if (!cid) return undefined
    if (!tryCid(cid)) throw new Refusal(400, 'error decoding Cid')
    if (method === 'GET') return { json: pinInfo(find(cid) ?? { cid }) }
    if (method === 'POST') await pin(cid, query)
    else if (find(cid)) await account.forget(cid)
    else throw new Refusal(404, 'pin is not part of the pinset')
    return { json: { cid } }
  }

  const server = await startServer({ handle, refuse, isUpload: ({ method }) => method === 'POST' })
  return asDouble(server, account, { type: 'cluster', username, password, ipfsUrl: kubo.url })
}
