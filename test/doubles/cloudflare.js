// Cloudflare's API for zones and DNS records, as the reference in its own client describes it.
import { randomBytes } from 'node:crypto'
import { json } from 'node:stream/consumers'
import { Refusal, startServer } from './server.js'

const newId = () => randomBytes(16).toString('hex')
const success = (result, more) => ({ json: { success: true, errors: [], messages: [], result, ...more } })

function paged(items, query, usual) {
  const [page, per_page] = [Number(query.get('page') ?? 1), Number(query.get('per_page') ?? usual)]
  const result = items.slice((page - 1) * per_page, page * per_page)
  const total_pages = Math.ceil(items.length / per_page)
  return success(result, {
    result_info: { page, per_page, count: result.length, total_count: items.length, total_pages },
  })
}

/** One zone. `api` is the URL to give a client, `records` has the zone's records, and `add(fields)` makes one. */
export async function startCloudflare({ name: zoneName = 'example.org', token = `cf-${newId()}` } = {}) {
  const zone = { id: newId(), name: zoneName, status: 'active', type: 'full' }
  const records = []

  /** All that is left out takes its default, as a PUT overwrites the whole record. */
  function checked({ type, name = '', content, ttl = 1, comment = null, tags = [] }, id) {
    if (!type || !name || typeof content !== 'string') throw new Refusal(400, 'DNS Validation Error', 1004)
    if (ttl !== 1 && !(Number.isInteger(ttl) && ttl >= 60 && ttl <= 86_400)) {
      throw new Refusal(400, 'TTL must be between 60 and 86400 seconds, or 1 for Automatic.', 9021)
    }
    if (comment?.length > 100)
      throw new Refusal(400, 'DNS record comment exceeds the maximum length of 100 characters.', 9313)
    const full = `.${name}`.toLowerCase().endsWith(`.${zoneName}`) ? name.toLowerCase() : `${name}.${zoneName}`
    if (
      records.some(
        (other) => other.id !== id && other.name === full && other.type === type && other.content === content,
      )
    ) {
      throw new Refusal(400, 'An identical record already exists.', 81058)
    }
    return { id, type, name: full, content, ttl, comment, tags, proxied: false, modified_on: new Date().toISOString() }
  }

  function add(fields) {
    records.push({ ...checked(fields, newId()), created_on: new Date().toISOString() })
    return records.at(-1)
  }

  async function handle({ method, path, query, headers, body }) {
    // It repeats what it was given, to show up a client that passes an answer on as it is.
    if (headers.authorization !== `Bearer ${token}`)
      throw new Refusal(403, `Authentication error: ${headers.authorization}`, 10_000)
    const name = (query.get('name.exact') ?? query.get('name'))?.toLowerCase()
    const isAsked = (item) => (name ?? item.name) === item.name && (query.get('type') ?? item.type) === item.type
    if (`${method} ${path}` === 'GET /client/v4/zones') return paged([zone].filter(isAsked), query, 20)
    const [, zoneId, id] = /^\/client\/v4\/zones\/(\w+)\/dns_records(?:\/(\w+))?$/.exec(path) ?? []
    if (zoneId !== zone.id) throw new Refusal(404, `Could not route to ${path}`, 7003)
    if (!id && method === 'GET') return paged(records.filter(isAsked), query, 100)
    if (!id && method === 'POST') return success(add(await json(body)))
    const record = records.find((each) => each.id === id)
    if (!record) throw new Refusal(404, 'Record does not exist.', 81044)
    if (method === 'PUT') return success(Object.assign(record, checked(await json(body), id)))
    return method === 'GET' ? success(record) : undefined
  }

  const server = await startServer({
    handle,
    refuse: ({ status, message, reason }) => ({
      status,
      json: { success: false, errors: [{ code: Number(reason) || status, message }], messages: [], result: null },
    }),
    isUpload: ({ method }) => method !== 'GET',
  })
  return Object.assign(server, { api: `${server.url}/client/v4`, token, zone: zone.id, records, add })
}
