import type { Car } from '../../format/car/types.ts'
import { createAddressGuard } from '../../net/addresses.ts'
import { parseHttpUrl } from '../../net/http.ts'
import { multipart } from '../../net/multipart.ts'
import { sameRoot } from '../../util/cid.ts'
import { collect } from '../../util/collect.ts'
import { parseSize } from '../../util/units.ts'
import { bearer, createApi, encodeText, joinUrl, listIfOffered } from '../api.ts'
import type { PinataConfig } from '../config.ts'
import type { Provider, ProviderCall, PutCall, RemotePin } from '../provider.ts'
import { bestPin, optionalText, shortName } from '../remote-pins.ts'
import { files, filesPath, jobs, type PinataRecord, queuePath, readJob, rootTag, validCid } from './account.ts'
import { uploadResumably } from './tus.ts'

const carType = 'application/vnd.ipld.car'
/** Pinata asks for parts under 50 MB. */
const defaultPartSize = 48_000_000
const maxHostNodes = 5

export function createPinata(name: string, config: PinataConfig): Provider {
  const authorization = bearer(config.token)
  const api = createApi({ name, config, authorization, base: config.url ?? 'https://api.pinata.cloud' })
  const endpoint = parseHttpUrl(joinUrl(config.url ?? 'https://uploads.pinata.cloud', '/v3/files'))
  const uploads = createApi({ name, config, authorization, base: endpoint.origin })
  const partSize = parseSize(config.partSize || defaultPartSize)

  /** Each result is checked, since deleting what a server that ignored the filter sent would empty the account. */
  const matching = async (cid: string, pins: AsyncIterable<RemotePin>): Promise<RemotePin[]> =>
    (await collect(pins)).filter((pin) => sameRoot(pin.cid, cid))
  const stored = (cid: string, call: ProviderCall): Promise<RemotePin[]> => matching(cid, files(api, call, { cid }))
  const pending = (cid: string, call: ProviderCall): Promise<RemotePin[]> =>
    matching(cid, files(api, call, { cidPending: true }))
  // Pinning by CID is not open to every plan, key and server, and then there is no queue to read.
  const queued = (cid: string, call: ProviderCall): Promise<RemotePin[]> =>
    matching(cid, listIfOffered(jobs(api, call, { cid })))

  async function removeAll(path: string, pins: RemotePin[], call: ProviderCall): Promise<void> {
    for (const id of new Set(pins.flatMap((pin) => pin.id ?? []))) {
      await (await api(call, 'DELETE', `${path}/${encodeText(id)}`, { accept: [404] })).bytes()
    }
  }

  async function status(cid: string, call: ProviderCall): Promise<RemotePin | undefined> {
    const file = bestPin(await stored(cid, call)) ?? bestPin(await pending(cid, call))
    if (file) return file
    const job = bestPin(await queued(cid, call))
    // It may have finished between the first look and the others.
    return job?.state === 'accepted' ? job : (bestPin(await stored(cid, call)) ?? job)
  }

  async function put(car: Car, call: PutCall): Promise<RemotePin> {
    const root = car.root.toString()
    const pinName = shortName(call.name) ?? root
    const keyvalues = JSON.stringify({ [rootTag]: root })
    const fields = { network: 'public', car: 'true', keyvalues, group_id: config.group }
    if (car.size > partSize) {
      const metadata = { filename: pinName, filetype: carType, ...fields }
      const response = await uploadResumably(car, call, { name, api: uploads, endpoint, partSize, metadata })
      return { cid: validCid(response.header('upload-cid')) ?? root, state: 'accepted', name: pinName }
    }
    const file = { filename: `${root}.car`, type: carType, chunks: car.read(), size: car.size }
    const body = multipart({ ...fields, name: pinName, file })
    const response = await uploads(call, 'POST', endpoint.pathname, { body })
    const { data } = await response.json<{ data?: PinataRecord }>()
    if (!data) throw response.unexpected('no record of the upload')
    return { cid: validCid(data.cid) ?? root, state: 'accepted', id: optionalText(data.id), name: pinName }
  }

  return {
    limits: { maxCarSize: 25e9, rate: { requests: 60, perMs: 60_000 } },
    gateway: {
      url: config.url ?? 'https://gateway.pinata.cloud',
      headers: config.gatewayToken ? { 'x-pinata-gateway-token': config.gatewayToken } : undefined,
    },
    put,
    status,
    check: async (call) => void (await (await api(call, 'GET', '/data/testAuthentication')).json()),

    // Both go from the unfinished to the finished, so that a pin which moves on meanwhile is not missed.
    async *list(call) {
      yield* listIfOffered(jobs(api, call))
      yield* files(api, call)
    },
    async remove(cid, call) {
      await removeAll(queuePath, await queued(cid, call), call)
      await removeAll(filesPath, [...(await pending(cid, call)), ...(await stored(cid, call))], call)
    },

    async pinByCid(cid, call) {
      // A failed request would make the new one a duplicate.
      const failed = (await queued(cid, call)).filter((job) => job.state === 'failed')
      await removeAll(queuePath, failed, call)
      const json = {
        cid,
        name: shortName(call.name),
        group_id: config.group,
        host_nodes: call.origins.filter((origin) => config.url || isPublic(origin)).slice(0, maxHostNodes),
      }
      const response = await api(call, 'POST', queuePath, { json })
      const job = readJob((await response.json<{ data?: PinataRecord }>()).data ?? {})
      if (!job) throw response.unexpected('no record of the request')
      return job
    },
  }
}

/** Pinata fails the whole request over a host node that it cannot reach. */
function isPublic(multiaddr: string): boolean {
  const [, address] = /^\/ip[46]\/([^/]+)/.exec(multiaddr) ?? []
  return !address || createAddressGuard()(address)
}
