// One run of announcing for one host: find its key, update its chain, tell the indexers, and record how that went.
import type { AnnouncementRow } from '../../ledger/tables/announce.ts'
import { nextTry } from '../../net/retry.ts'
import { policyFrom, roundPolicy } from '../../providers/policy.ts'
import { CarpinError, toCarpinError } from '../../util/errors.ts'
import { readSecret, secretPath } from '../../util/secret-files.ts'
import { configuredKey, type KeyUse, makeNeededKey, parseKey } from '../keys.ts'
import { type ChainFiles, type Holdings, updateChain } from './chain.ts'
import { indexersFor, labelOf, tellIndexers } from './indexers.ts'
import { failureNotice, indexersDigest, updateRecord } from './records.ts'
import type { AnnounceContext } from './settings.ts'
import { multiaddrOf, peerIdOf, type Signer, signerOf } from './wire.ts'

/** A `static` provider or the server. */
export interface AnnouncedHost {
  /** For messages. */
  name: string
  /** Where the configuration has its `publicUrl` and `key`. */
  section: string
  key: string | undefined
  files: ChainFiles
  holdings: Holdings
  isShared: boolean
  /** The records of the other hosts that are announced now. */
  others: string[]
}

/** Why a run happens. Background work gives none of these. */
export interface Occasion {
  /** Someone waits for it, and is told how it went. */
  isWatched?: boolean
  /** Their call dealt with this host, and so has failed if the run does. */
  isOwed?: boolean
  /** Tells the indexers even of a head that they were told of, since they may not have been able to read it then. */
  repeats?: boolean | undefined
  /** The call goes on, and its last run will say how things stand. So this one is silent, and leaves that one due. */
  isEarly?: boolean | undefined
}

/** An indexer hides a provider that it has not heard from for 7 days. */
const repeatMs = 12 * 3_600_000

const keyFileOf = (peer: string): string => `announce-${peer}.pem`

const keyUseOf = ({ name, section }: Pick<AnnouncedHost, 'name' | 'section'>): KeyUse => ({
  signs: `the announcements of ${name}`,
  setting: `${section}.key`,
  fileName: (publicKey) => keyFileOf(peerIdOf(publicKey)),
})

export function checkedKey(host: Pick<AnnouncedHost, 'name' | 'section' | 'key'>): Signer | undefined {
  return host.key === undefined ? undefined : signerOf(configuredKey(host.key, keyUseOf(host)))
}

export function checkedUrl(publicUrl: string, section: string): URL {
  const url = URL.canParse(publicUrl) ? new URL(publicUrl) : undefined
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url
  throw new CarpinError('invalid_config', `${section}.publicUrl is not an origin, such as https://ipfs.example.org`, {
    hint: 'IPFS clients ask for /ipfs/CID at the top of a host, so the URL can have no path, query or password.',
  })
}

async function findSigner(
  context: AnnounceContext,
  host: AnnouncedHost,
  row: AnnouncementRow,
  signedBy: string | undefined,
): Promise<Signer> {
  const { home, ledger } = context
  // A key that was made for a chain which a kill cut short may have been exported already.
  const known = signedBy ?? row.peer
  const kept = known && host.key === undefined ? parseKey((await readSecret(home, keyFileOf(known))) ?? '') : undefined
  const found = checkedKey(host) ?? (kept && signerOf(kept))
  if (signedBy && found?.peer !== signedBy) {
    const why =
      host.key === undefined ? 'which this home does not have' : `and ${host.section}.key is that of ${found?.peer}`
    const message = `The IPNI chain in ${host.files.label} is signed by the key of ${signedBy}, ${why}`
    throw new CarpinError('invalid_config', message, {
      hint: `Give that key as ${host.section}.key: the home that made it has it as ${secretPath('', keyFileOf(signedBy))}. If it is lost, remove the chain's files to begin a new one.`,
    })
  }
  const signer = found ?? signerOf(await makeNeededKey(context, keyUseOf(host)))
  if (signer.peer === row.peer) return signer
  const sharers = await ledger.db.selectFrom('announcements').selectAll().where('peer', '=', signer.peer).execute()
  const other = sharers.find((sharer) => host.others.includes(sharer.host))
  if (other && !signedBy) {
    throw new CarpinError('invalid_config', `${host.section}.key already signs the announcements of ${other.url}`, {
      hint: 'Give each host a key of its own: an indexer keeps one address for each key.',
    })
  }
  await updateRecord(ledger.db, row.host, { peer: signer.peer })
  row.peer = signer.peer
  return signer
}

/** Gives what to record, and perhaps something to say. */
async function announce(
  context: AnnounceContext,
  host: AnnouncedHost,
  row: AnnouncementRow,
  repeats: boolean,
  signal: AbortSignal,
): Promise<{ told: string; due_at: number; message?: string }> {
  const { options, ledger } = context
  const url = checkedUrl(row.url, host.section)
  const signerFor = (peer: string | undefined): Promise<Signer> => findSigner(context, host, row, peer)
  const { head, problem } = await updateChain({ ...host, address: multiaddrOf(url), signerFor, signal })
  if (head && head.peer !== row.peer) await updateRecord(ledger.db, row.host, { peer: head.peer })
  const told = `${indexersDigest(options)} ${head?.cid ?? ''}`
  const isNews = repeats || told !== row.told
  const isDue = isNews || row.error !== null || row.due_at <= Date.now()
  const indexers = head && isDue ? await indexersFor(options, url) : []
  if (head) await tellIndexers(indexers, head, url, signal)
  if (problem) throw problem
  const outcome = { told, due_at: isDue ? Date.now() + repeatMs : row.due_at }
  if (!head || !(isNews || row.error !== null)) return outcome
  if (indexers.length > 0) {
    return { ...outcome, message: `Announced what ${host.name} holds to ${indexers.map(labelOf).join(', ')}` }
  }
  return options.indexers ? outcome : { ...outcome, message: `No indexer is told of ${url.origin}, which is private` }
}

/**
 * The caller holds the host's lock, and took `seen` before it. A failure is recorded and told, and not thrown: the
 * content is safe, and the next run tries again.
 */
export async function runAnnouncement(
  context: AnnounceContext,
  host: AnnouncedHost,
  row: AnnouncementRow,
  { seen, signal, isWatched, isOwed, isEarly, repeats = false }: { seen: string; signal: AbortSignal } & Occasion,
): Promise<void> {
  const { ledger, options } = context
  const notify = isEarly ? () => {} : context.notify
  const record = (outcome: Partial<AnnouncementRow>): Promise<void> =>
    updateRecord(ledger.db, row.host, isEarly ? outcome : { seen, ...outcome })
  const isFirst = row.peer === null
  try {
    const { message, ...outcome } = await announce(context, host, row, repeats, signal)
    await record({ ...outcome, error: null, failures: 0 })
    if (message && (isWatched || isFirst || row.error !== null)) notify({ level: 'info', message })
  } catch (thrown) {
    signal.throwIfAborted()
    const { message: error, hint, retryAfterMs } = toCarpinError(thrown)
    const failures = row.failures + 1
    const schedule = { ...roundPolicy(policyFrom(options)), maxRetryAfterMs: repeatMs }
    await record({ error, failures, due_at: nextTry(schedule, failures, { retryable: true, retryAfterMs }) ?? 0 })
    if (!isWatched && error === row.error) return
    const next = hint ?? 'Run the command again, or leave it to background work.'
    const message = `Cannot announce what ${host.name} holds, so the network may not find it: ${error}. ${next}`
    notify(failureNotice(message, isOwed))
  }
}
