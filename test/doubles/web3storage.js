// The token API of web3.storage, which takes a large DAG as several CARs.
import { buffer } from 'node:stream/consumers'
import { CarBufferReader } from '@ipld/car/buffer-reader'
import * as dagPb from '@ipld/dag-pb'
import { asDouble, checkAuthorization, createAccount } from './account.js'
import { forward, importCar, pinInKubo, wrongRoot } from './backend.js'
import { makeBlock } from './cars.js'
import { Refusal, startServer } from './server.js'

const isUpload = ({ method, path }) => method === 'POST' && path === '/car'
const refuse = ({ status, message }) => ({ status, json: { name: 'HTTPError', message } })

const describe = ({ cid, name, size, created, state, peerName = 'double' }) => ({
  cid,
  name,
  dagSize: size,
  created: created.toISOString(),
  pins: [{ status: state === 'pinned' ? 'Pinned' : 'Pinning', peerName }],
  deals: [],
})

/** Gives the root of a CAR that keeps the service's rules. */
function checkCar(bytes) {
  const reader = CarBufferReader.fromBytes(bytes)
  const [roots, blocks] = [reader.getRoots(), reader.blocks()]
  if (roots.length !== 1) throw new Refusal(400, 'Invalid CAR: it needs exactly one root')
  if (blocks.some((block) => block.bytes.length > 2 ** 20)) throw new Refusal(400, 'Invalid CAR: block too big')
  const root = blocks.find(({ cid }) => cid.equals(roots[0]))
  if (!root) throw new Refusal(400, 'Invalid CAR: missing root block')
  const hasLinks = root.cid.code === dagPb.code && dagPb.decode(root.bytes).Links.length > 0
  if (hasLinks && blocks.length < 2) throw new Refusal(400, 'Invalid CAR: it needs a block besides the root')
  return root.cid.toString()
}

/** Whether the blocks that a root's uploads have held, as `{ cid, bytes }` by CID, are its whole DAG. */
function isComplete(cid, blocks) {
  const block = blocks.get(cid)
  const links = block?.cid.code === dagPb.code ? dagPb.decode(block.bytes).Links : []
  return block !== undefined && links.every(({ Hash }) => isComplete(Hash.toString(), blocks))
}

/**
 * With `elastic` it is the last server, which had no cluster, and so called a root pinned only on its own CARs.
 * `token` stands for a login session. `apiToken` can do all but remove an upload, as on the real server.
 */
export async function startWeb3Storage(kubo, options = {}) {
  const {
    token = 'web3-secret-token',
    apiToken = 'web3-api-token',
    maxRequest = 100 * 2 ** 20,
    maxPage = 1000,
    elastic = false,
  } = options
  const account = createAccount(kubo)
  const find = (cid) => account.pins.find((pin) => pin.cid === cid)

  async function upload(request) {
    if (request.headers['content-length'] >= maxRequest) throw new Refusal(413, 'the request is too large')
    account.checkQuota(request.headers['content-length'])
    const bytes = await buffer(request.body)
    const cid = checkCar(bytes)
    if (request.fault !== 'lose') await importCar(kubo, [bytes], { pin: false })
    const isWhole = await pinInKubo(kubo, cid)
    const name = decodeURIComponent(request.headers['x-name'] ?? 'Upload')
    const pin = find(cid) ?? account.seed([{ cid, name }])[0]
    Object.assign(pin, { state: isWhole ? 'pinned' : 'pinning', size: pin.size + bytes.length })
    if (elastic) {
      pin.blocks ??= new Map()
      for (const block of CarBufferReader.fromBytes(bytes).blocks()) pin.blocks.set(block.cid.toString(), block)
      Object.assign(pin, { peerName: 'elastic-ipfs', state: isComplete(cid, pin.blocks) ? 'pinned' : 'pinning' })
    }
    account.uploads.push({ cid, size: bytes.length })
    const carCid = makeBlock(bytes, 0x0202).cid.toString()
    return { json: { cid: request.fault === 'wrong-root' ? wrongRoot : cid, carCid } }
  }

  function list(query) {
    const size = Number(query.get('size') ?? 25)
    if (!(size > 0 && size <= 1000)) throw new Refusal(400, 'invalid page size')
    const before = query.has('before') ? Date.parse(query.get('before')) : Number.POSITIVE_INFINITY
    const found = account.pins.filter(({ created }) => created < before).sort((a, b) => b.created - a.created)
    return { headers: { count: found.length }, json: found.slice(0, Math.min(size, maxPage)).map(describe) }
  }

  async function handle(request) {
    const { method, path } = request
    if (path.startsWith('/ipfs/')) return forward(kubo.gateway, request)
    const [, route, cid] = /^(\/status|\/car|\/user\/uploads)\/(\w+)$/.exec(path) ?? []
    if (route !== '/status' && route !== '/car') {
      checkAuthorization(request, `Bearer ${token}`, ...(method === 'DELETE' ? [] : [`Bearer ${apiToken}`]))
    }
    if (isUpload(request)) return upload(request)
    if (path === '/user/uploads') return list(request.query)
    const pin = find(cid)
    if (!pin) throw new Refusal(404, 'Not Found')
    if (route === '/car') return forward(kubo.gateway, request, { url: `/ipfs/${cid}?format=car` })
    if (method === 'DELETE') await account.remove(pin)
    return { json: describe(pin) }
  }

  const server = await startServer({ handle, isUpload, refuse })
  return asDouble(server, account, { type: 'web3storage', token }, { apiToken })
}
