// The routes of the IPFS Pinning Service API v1, for the doubles of providers that have them.

import { pinInKubo, readJson, wrongRoot } from './backend.js'
import { tryCid } from './cars.js'
import { Refusal } from './server.js'

export const pinStatus = ({ id, cid, name, meta, state, created, reason, delegates = [] }) => ({
  requestid: id,
  status: state,
  created: created.toISOString(),
  pin: { cid, name, meta },
  delegates,
  info: reason ? { status_details: reason } : {},
})

/** The spec's error format, as the `refuse` of a server. */
export const refuseBySpec = ({ status, message, reason = 'error' }) => ({
  status,
  json: { error: { reason: reason.toUpperCase(), details: message } },
})

function list(account, query, maxPage) {
  const limit = Number(query.get('limit') ?? 10)
  const cids = query.get('cid')?.split(',')
  if (!(limit >= 1 && limit <= 1000) || cids?.length > 10) throw new Refusal(400, 'invalid filter', 'bad_request')
  const states = (query.get('status') ?? 'pinned').split(',')
  const before = query.has('before') ? Date.parse(query.get('before')) : Number.POSITIVE_INFINITY
  const found = account.pins
    .filter((pin) => !pin.isUnindexed)
    .filter((pin) => states.includes(pin.state) && pin.created < before && (!cids || cids.includes(pin.cid)))
    .sort((a, b) => b.created - a.created)
  return { json: { count: found.length, results: found.slice(0, Math.min(limit, maxPage)).map(pinStatus) } }
}

const pinOnceDialled = async (kubo, cid) =>
  (await (await kubo.rpc('pin/add', { arg: cid, timeout: '20s' })).text()).includes('"Pins"')

async function add(account, request, delegates) {
  const { cid, name, meta, origins = [] } = await readJson(request)
  if (!tryCid(cid)) throw new Refusal(400, 'not a CID', 'invalid_cid')
  if (name?.length > 255 || origins.length > 20)
    throw new Refusal(400, 'the name or origins are too long', 'bad_request')
  if (Object.values(meta ?? {}).some((value) => typeof value !== 'string'))
    throw new Refusal(400, 'meta holds only strings', 'bad_request')
  // As some real services do, it counts a failed pin as one that exists.
  if (account.pins.some((pin) => pin.cid === cid)) throw new Refusal(400, 'already pinned', 'duplicate_object')
  const hasRoom = account.hasRoomFor()
  const [pin] = account.seed([
    { cid: request.fault === 'wrong-root' ? wrongRoot : cid, name, meta, origins, delegates, state: 'queued' },
  ])
  const reply = pinStatus(pin)
  async function fetchContent() {
    const isPinned =
      hasRoom && (await (delegates ? pinOnceDialled(account.kubo, cid) : pinInKubo(account.kubo, cid, origins)))
    const reason = hasRoom ? 'the content was not found' : 'the storage quota is used up'
    Object.assign(pin, isPinned ? { state: 'pinned' } : { state: 'failed', reason })
    if (isPinned) account.uploads.push({ cid, size: 0 })
  }
  if (delegates) fetchContent().catch(() => {})
  else await fetchContent()
  return reply
}

/**
 * Answers a request under `<prefix>/pins`, and gives undefined for any other. `maxPage` makes pages come short. With
 * `delegates` it can reach no origin, and waits to be dialled. A pin with `isUnindexed` is found only by its id.
 */
export async function servePins(account, request, options = {}) {
  const { prefix = '', maxPage = 1000, added = 202, removed = 202, delegates } = options
  const { method, path } = request
  if (path === `${prefix}/pins` && method === 'GET') return list(account, request.query, maxPage)
  if (path === `${prefix}/pins` && method === 'POST')
    return { status: added, json: await add(account, request, delegates) }
  if (!path.startsWith(`${prefix}/pins/`)) return undefined
  const pin = account.pins.find(({ id }) => path === `${prefix}/pins/${id}`)
  if (!pin) throw new Refusal(404, 'no such pin', 'pin_not_found')
  if (method === 'GET') return { json: pinStatus(pin) }
  if (method !== 'DELETE') return undefined
  await account.remove(pin)
  return { status: removed }
}
