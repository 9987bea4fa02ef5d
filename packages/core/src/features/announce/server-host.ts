// The server as a host. Its chain is in the store, which a fleet shares and which a restored ledger does not roll back.
import { writeFile } from 'node:fs/promises'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import { sql } from 'kysely'
import type { Database } from '../../ledger/ledger.ts'
import { type Condition, hasPin, pinsInBrief } from '../../pins/queries.ts'
import { chainFileName } from '../../store/backend.ts'
import { withSignals } from '../../util/abort.ts'
import { parseCid, tryParseCid } from '../../util/cid.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { publicProviders } from './announcer.ts'
import type { ChainFiles, Holdings } from './chain.ts'
import { findRecord, isDue, markChanged, serverHost, updateRecord } from './records.ts'
import { checkedKey, checkedUrl, runAnnouncement } from './run.ts'
import type { AnnounceContext } from './settings.ts'
import { gatewayProtocol, multiaddrOf } from './wire.ts'

export interface ServerHost {
  /** Keeps the chain up to date until the signal aborts. It never throws. */
  work(signal: AbortSignal): Promise<void>
  /** Takes `head`, or the CID of an advertisement or a chunk. */
  read(name: string): Promise<Uint8Array | undefined>
  /** As `/routing/v1` gives them: this server's record if it announces the block, and else none. */
  providersOf(cid: string): Promise<object[]>
}

const pageSize = 2000

/** A run reads every root, so the more there are, the more changes it waits for. */
const restMsFor = (roots: number): number => Math.min(60_000, Math.max(500, roots / 5))

/** The operator's pins, and those of a token that opts in. A ciphertext's CID is for those who were given it. */
const isPublic: Condition = sql`(pins.owner like 'set:%' or replace(pins.owner, 'replaced:', '') in
    (select 'user' union all select 'token:' || id from tokens where announce = 1))
  and pins.cid not in (select cid from encryptions)`

/** A rebuild cannot tell whose pin a root was, or whether it is encrypted. */
const isRecovered: Condition = sql`pins.meta like '%"recovered":"true"%'`

/** The gateway serves from the store, so an evicted root is not offered. */
const isServed: Condition = sql`roots.stored = 1 and roots.loss is null`

export const isAnnounceable: Condition = sql`${isServed} and ${hasPin(sql`${isPublic} and not ${isRecovered}`)}`
const mayStay: Condition = sql`${isServed} and ${hasPin(isPublic)}`

/** Differs whenever the pins or the stored roots do, whichever process changed them, and so costs a pin nothing. */
async function inBrief(db: Database): Promise<{ roots: number; summary: string }> {
  const { rows } = await sql<{ roots: unknown; tags: unknown; pins: unknown }>`
    select count(*) as roots, cast(sum(tag % 2147483647) as text) as tags, ${pinsInBrief} as pins
    from roots where ${isServed}`.execute(db)
  return { roots: Number(rows[0]?.roots), summary: `${rows[0]?.tags} ${rows[0]?.pins}` }
}

export function serverChainFiles({ store }: AnnounceContext, signal?: AbortSignal): ChainFiles {
  const { backend, parts } = store
  const write: ChainFiles['write'] = (name, bytes) =>
    parts.scratch.withPath((path) => writeFile(path, bytes).then(() => backend.put(chainFileName(name), path, signal)))
  return {
    label: `${backend.label}/${chainFileName('*')}`,
    async read(name) {
      const file = await backend.open(chainFileName(name))
      return file?.read(0, file.size).finally(() => file.close())
    },
    write,
    remove: (name) => backend.remove(chainFileName(name), signal),
    // The ledger's lock keeps out its own processes, and the store's owner those of another ledger.
    async swapHead(_old, bytes) {
      await parts.ownership.assertMayRemove()
      signal?.throwIfAborted()
      await write('head', bytes)
      return true
    },
  }
}

function holdingsOf({ ledger, store }: AnnounceContext): Holdings {
  return {
    async roots() {
      const found = { held: [] as string[], kept: [] as string[] }
      const mayAdd = sql<number>`case when ${isAnnounceable} then 1 else 0 end`.as('may_add')
      const query = ledger.db
        .selectFrom('roots')
        .select(['root', mayAdd])
        .where(mayStay)
        .orderBy('root')
        .limit(pageSize)
      for (let after: string | undefined = ''; after !== undefined; ) {
        const rows: { root: string; may_add: number }[] = await query.where('root', '>', after).execute()
        for (const { root, may_add } of rows) (may_add ? found.held : found.kept).push(root)
        after = rows[pageSize - 1]?.root
        // SQLite answers without a turn of the event loop, which requests are waiting for.
        await nextTurn()
      }
      return found
    },
    async *multihashes(root) {
      const list = await store.blockList(root)
      if (!list && (await store.describe(root))) {
        throw new CarpinError('invalid_car', 'its CAR is damaged', { hint: 'Run "carpin audit --repair".' })
      }
      try {
        for await (const { cid } of list?.all() ?? []) yield cid.multihash.bytes
      } finally {
        await list?.close()
      }
    },
  }
}

/** Throws for a URL or a key that can never work. */
export function openServerHost(
  context: AnnounceContext,
  { publicUrl, key }: { publicUrl: string; key: string | undefined },
): ServerHost {
  const { ledger, store, notify, closing } = context
  const { db } = ledger
  const identity = { name: 'the server', section: 'server', key }
  const { origin } = checkedUrl(publicUrl, identity.section)
  checkedKey(identity)

  /** Gives the number of roots. */
  async function look(signal: AbortSignal): Promise<number> {
    const row = await findRecord(db, serverHost)
    const { roots, summary } = await inBrief(db)
    const seen = `${row?.changes} ${summary}`
    const run = async (locked: AbortSignal): Promise<void> => {
      const current = await findRecord(db, serverHost)
      if (!current || !isDue(current, seen)) return
      const others = [...publicProviders(context.providers).keys()]
      const files = serverChainFiles(context, locked)
      const host = { ...identity, files, holdings: holdingsOf(context), isShared: false, others }
      await runAnnouncement(context, host, current, { seen, signal: locked })
      // The run may have met a change that is undone before the next look.
      if ((await inBrief(db)).summary !== summary) await updateRecord(db, serverHost, { seen: '' })
    }
    if (row && isDue(row, seen)) await ledger.locks.ifFree(`announce:${serverHost}`, run, { signal })
    return roots
  }

  async function work(signal: AbortSignal): Promise<void> {
    let isStarted = false
    let told = ''
    while (!signal.aborted) {
      let roots = 0
      try {
        // In a fleet the server that started last gives the URL, so that two never take turns to change it.
        if (!isStarted) await markChanged(db, serverHost, origin)
        isStarted = true
        roots = await look(signal)
        told = ''
      } catch (error) {
        const message = `Announcing failed, and will be tried again: ${toCarpinError(error).message}`
        if (!signal.aborted && message !== told) notify({ level: 'error', message })
        told = message
      }
      await sleep(restMsFor(roots), undefined, { signal }).catch(() => {})
    }
  }

  const files = serverChainFiles(context)
  return {
    work: (signal) => withSignals([signal, closing], work).catch(() => {}),
    async read(name) {
      const cid = tryParseCid(name)
      return name === 'head' || cid?.multihash.size === 32 ? files.read(String(cid ?? name)) : undefined
    },
    async providersOf(cid) {
      const [row, roots] = [await findRecord(db, serverHost), await store.rootsHolding(parseCid(cid))]
      if (!row?.peer || roots.length === 0) return []
      const found = db.selectFrom('roots').select('root').where('root', 'in', roots).where(isAnnounceable).limit(1)
      if (!(await found.executeTakeFirst())) return []
      return [{ Schema: 'peer', ID: row.peer, Addrs: [multiaddrOf(new URL(row.url))], Protocols: [gatewayProtocol] }]
    },
  }
}
