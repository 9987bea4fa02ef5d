import { Readable } from 'node:stream'
import type { UploadListItem } from '@storacha/client/types'
import { parseCid } from '../../util/cid.ts'
import { CarpinError, hasCode, unless } from '../../util/errors.ts'
import { optionalDate } from '../../util/text.ts'
import { parseSize } from '../../util/units.ts'
import type { Provider, ProviderCall, RemotePin } from '../provider.ts'
import type { StorachaConfig } from './config.ts'
import { loadLibrary, readCredentials, requireAbility } from './storacha-credentials.ts'
import { type Account, type Session, withSession } from './storacha-session.ts'

/** The client holds a few shards in memory at once. */
const defaultShardSize = 16 * 2 ** 20
const pageSize = 1000

type Link = UploadListItem['root']

interface Upload {
  root: Link
  insertedAt?: string
  /** Newer services list them through a call of their own. */
  shards?: Link[]
}

const pinOf = ({ root, insertedAt }: Upload): RemotePin => ({
  cid: root.toString(),
  state: 'pinned',
  created: optionalDate(insertedAt),
})

export function createStoracha(name: string, config: StorachaConfig): Provider {
  let account: Account | undefined
  let uploading = 0

  async function openAccount(): Promise<Account> {
    if (account) return account
    const library = await loadLibrary(name)
    account = { name, config, library, credentials: await readCredentials(name, config, library) }
    return account
  }

  async function invoke<T>(ability: string, call: ProviderCall, work: (session: Session) => Promise<T>): Promise<T> {
    const opened = await openAccount()
    requireAbility(name, opened.credentials, ability)
    return withSession(opened, call, work)
  }

  async function* pages<T>(
    ability: string,
    call: ProviderCall,
    read: (session: Session, page: { cursor?: string; size: number }) => Promise<{ results: T[]; cursor?: string }>,
  ): AsyncGenerator<T> {
    const cursors = new Set<string>()
    for (let cursor: string | undefined; ; ) {
      const page = await call.retry(() => invoke(ability, call, (session) => read(session, { cursor, size: pageSize })))
      yield* page.results
      cursor = page.cursor
      if (!cursor) return
      if (cursors.has(cursor)) throw new CarpinError('remote_error', `The listing of ${name} goes round in a circle`)
      cursors.add(cursor)
    }
  }

  const uploads = (call: ProviderCall): AsyncGenerator<Upload> =>
    pages('upload/list', call, ({ client, options }, page) => client.capability.upload.list({ ...options, ...page }))
  const shardsOf = ({ root, shards }: Upload, call: ProviderCall): Iterable<Link> | AsyncIterable<Link> =>
    shards ??
    pages('upload/shard/list', call, ({ client, options }, page) =>
      client.capability.upload.shard.list(parseCid(String(root)), { ...options, ...page }),
    )
  const uploadOf = (cid: string, call: ProviderCall): Promise<Upload | undefined> =>
    unless(
      'not_found',
      invoke('upload/get', call, ({ client, options }) => client.capability.upload.get(parseCid(cid), options)),
    )

  /** Two roots with a long run of blocks in common can share a shard. A lone shard names its root, and so cannot. */
  async function shardsUsedOnlyBy(cid: string, call: ProviderCall): Promise<string[]> {
    const upload = await uploadOf(cid, call)
    if (!upload) return []
    const own = new Set<string>()
    for await (const shard of shardsOf(upload, call)) own.add(shard.toString())
    if (own.size <= 1) return [...own]
    // An upload under way is in no listing yet.
    if (uploading > 0) return []
    for await (const other of uploads(call)) {
      if (other.root.toString() === upload.root.toString()) continue
      for await (const shard of shardsOf(other, call)) own.delete(shard.toString())
    }
    return uploading > 0 ? [] : [...own]
  }

  return {
    limits: { servesIpfs: true, idempotent: true, concurrency: 2, maxBlockSize: 2 * 2 ** 20 },

    async place() {
      const [granted] = (await openAccount()).credentials.delegation.capabilities
      return granted?.with.startsWith('did:key:') ? `storacha:${granted.with}` : undefined
    },

    async check(call) {
      try {
        await invoke('upload/list', call, ({ client, options }) =>
          client.capability.upload.list({ ...options, size: 1 }),
        )
      } catch (error) {
        if (!hasCode(error, 'unsupported')) throw error
        // A delegation for uploads alone cannot be tried without changing something.
        requireAbility(name, (await openAccount()).credentials, 'upload/add')
      }
    },

    /** The service asks only for the shards that it lacks, so a second try resumes. */
    async put(car, call) {
      const source = { stream: () => Readable.toWeb(Readable.from(car.read(), { objectMode: false })) }
      let [stored, saved] = [0, Promise.resolve()]
      const onShardStored = (): void => {
        const checkpoint = String(++stored)
        if (stored <= Number(call.checkpoint ?? 0)) return
        // It only shows that a try got further.
        saved = saved.then(() => call.saveCheckpoint(checkpoint)).catch(() => {})
      }
      const settings = {
        shardSize: parseSize(config.partSize ?? defaultShardSize),
        dedupe: false,
        onShardStored,
        // The client skips the Filecoin offer for null, which its types do not allow.
        ...(config.filecoin === false && { pieceHasher: null as never }),
      }
      uploading++
      try {
        const root = await invoke('upload/add', call, ({ client, options }) =>
          client.uploadCAR(source as Pick<Blob, 'stream'>, { ...options, ...settings }),
        )
        return { cid: root.toString(), state: 'pinned', size: car.size }
      } finally {
        uploading--
        await saved
      }
    },

    async status(cid, call) {
      const upload = await uploadOf(cid, call)
      return upload && pinOf(upload)
    },

    async *list(call) {
      for await (const upload of uploads(call)) yield pinOf(upload)
    },

    /** The upload goes before its shards, so that a crash leaves spare bytes and never a pin without content. */
    async remove(cid, call) {
      const shards = await unless('unsupported', shardsUsedOnlyBy(cid, call))
      const drop = ({ client, options }: Session): Promise<unknown> =>
        client.capability.upload.remove(parseCid(cid), options)
      await unless('not_found', invoke('upload/remove', call, drop))
      for (const { multihash } of (shards ?? []).map(parseCid)) {
        const free = ({ client, options }: Session): Promise<unknown> =>
          client.capability.blob.remove(multihash, options)
        const freeing = call.retry(() => invoke('space/blob/remove', call, free))
        await unless('unsupported', freeing)
      }
    },
  }
}
