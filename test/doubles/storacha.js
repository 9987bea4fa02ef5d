// Not a double but Storacha's real upload service, behind a server that injects faults.
import { buffer } from 'node:stream/consumers'
import { CID } from 'multiformats/cid'
import { writeTree } from '../support/files.js'
import { startUploadService } from '../support/storacha.js'
import { refuseInText } from './kubo.js'
import { startServer } from './server.js'

export async function startStoracha() {
  const blobs = []
  let isIndexed = false
  const server = await startServer({
    isUpload: ({ method }) => method === 'POST',
    refuse: refuseInText,
    async handle({ method, path, headers, body }) {
      if (method === 'GET') {
        const text = service.receipt(path.replace('/receipt/', ''))
        return text && { text }
      }
      const message = await buffer(body)
      isIndexed = message.includes('space/index/add')
      const reply = await service.invoke({ headers, body: message })
      return { ...reply, text: reply.body }
    },
  })
  const onRequest = ({ method, url }) => method === 'PUT' && blobs.push(url) && server.requests.push({ method, url })
  const service = await startUploadService({ onRequest })
  const space = await service.makeSpace()
  const { inject, stop } = server

  /** The configuration of a new agent with these abilities. */
  async function configFor(abilities, options) {
    const { agentKey, archive } = await space.grant(abilities, options)
    const delegationFile = `${writeTree({ 'proof.car': archive })}/proof.car`
    return { type: 'storacha', url: server.url, serviceDid: service.did, agentKey, delegationFile, filecoin: false }
  }

  return Object.assign(server, {
    service,
    space,
    /** The path of each blob that a storage node was sent. */
    blobs,
    configFor,
    config: await configFor(),
    // An upload is stored by its last request, which follows that for its index.
    inject: (kind, options) => inject(kind, kind.endsWith('-answer') ? { on: () => isIndexed, ...options } : options),
    roots: async () => service.context.uploadTable.items.map(({ root }) => root.toString()),
    seed(pins) {
      for (const { cid, created = new Date() } of pins) {
        const upload = { space: space.did, root: CID.parse(cid), shards: [], insertedAt: created.toISOString() }
        service.context.uploadTable.items.push(upload)
      }
    },
    stop: () => Promise.all([stop(), service.stop()]),
  })
}
