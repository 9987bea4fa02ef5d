// A delegated router that takes IPNS records, and keeps the best of each name as the network does.
import { buffer } from 'node:stream/consumers'
import { multihashToIPNSRoutingKey, unmarshalIPNSRecord } from 'ipns'
import { ipnsSelector } from 'ipns/selector'
import { ipnsValidator } from 'ipns/validator'
import { CID } from 'multiformats/cid'
import { Refusal, startServer } from '../doubles/server.js'

const type = 'application/vnd.ipfs.ipns-record'

/** `records` maps a name to its bytes, and `recordOf(address)` reads one. `inject` is that of every double. */
export async function startIpnsRouter() {
  const records = new Map()
  async function handle({ method, path, headers, body, fault }) {
    const [, name] = /^\/routing\/v1\/ipns\/(\w+)$/.exec(path) ?? []
    if (!name) return undefined
    if (method === 'GET') {
      if (!headers.accept?.includes(type)) throw new Refusal(406, 'ask for a record')
      return records.has(name) ? { headers: { 'content-type': type }, text: records.get(name) } : { text: 'not found' }
    }
    if (headers['content-type'] !== type) throw new Refusal(406, 'send a record')
    const [key, record] = [multihashToIPNSRoutingKey(CID.parse(name).multihash), await buffer(body)]
    await ipnsValidator(key, record).catch(({ message }) => Promise.reject(new Refusal(400, message)))
    const rivals = records.has(name) ? [record, records.get(name)] : [record]
    if (fault !== 'lose') records.set(name, rivals[ipnsSelector(key, rivals)])
    return {}
  }
  const server = await startServer({
    handle,
    refuse: ({ status, message }) => ({ status, text: message }),
    isUpload: ({ method }) => method === 'PUT',
  })
  function recordOf(address) {
    const record = records.get(address.replace('ipns://', ''))
    return record && unmarshalIPNSRecord(record)
  }
  return Object.assign(server, { records, recordOf })
}
