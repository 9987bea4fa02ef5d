import { multipart } from '../../net/multipart.ts'
import { rootKey, tryParseCid } from '../../util/cid.ts'
import { hasCode } from '../../util/errors.ts'
import type { Provider, ProviderCall, RemotePin } from '../provider.ts'
import { bearer, createApi, ifOffered, optionalText, shortName } from './api.ts'
import type { LighthouseConfig } from './config.ts'
import { SharedListing } from './shared-listing.ts'

type Fields = Record<string, unknown>

interface ListedFile {
  pin: RemotePin & { id: string }
  /** The `lastKey` of the page that starts with this file. */
  after: string
}

const firstPage = 'null'

/** A file's name is the only place for a tag. */
const fileNamePattern = /^(.*?)(?:(?:\.carpin-([0-9a-f]+))?\.car)?$/s

const keyOf = (cid: string): string => (tryParseCid(cid) ? rootKey(cid) : cid)

export function createLighthouse(name: string, config: LighthouseConfig): Provider {
  const authorization = bearer(config.token)
  const api = createApi({ name, config, authorization, base: config.url ?? 'https://api.lighthouse.storage' })
  const uploads = createApi({ name, config, authorization, base: config.url ?? 'https://upload.lighthouse.storage' })

  async function readPage(lastKey: string, call: ProviderCall): Promise<ListedFile[]> {
    const response = await api(call, 'GET', '/api/user/files_uploaded', { query: { lastKey } })
    const { fileList } = await response.json<{ fileList?: (Fields | null)[] }>()
    if (!Array.isArray(fileList)) throw response.unexpected('no list of files')
    const pins = fileList.map((file) => {
      const [id, cid] = [optionalText(file?.id), optionalText(file?.cid)]
      if (!file || !id || !cid) throw response.unexpected('a file without an id or a CID')
      const [, fileName, tag] = fileNamePattern.exec(optionalText(file.fileName) ?? cid) ?? []
      return {
        id,
        cid,
        state: 'pinned' as const,
        name: fileName === cid ? undefined : fileName,
        tag,
        size: Number(file.fileSizeInBytes) || undefined,
        created: typeof file.createdAt === 'number' ? new Date(file.createdAt) : undefined,
      }
    })
    // Its documentation leaves open whether a page repeats the file that `lastKey` names.
    const later = pins[0]?.id === lastKey ? pins.slice(1) : pins
    if (later.some(({ id }) => id === lastKey)) throw response.unexpected('the same page of files again')
    return later.map((pin, index) => ({ pin, after: later[index - 1]?.id ?? lastKey }))
  }

  /** Only an empty page is the end: `totalFiles` may count the account or the page. */
  async function* files(read: (lastKey: string) => Promise<ListedFile[]>): AsyncGenerator<ListedFile> {
    for (let lastKey: string | undefined = firstPage; lastKey; ) {
      const page: ListedFile[] = await read(lastKey)
      yield* page
      lastKey = page.at(-1)?.pin.id
    }
  }

  // Its lookup by CID, `file_info`, answers for every account at once, so only the list shows what this one holds.
  const listing = new SharedListing(async (call) => {
    const byRoot = new Map<string, ListedFile[]>()
    for await (const file of files((lastKey) => readPage(lastKey, call))) {
      const root = keyOf(file.pin.cid)
      byRoot.set(root, [...(byRoot.get(root) ?? []), file])
    }
    return byRoot
  })

  /** One page shows that a file is still where it was last seen. */
  async function findAgain(root: string, call: ProviderCall): Promise<ListedFile | undefined> {
    const known = listing.latest?.get(root)?.[0]
    if (!known) return undefined
    const page = await readPage(known.after, call).catch((error: unknown) => {
      // The file before it may be gone, and how the service answers then is not documented.
      if (hasCode(error, 'remote_error', 'not_found')) return []
      throw error
    })
    return page.find(({ pin }) => pin.id === known.pin.id)
  }

  async function pinsOf(cid: string, call: ProviderCall): Promise<ListedFile['pin'][]> {
    return ((await listing.fresh(call)).get(keyOf(cid)) ?? []).map(({ pin }) => pin)
  }

  async function removePin(id: string, call: ProviderCall): Promise<void> {
    const response = await api(call, 'DELETE', '/api/user/delete_file', { query: { id }, accept: [404] })
    response.discard()
  }

  // No `pinByCid`: it takes such requests, but nothing tells when it has fetched the content.
  return {
    limits: { maxCarSize: 24e9 },
    gateway: { url: config.url ?? 'https://gateway.lighthouse.storage' },

    async put(car, call) {
      listing.noteSent(rootKey(car.root))
      const stem = shortName(call.name)?.replace(/["/\\\p{Cc}]/gu, '_') ?? car.root
      const filename = call.tag ? `${stem}.carpin-${call.tag}.car` : `${stem}.car`
      const body = multipart({ file: { filename, chunks: car.read(), size: car.size } })
      const response = await uploads(call, 'POST', '/api/v0/dag/import', { body })
      const reply = await response.json<Fields & { data?: Fields }>()
      const cid = optionalText((reply.data ?? reply).Hash)
      if (!cid) throw response.unexpected('no root')
      return { cid, state: 'pinned' }
    },
    async status(cid, call) {
      const root = keyOf(cid)
      if (listing.wasJustAbsent(root, call)) return undefined
      return ((await findAgain(root, call)) ?? (await listing.fresh(call)).get(root)?.[0])?.pin
    },
    async *list(call) {
      for await (const { pin } of files((lastKey) => call.retry(() => readPage(lastKey, call)))) yield pin
    },
    async remove(cid, call) {
      for (const { id } of await pinsOf(cid, call)) await removePin(id, call)
    },
    pinsOf,
    removePin,
    check: async (call) => void (await readPage(firstPage, call)),
    async place(call) {
      const response = await ifOffered(api(call, 'GET', '/api/auth/verify_api_key'))
      const account = optionalText((await response?.json<Fields>())?.publicKey)
      return account && `lighthouse:${account.toLowerCase()}`
    },
  }
}
