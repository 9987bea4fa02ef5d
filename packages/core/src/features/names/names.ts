import { formatAddress, tryParseAddress } from '../../format/address.ts'
import { withSignals } from '../../util/abort.ts'
import { CarpinError } from '../../util/errors.ts'
import { formatDuration, parseDuration } from '../../util/units.ts'
import type { Context } from '../context.ts'
import { quoted } from '../lists/entries.ts'
import { type Answer, type Name, parseName } from './name.ts'
import type { NamesSettings } from './settings.ts'
import type { ResolvedName, ResolveNameOptions } from './types.ts'

const maxHops = 32
const maxCached = 1000

interface Options extends ResolveNameOptions {
  /** The server sets it for a name that one of its callers chose. */
  isForCaller?: boolean | undefined
}

/** Resolves IPNS, DNSLink and ENS names, and remembers each answer for its time to live. Each kind loads on first use. */
export class Names {
  readonly #context: Context<NamesSettings>
  readonly #cache = new Map<string, Answer & { until: number }>()

  constructor(context: Context<NamesSettings>) {
    this.#context = context
  }

  async resolve(text: string, options: Options = {}): Promise<ResolvedName> {
    const answers: Answer[] = []
    const visited = new Set<string>()
    let name = parseName(text)
    let rest = name.path
    while (!visited.has(name.id) && visited.size < maxHops) {
      visited.add(name.id)
      const answer = await this.#step(name, options)
      answers.push(answer)
      const address = answer.value.startsWith('/ipfs/') ? tryParseAddress(answer.value) : undefined
      if (address) {
        const path = `/ipfs/${formatAddress({ root: address.root, path: [...address.path, ...rest] })}`
        return { path, ttlMs: Math.min(...answers.map(({ ttlMs }) => ttlMs)), record: answers[0]?.record }
      }
      name = nextName(name, answer.value)
      rest = [...name.path, ...rest]
    }
    throw new CarpinError('limit_exceeded', `${quoted(text)} leads to a loop, or through more than ${maxHops} names`)
  }

  async ensText(name: string, key: string, signal: AbortSignal | undefined): Promise<string> {
    const { readEnsText } = await this.#loadEns()
    return this.#timed(name, signal, (limited) => readEnsText(this.#context.options.names, name, key, limited))
  }

  async #step(name: Name, options: Options): Promise<Answer> {
    const { fresh, offline } = options
    const key = `${name.kind} ${name.id}`
    const cached = this.#cache.get(key)
    const now = Date.now()
    if (cached && !fresh && cached.until > now) return { ...cached, ttlMs: cached.until - now }
    if (offline) {
      const recalled = name.kind === 'key' && (await (await import('./ipns.ts')).recallIpns(this.#context, name.id))
      if (recalled) return recalled
      throw new CarpinError('not_found', `No current record of ${name.id} is stored here`)
    }
    const answer = await this.#lookUp(name, options)
    this.#cache.delete(key)
    this.#cache.set(key, { ...answer, until: Date.now() + answer.ttlMs })
    const [oldest] = this.#cache.keys()
    if (oldest && this.#cache.size > maxCached) this.#cache.delete(oldest)
    return answer
  }

  async #lookUp({ kind, id }: Name, { signal, isForCaller }: Options): Promise<Answer> {
    const { names } = this.#context.options
    if (kind === 'dns') {
      const { resolveDnslink } = await import('./dnslink.ts')
      return this.#timed(id, signal, (limited) => resolveDnslink(id, names?.dnsServers, limited))
    }
    if (kind === 'ens') {
      const { resolveEns } = await this.#loadEns()
      return this.#timed(id, signal, (limited) => resolveEns(names, id, limited))
    }
    const { resolveIpns } = await import('./ipns.ts')
    return this.#timed(id, signal, (limited) => resolveIpns(this.#context, id, limited, isForCaller))
  }

  /** Loading the library is slow, and must not count as the node's delay. */
  async #loadEns(): Promise<typeof import('./ens.ts')> {
    const ens = await import('./ens.ts')
    if (this.#context.options.names?.ethereumRpc) await ens.loadViem()
    return ens
  }

  async #timed<T>(
    name: string,
    signal: AbortSignal | undefined,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const { options, closing } = this.#context
    const limitMs = parseDuration(options.names?.timeout ?? '20s')
    const late = new AbortController()
    const message = `Cannot resolve ${name}: no answer in ${formatDuration(limitMs)}`
    const timer = setTimeout(() => late.abort(new CarpinError('timeout', message, { retryable: true })), limitMs)
    try {
      return await withSignals([signal, closing, late.signal], work)
    } finally {
      clearTimeout(timer)
      for (const stop of [signal, closing]) stop?.throwIfAborted()
    }
  }
}

function nextName(from: Name, value: string): Name {
  try {
    if (value.startsWith('/ipns/')) return parseName(value)
  } catch {
    // The fault is the record's, not the caller's.
  }
  throw new CarpinError('invalid_input', `${from.id} points to ${quoted(value)}, which is not an IPFS or IPNS path`)
}
