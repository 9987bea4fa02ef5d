// Pinata's v3 and legacy APIs, and a dedicated gateway. A CAR is taken at once and validated later. Kubo adds files.
import { createReadStream, rmSync, statSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { CarBlockIterator } from '@ipld/car/iterator'
import { temporaryFolder } from '../support/files.js'
import { asDouble, checkAuthorization, createAccount } from './account.js'
import { forward, importCar, pinInKubo, readJson, withoutFormat, wrongRoot } from './backend.js'
import { createUploads } from './pinata-uploads.js'
import { Refusal, startServer } from './server.js'

const filesPath = '/v3/files/public'
const privatePath = '/v3/files/private'
const queuePath = `${filesPath}/pin_by_cid`

const htmlRefusal =
  'HTML content cannot be served through this gateway. Add a custom domain to serve it. - ERR_ID:00023'

const refuse = ({ status, message }) => ({ status, json: { error: { code: status, message } } })
const noScopes = {
  status: 403,
  json: { error: { reason: 'NO_SCOPES_FOUND', details: 'This key does not have the required scopes' } },
}
const isUpload = ({ method, path, headers }) =>
  method === 'PATCH' ||
  (method === 'POST' && ['/v3/files', '/pinning/pinFileToIPFS'].includes(path) && !headers['upload-length'])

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
const describeLegacyPin = ({ id, cid, name, size, created, keyvalues = null }) => ({
  id,
  size,
  ipfs_pin_hash: cid,
  date_pinned: created.toISOString(),
  metadata: { name, keyvalues },
})
const describeJob = ({ id, cid, name, job, created }) => ({
  id,
  cid,
  name,
  status: job,
  date_queued: created.toISOString(),
})

function checkKeyValues(keyvalues) {
  if (Object.keys(keyvalues ?? {}).length > 10) throw new Refusal(400, 'a file has at most 10 key-values')
}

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
 * asked for. Where reports of the service differ, or may be wrong, there is a switch:
 * - `paid: false` refuses CARs: a resumable one at its start, or with `refusesAt: 'end'` once it has arrived
 * - `uploadCid`: that header gives the CID of the CAR as a 'file', or its 'root'
 * - `registersLater`: a whole resumable upload is `processing`, and in no list, before it is `ready`
 * - `listsPending: false` hides a CAR until it is validated, which takes `validationMs`
 * - `legacyInV3`: what the legacy route took is in the v3 list too
 * - `retagsDuplicates`: an upload of a CID that the account has overwrites that file's key-values
 * - `chunker` departs from the documented recipe; `legacyKey` has no v3 scopes; `refusesHtml` has no custom domain
 * - `countsPrivate`: the account's count includes private files; `barred` lists paths that the key may not read
 *
 * A seeded pin may have `isLegacy`, `isPrivate`, `isUnlisted` (only counted), `keyvalues`, and a `group` from `groups`.
 *
 * `holdValidation()` and `holdRegistration()` hold uploads at that step until the function that they give is called.
 */
export async function startPinata(kubo, options = {}) {
  const { token = 'pinata-secret-jwt', gatewayToken, gatewayFormats = true, maxPage = 1000 } = options
  const { uploadCid = 'file', listsPending = true, validationMs = 0, chunker = 'size-262144' } = options
  const { legacyInV3, retagsDuplicates, legacyKey, refusesHtml, countsPrivate, barred = [], groups = [] } = options
  let { paid = true } = options
  const account = createAccount(kubo)
  const folder = temporaryFolder()
  let validationMayStart = Promise.resolve()

  /** A CAR that fails is dropped without a word: the real service tells only a webhook. */
  async function validate(pin, file, isLost) {
    await validationMayStart
    if (validationMs) await sleep(validationMs)
    const roots =
      isLost || !account.pins.includes(pin) ? [] : await importCar(kubo, createReadStream(file)).catch(() => [])
    rmSync(file, { force: true })
    if (roots.length === 1 && !roots[0].error) pin.state = 'pinned'
    else await account.remove(pin)
  }

  const addToKubo = (path, { cid_version: version = 'v1' }, ...flags) => {
    const recipe = [`--cid-version=${version.slice(1)}`, `--chunker=${chunker}`, '--max-file-links=174']
    return kubo.run('add', '--quieter', '--recursive', '--hidden', ...recipe, ...flags, path)
  }
  const uploadCidOf = async (file, fields) =>
    fields.car && uploadCid === 'root' ? (await rootsOf(file))[0] : addToKubo(file, fields, '--only-hash')

  function checkPlan({ car }) {
    if (car && !paid) throw new Refusal(403, 'CAR uploads need a paid plan')
  }

  async function accept(request, path, fields) {
    const isPrivate = fields.network !== 'public'
    if (isPrivate && fields.car) throw new Refusal(400, 'a CAR needs the public network')
    const keyvalues = JSON.parse(fields.keyvalues ?? '{}')
    checkKeyValues(keyvalues)
    checkPlan(fields)
    const isCar = fields.car === 'true'
    const root = isCar ? (await rootsOf(path))[0] : await addToKubo(path, fields)
    const cid = request.fault === 'wrong-root' ? wrongRoot : root
    const size = fields.isLegacy ? request.size : statSync(path).size
    account.receive(request, cid, size)
    const earlier = account.pins.find(
      (pin) => pin.cid === cid && pin.state === 'pinned' && !pin.isPrivate === !isPrivate,
    )
    const { name, group_id: group, isLegacy } = fields
    if (earlier && retagsDuplicates) earlier.keyvalues = keyvalues
    const state = isCar ? 'pinning' : 'pinned'
    const pin = earlier ?? account.seed([{ cid, size, keyvalues, name, group, isLegacy, isPrivate, state }])[0]
    if (isCar) validate(pin, path, request.fault === 'lose').catch(() => {})
    else rmSync(path, { recursive: true })
    return { ...describeFile(pin), cid, is_duplicate: Boolean(earlier) }
  }

  const isPublic = ({ isPrivate, isUnlisted }) => !isPrivate && !isUnlisted
  const isInV3 = (pin) =>
    isPublic(pin) && !pin.job && (listsPending || pin.state === 'pinned') && (legacyInV3 || !pin.isLegacy)
  const isJob = ({ job }) => Boolean(job)

  function page(key, isListed, query, describe, all = account.pins) {
    const start = Number(atob(query.get('pageToken') ?? ''))
    const end = start + Math.min(maxPage, Number(query.get('limit') ?? 10))
    const tags = [...query].filter(([name]) => name.startsWith('keyvalues['))
    const found = all
      .filter(isListed)
      .map(describe)
      .filter(({ cid }) => cid === (query.has('cidPending') ? 'pending' : (query.get('cid') ?? cid)))
      .filter(({ keyvalues }) => tags.every(([name, value]) => keyvalues[name.slice(10, -1)] === value))
    const items = found.reverse().slice(start, end)
    return { json: { data: { [key]: items, next_page_token: end <= found.length ? btoa(end) : null } } }
  }

  function legacyPage(query) {
    const start = Number(query.get('pageOffset') ?? 0)
    const found = account.pins
      .filter(isPublic)
      .filter(({ cid, state }) => state === 'pinned' && cid === (query.get('cid') ?? cid))
    const rows = found.reverse().slice(start, start + Math.min(1000, Number(query.get('pageLimit') ?? 10)))
    return { json: { rows: rows.map(describeLegacyPin) } }
  }

  async function legacyUnpin(cid) {
    if (!account.pins.some((pin) => pin.cid === cid)) throw new Refusal(400, 'CURRENT_USER_HAS_NOT_PINNED_CID')
    await account.forget(cid)
    return { text: 'OK' }
  }

  async function update(request, isLegacy) {
    const { ipfsPinHash, keyvalues } = await readJson(request)
    const isMeant = (pin) => (isLegacy ? pin.cid === ipfsPinHash : isInV3(pin) && request.path.endsWith(`/${pin.id}`))
    const pin = account.pins.find(isMeant)
    if (!pin) throw new Refusal(404, 'no such file')
    checkKeyValues(keyvalues)
    pin.keyvalues = keyvalues
    return isLegacy ? { text: 'OK' } : { json: { data: describeFile(pin) } }
  }

  async function pinByCid(request) {
    const { cid, name, keyvalues, host_nodes: origins = [] } = await readJson(request)
    checkKeyValues(keyvalues)
    if (!paid) throw new Refusal(403, 'This feature is not supported by the current plan type')
    if (account.pins.some((pin) => pin.job && pin.cid === cid)) throw new Refusal(400, 'that CID is already queued')
    const hasRoom = account.hasRoomFor()
    const [pin] = account.seed([{ cid, name, keyvalues, state: 'queued', job: 'prechecking' }])
    const data = describeJob(pin)
    if (hasRoom && (await pinInKubo(kubo, cid, origins))) Object.assign(pin, { state: 'pinned', job: undefined })
    else Object.assign(pin, { state: 'failed', job: hasRoom ? 'expired' : 'over_free_limit' })
    return { json: { data } }
  }

  /** It serves the account's roots and paths under them, but no child by its own CID. */
  async function gateway(request) {
    const given = request.headers['x-pinata-gateway-token'] ?? request.query.get('pinataGatewayToken')
    if (gatewayToken && given !== gatewayToken) return { status: 401, text: 'This gateway needs its access token.' }
    const cid = request.path.split('/')[2]
    if (!account.pins.some((pin) => pin.cid === cid && pin.state === 'pinned' && !pin.isPrivate)) {
      return { status: 403, text: 'The owner of this gateway has not pinned this content.' }
    }
    if (refusesHtml) {
      const { headers } = await fetch(kubo.gateway + request.path, { method: 'HEAD' })
      if (headers.get('content-type')?.startsWith('text/html')) return { status: 403, text: htmlRefusal }
    }
    return forward(kubo.gateway, request, gatewayFormats ? {} : withoutFormat(request))
  }

  const uploads = createUploads({ account, folder, accept, checkPlan, uploadCidOf, options })

  async function handle(request) {
    const { method, path, query } = request
    if (path.startsWith('/ipfs/')) return gateway(request)
    checkAuthorization(request, `Bearer ${token}`)
    if (path === '/data/testAuthentication') return { json: { message: 'You are communicating with the Pinata API' } }
    if (barred.includes(path)) return noScopes
    if (path === '/data/userPinnedDataTotal') {
      const counted = account.pins.filter(({ state, isPrivate }) => state === 'pinned' && (countsPrivate || !isPrivate))
      return { json: { pin_count: counted.length, pin_size_total: counted.reduce((sum, { size }) => sum + size, 0) } }
    }
    if (path === '/data/pinList') return legacyPage(query)
    if (method === 'DELETE' && path.startsWith('/pinning/unpin/')) return legacyUnpin(path.split('/')[3])
    if (method === 'PUT' && path === '/pinning/hashMetadata') return update(request, true)
    if (legacyKey && path.startsWith('/v3/')) return noScopes
    if (method === 'GET' && path === filesPath) return page('files', isInV3, query, describeFile)
    if (method === 'GET' && path === privatePath) return page('files', (pin) => pin.isPrivate, query, describeFile)
    if (method === 'GET' && path === '/v3/groups/public')
      return page('groups', Boolean, query, (group) => group, groups)
    if (method === 'GET' && path === queuePath) return page('jobs', isJob, query, describeJob)
    if (method === 'POST' && path === queuePath) return pinByCid(request)
    if (method === 'PUT' && path.startsWith(`${filesPath}/`)) return update(request, false)
    if (method !== 'DELETE') return uploads.serve(request)
    const pin = account.pins.find(({ id, job }) => path === `${job ? queuePath : filesPath}/${id}`)
    if (!pin || (pin.isLegacy && !legacyInV3)) throw new Refusal(404, 'no such file')
    await account.remove(pin)
    return { json: { data: null } }
  }

  const server = await startServer({ handle, isUpload, refuse })
  const stopServer = server.stop
  const config = { type: 'pinata', token, ...(gatewayToken && { gatewayToken }) }
  return asDouble(server, account, config, {
    expireUploads: () => uploads.sessions.clear(),
    upgrade() {
      paid = true
    },
    holdValidation() {
      let release
      validationMayStart = new Promise((resolve) => {
        release = resolve
      })
      return release
    },
    /** Given a promise that rejects, the function makes those uploads fail. */
    holdRegistration() {
      let release
      uploads.registrationMayStart = new Promise((resolve) => {
        release = resolve
      })
      return (outcome) => {
        release(outcome)
        uploads.registrationMayStart = Promise.resolve()
      }
    },
    async stop() {
      await stopServer()
      rmSync(folder, { recursive: true, force: true })
    },
  })
}
