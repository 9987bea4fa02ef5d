// Pinata's v3 API and a dedicated gateway. A CAR is taken at once and validated later.
import { createReadStream, rmSync, statSync } from 'node:fs'
import { CarBlockIterator } from '@ipld/car/iterator'
import { temporaryFolder } from '../support/files.js'
import { asDouble, checkAuthorization, createAccount } from './account.js'
import { forward, importCar, pinInKubo, readJson, withoutFormat, wrongRoot } from './backend.js'
import { createUploads } from './pinata-uploads.js'
import { Refusal, startServer } from './server.js'

const filesPath = '/v3/files/public'
const queuePath = `${filesPath}/pin_by_cid`

const refuse = ({ status, message }) => ({ status, json: { error: { code: status, message } } })
const isUpload = ({ method, path, headers }) =>
  method === 'PATCH' || (method === 'POST' && path === '/v3/files' && !headers['upload-length'])

const describeFile = ({ id, cid, name, size, state, created, keyvalues = {}, group = null }) => ({
  id,
  name,
  size,
  keyvalues,
  cid: state === 'pinned' ? cid : 'pending',
  number_of_files: 1,
  group_id: group,
  created_at: created.toISOString(),
})
const describeJob = ({ id, cid, name, job, created }) => ({
  id,
  cid,
  name,
  status: job,
  date_queued: created.toISOString(),
})

async function rootsOf(file) {
  const stream = createReadStream(file)
  try {
    return (await (await CarBlockIterator.fromIterable(stream)).getRoots()).map(String)
  } catch {
    return []
  } finally {
    stream.destroy()
  }
}

/**
 * With `gatewayToken` the gateway asks for it, and with `gatewayFormats: false` it sends files whatever format is
 * asked for. `holdValidation()` keeps uploads pending until the function that it gives is called.
 */
export async function startPinata(kubo, options = {}) {
  const { token = 'pinata-secret-jwt', gatewayToken, gatewayFormats = true, paid = true } = options
  const { maxPage = 1000, maxForm = 100e6 } = options
  const account = createAccount(kubo)
  const folder = temporaryFolder()
  let validationMayStart = Promise.resolve()

  /** A CAR that fails is dropped without a word: the real service tells only a webhook. */
  async function validate(pin, file, isLost) {
    await validationMayStart
    const roots =
      isLost || !account.pins.includes(pin) ? [] : await importCar(kubo, createReadStream(file)).catch(() => [])
    rmSync(file, { force: true })
    if (roots.length === 1 && !roots[0].error) pin.state = 'pinned'
    else await account.remove(pin)
  }

  async function accept(request, file, fields) {
    if (fields.car !== 'true') throw new Refusal(400, 'this double takes CARs only')
    if (fields.network !== 'public') throw new Refusal(400, 'a CAR needs the public network')
    if (!paid) throw new Refusal(403, 'CAR uploads need a paid plan')
    const [root] = await rootsOf(file)
    const cid = request.fault === 'wrong-root' ? wrongRoot : root
    const { size } = statSync(file)
    account.uploads.push({ cid, size })
    const earlier = account.pins.find((pin) => pin.cid === cid && pin.state === 'pinned')
    const keyvalues = JSON.parse(fields.keyvalues ?? '{}')
    const record = { cid, size, keyvalues, name: fields.name, group: fields.group_id, state: 'pinning' }
    const pin = earlier ?? account.seed([record])[0]
    validate(pin, file, request.fault === 'lose').catch(() => {})
    return { ...describeFile(pin), cid, is_duplicate: Boolean(earlier) }
  }

  function page(key, pins, query, describe) {
    const start = Number(atob(query.get('pageToken') ?? ''))
    const end = start + Math.min(maxPage, Number(query.get('limit') ?? 10))
    const found = pins
      .map(describe)
      .filter(({ cid }) => cid === (query.has('cidPending') ? 'pending' : (query.get('cid') ?? cid)))
    const items = found.reverse().slice(start, end)
    return { json: { data: { [key]: items, next_page_token: end <= found.length ? btoa(end) : null } } }
  }

  async function pinByCid(request) {
    const { cid, name, host_nodes: origins = [] } = await readJson(request)
    if (account.pins.some((pin) => pin.job && pin.cid === cid)) throw new Refusal(400, 'that CID is already queued')
    const hasRoom = account.hasRoomFor()
    const [pin] = account.seed([{ cid, name, state: 'queued', job: 'prechecking' }])
    const data = describeJob(pin)
    if (hasRoom && (await pinInKubo(kubo, cid, origins))) Object.assign(pin, { state: 'pinned', job: undefined })
    else Object.assign(pin, { state: 'failed', job: hasRoom ? 'expired' : 'over_free_limit' })
    return { json: { data } }
  }

  /** It serves the account's roots and paths under them, but no child by its own CID. */
  function gateway(request) {
    const given = request.headers['x-pinata-gateway-token'] ?? request.query.get('pinataGatewayToken')
    if (gatewayToken && given !== gatewayToken) return { status: 401, text: 'This gateway needs its access token.' }
    const cid = request.path.split('/')[2]
    if (!account.pins.some((pin) => pin.cid === cid && pin.state === 'pinned')) {
      return { status: 403, text: 'The owner of this gateway has not pinned this content.' }
    }
    return forward(kubo.gateway, request, gatewayFormats ? {} : withoutFormat(request))
  }

  const uploads = createUploads({ account, folder, accept, maxForm })

  async function handle(request) {
    const { method, path, query } = request
    if (path.startsWith('/ipfs/')) return gateway(request)
    checkAuthorization(request, `Bearer ${token}`)
    if (path === '/data/testAuthentication') return { json: { message: 'You are communicating with the Pinata API' } }
    if (method === 'GET' && path === filesPath)
      return page(
        'files',
        account.pins.filter(({ job }) => !job),
        query,
        describeFile,
      )
    if (method === 'GET' && path === queuePath)
      return page(
        'jobs',
        account.pins.filter(({ job }) => job),
        query,
        describeJob,
      )
    if (method === 'POST' && path === queuePath) return pinByCid(request)
    if (method !== 'DELETE') return uploads.serve(request)
    const pin = account.pins.find(({ id, job }) => path === `${job ? queuePath : filesPath}/${id}`)
    if (!pin) throw new Refusal(404, 'no such file')
    await account.remove(pin)
    return { json: { data: null } }
  }

  const server = await startServer({ handle, isUpload, refuse })
  const stopServer = server.stop
  const config = { type: 'pinata', token, ...(gatewayToken && { gatewayToken }) }
  return asDouble(server, account, config, {
    expireUploads: () => uploads.sessions.clear(),
    holdValidation() {
      let release
      validationMayStart = new Promise((resolve) => {
        release = resolve
      })
      return release
    },
    async stop() {
      await stopServer()
      rmSync(folder, { recursive: true, force: true })
    },
  })
}
