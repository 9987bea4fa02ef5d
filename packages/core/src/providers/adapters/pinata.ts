import { parseHttpUrl } from '../../net/http.ts'
import { CarpinError, hasCode } from '../../util/errors.ts'
import { parseSize } from '../../util/units.ts'
import type { Provider, ProviderCall, RemotePin } from '../provider.ts'
import { type Api, bearer, bestPin, createApi, joinUrl, optionalText, shortName } from './api.ts'
import type { PinataConfig } from './config.ts'
import { usableWith } from './multiaddrs.ts'
import {
  filesPath,
  keyValuesFrom,
  PinataAccount,
  type PinataRecord,
  queuePath,
  readJob,
  stampTag,
} from './pinata-account.ts'
import { CarRefusal } from './pinata-free.ts'
import { put, refusalMs } from './pinata-uploads.ts'

/** Pinata asks for parts under 50 MB. */
const defaultPartSize = 48_000_000
const maxHostNodes = 5
/** For this long after an upload, its key-value is taken to be enough to find it. */
const freshMs = 60_000

const keyHint = 'Make an Admin key, or one with Write on Files and the legacy pinList, pinFileToIPFS and unpin.'

/** A key passes Pinata's own test of it whatever its scopes. */
const explainingScopes =
  (api: Api): Api =>
  (...request) =>
    api(...request).catch((error: unknown) => {
      if (!hasCode(error, 'forbidden', 'unauthorized') || !/scopes?\b/i.test(error.message)) throw error
      throw new CarpinError(error.code, error.message, { hint: keyHint })
    })

/** The account that a key belongs to, as its JWT says. */
function accountIn(token: string): string | undefined {
  try {
    const claims: { userInformation?: { id?: unknown } } = JSON.parse(
      Buffer.from(token.split('.')[1] ?? '', 'base64url').toString(),
    )
    return optionalText(claims.userInformation?.id)
  } catch {
    return undefined
  }
}

export function createPinata(name: string, config: PinataConfig, home?: string): Provider {
  const apiAt = (base: string): Api =>
    explainingScopes(createApi({ name, config, base, authorization: bearer(config.token) }))
  const base = config.url ?? 'https://api.pinata.cloud'
  const endpoint = parseHttpUrl(joinUrl(config.url ?? 'https://uploads.pinata.cloud', '/v3/files'))
  const [api, uploads] = [apiAt(base), apiAt(endpoint.origin)]
  const account = new PinataAccount(api)
  const accountId = accountIn(config.token)
  const refusal = new CarRefusal(`${base} ${accountId ?? config.token}`, home)
  const partSize = parseSize(config.partSize || defaultPartSize)
  const uploader = { name, account, refusal, api, uploads, endpoint, partSize, group: config.group }
  /** When each root that awaits validation was sent. */
  const sentAt = new Map<string, number>()

  function isFresh(cid: string): boolean {
    for (const [root, time] of sentAt) if (Date.now() - time > freshMs) sentAt.delete(root)
    return sentAt.has(cid)
  }

  async function status(cid: string, call: ProviderCall): Promise<RemotePin | undefined> {
    if (isFresh(cid)) {
      const ours = bestPin(await account.tagged(cid, call))
      if (ours?.state === 'pinned') sentAt.delete(cid)
      return ours
    }
    const stored = bestPin(await account.stored(cid, call))
    if (stored) return stored
    // A free plan has neither CARs that await validation nor a queue.
    if (await refusal.isWithin(refusalMs)) return bestPin(await account.legacy(cid, call))
    const unfinished = bestPin(await account.pending(cid, call)) ?? bestPin(await account.queued(cid, call))
    if (unfinished?.state === 'accepted') return unfinished
    // It may have finished between the first look and the others.
    return bestPin(await account.stored(cid, call)) ?? bestPin(await account.legacy(cid, call)) ?? unfinished
  }

  return {
    limits: { maxCarSize: 25e9, rate: { requests: 60, perMs: 60_000 } },
    gateway: {
      url: config.url ?? 'https://gateway.pinata.cloud',
      headers: config.gatewayToken ? { 'x-pinata-gateway-token': config.gatewayToken } : undefined,
    },
    status,
    place: async () => accountId && `pinata:${accountId}`,
    list: (call) => account.list(call),
    inventory: (call) => account.inventory(call, call.privateOnly),
    pinsOf: (cid, call) => account.stored(cid, call),
    restamp: ({ cid }, stamp, call) => account.restamp(cid, stamp, call),
    removePin: (id, call) => account.delete(filesPath, [{ id }], call),

    async put(car, call) {
      const { isTagged, ...pin } = await put(uploader, car, call)
      if (isTagged && pin.state === 'accepted' && pin.cid === String(car.root)) sentAt.set(pin.cid, Date.now())
      return pin
    },

    async check(call) {
      await (await api(call, 'GET', '/data/testAuthentication')).json()
      const response = await api(call, 'GET', filesPath, { query: { limit: 1 }, accept: [401, 403] })
      if (response.ok) return void (await response.json())
      const { message } = await response.error()
      throw new CarpinError('forbidden', `The key is valid, but may not read files: ${message}`, { hint: keyHint })
    },

    // From the unfinished to the finished, so that a pin which moves on meanwhile is not missed.
    async remove(cid, call) {
      sentAt.delete(cid)
      await account.delete(queuePath, await account.queued(cid, call), call)
      const files = [...(await account.pending(cid, call)), ...(await account.stored(cid, call))]
      await account.delete(filesPath, files, call)
      for (const pin of await account.legacy(cid, call)) await account.deleteLegacy(pin.cid, call)
    },

    async pinByCid(cid, call) {
      sentAt.delete(cid)
      // A failed request would make the new one a duplicate.
      const failed = (await account.queued(cid, call)).filter((job) => job.state === 'failed')
      await account.delete(queuePath, failed, call)
      const json = {
        cid,
        name: shortName(call.name),
        group_id: config.group,
        keyvalues: (call.stamp || call.meta) && { ...keyValuesFrom(call.meta), [stampTag]: call.stamp },
        // Pinata fails the whole request over a host node that it cannot reach.
        host_nodes: (await usableWith(config.url, call.origins)).slice(0, maxHostNodes),
      }
      const response = await api(call, 'POST', queuePath, { json })
      const job = readJob((await response.json<{ data?: PinataRecord }>()).data ?? {})
      if (!job) throw response.unexpected('no record of the request')
      await refusal.forget()
      return job
    },
  }
}
