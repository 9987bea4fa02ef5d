// Whether a root is in each host's chain, and whether the indexers have read that far.
import { sql } from 'kysely'
import type { Announcement, RootStatus } from '../../pins/types.ts'
import { rootKey } from '../../util/cid.ts'
import { toCarpinError } from '../../util/errors.ts'
import { publicProviders } from './announcer.ts'
import { type ChainFiles, readChain } from './chain.ts'
import { askIndexer, indexersFor, labelOf } from './indexers.ts'
import { findRecord, serverHost } from './records.ts'
import { isAnnounceable, serverChainFiles } from './server-host.ts'
import type { AnnounceContext } from './settings.ts'
import { openStaticHost } from './static-host.ts'
import { contextOfRoot, multiaddrOf } from './wire.ts'

interface Host {
  record: string
  url: string
  provider?: string
  files: ChainFiles
  /** Whether the root belongs in its chain. */
  offers(status: RootStatus): Promise<boolean> | boolean
}

async function hostsOf(context: AnnounceContext, signal: AbortSignal): Promise<Host[]> {
  const { db } = context.ledger
  const hosts = [...publicProviders(context.providers)].map(
    ([url, provider]): Host => ({
      record: url,
      url,
      provider,
      files: openStaticHost(context, provider, [], signal).files,
      offers: ({ providers }) => providers.some((said) => said.provider === provider && said.state === 'pinned'),
    }),
  )
  const server = await findRecord(db, serverHost)
  if (!server) return hosts
  const offers: Host['offers'] = async ({ cid }) => {
    const found = db.selectFrom('roots').select(sql`1`.as('one')).where('root', '=', rootKey(cid)).where(isAnnounceable)
    return (await found.executeTakeFirst()) !== undefined
  }
  return [...hosts, { record: serverHost, url: server.url, files: serverChainFiles(context, signal), offers }]
}

/** Takes statuses for which the providers have been asked. It changes nothing, and needs no key. */
export async function addAnnouncements(
  context: AnnounceContext,
  statuses: RootStatus[],
  signal: AbortSignal,
): Promise<void> {
  const reasonOf = (error: unknown): string => {
    signal.throwIfAborted()
    return toCarpinError(error).message
  }
  const ask = (indexer: string, ad: string): Promise<Announcement['indexers'][number]> =>
    askIndexer(indexer, ad, signal).then(
      (state) => ({ indexer: labelOf(indexer), state }),
      (error: unknown) => ({ indexer: labelOf(indexer), state: 'unreachable', error: reasonOf(error) }),
    )

  for (const { record, url, provider, files, offers } of await hostsOf(context, signal)) {
    const chain = await readChain(files).catch(reasonOf)
    const error = typeof chain === 'string' ? chain : (await findRecord(context.ledger.db, record))?.error
    // Until the chain has moved to a new URL, indexers name the old one.
    const isHere = typeof chain !== 'string' && URL.canParse(url) && chain.address === multiaddrOf(new URL(url))
    for (const status of statuses) {
      const ad = isHere ? chain.contexts.get(contextOfRoot(rootKey(status.cid))) : undefined
      if (!ad && !(await offers(status))) continue
      const indexers = ad ? await indexersFor(context.options, new URL(url)) : []
      status.announcements ??= []
      status.announcements.push({
        url,
        provider,
        advertisement: ad || undefined,
        indexers: ad ? await Promise.all(indexers.map((indexer) => ask(indexer, ad))) : [],
        error: error ?? undefined,
      })
    }
  }
}
