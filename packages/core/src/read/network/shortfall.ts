import type { CID } from 'multiformats/cid'
import { addressOf, describeBlock, type Wanted } from '../../format/unixfs/read/wanted.ts'
import { CarpinError } from '../../util/errors.ts'
import type { Source } from './flow.ts'

const mostNamed = 20
const mostReasons = 4
/** Between the ways in which one source was asked, in the message of its error. */
export const attemptSeparator = ', then '

/** The blocks that no source gave, and what each source did. */
export class Shortfall {
  count = 0
  /** How many of them a source might yet give, once it is back. */
  outages = 0
  readonly #root: CID
  readonly #reasons: Map<Source, Set<string>>
  readonly #named: Wanted[] = []
  #outage: CarpinError | undefined

  constructor(root: CID, sources: Source[]) {
    this.#root = root
    this.#reasons = new Map(sources.map((source) => [source, new Set()]))
  }

  note(source: Source, error: CarpinError): void {
    const reasons = this.#reasons.get(source) as Set<string>
    for (const attempt of error.message.split(attemptSeparator)) {
      const reason = attempt.replace(/^(it |Cannot reach it: )/, '')
      reasons.delete(reason)
      reasons.add(reason)
    }
    // The latest are the ones that explain the failure.
    for (const oldest of reasons) if (reasons.size > mostReasons) reasons.delete(oldest)
  }

  add(wanted: Wanted, outage: CarpinError | undefined): void {
    if (this.count++ < mostNamed) this.#named.push(wanted)
    if (outage) this.outages++
    this.#outage ??= outage
  }

  /** For one block that a reader needs, or else for all that were given up. */
  error(only?: Wanted): CarpinError {
    const [first] = this.#named
    const single = only ?? (this.count === 1 ? first : undefined)
    const subject = single ? [describeBlock(single)] : [`${this.count} blocks of ${this.#root}:`, ...this.#list()]
    const tried = [...this.#reasons].map(
      ([{ label }, reasons]) => `${label}: ${[...reasons].join('; ') || 'not asked'}`,
    )
    if (tried.length === 0) tried.push('The store lacks it, and no gateway or provider is configured.')
    const lead = this.#outage ? 'Try again later, or name' : 'Name'
    return new CarpinError('unretrievable', `Cannot get ${[...subject, ...tried].join('\n')}`, {
      retryable: this.#outage !== undefined,
      retryAfterMs: this.#outage?.retryAfterMs,
      hint: `${lead} a gateway that has it, with --gateway or in the configuration.`,
    })
  }

  #list(): string[] {
    const named = this.#named.map((wanted) => {
      const path = addressOf(wanted).path.join('/')
      return path ? `${wanted.cid} of ${JSON.stringify(path.slice(-300))}` : wanted.cid.toString()
    })
    return [...named, ...(this.count > named.length ? [`and ${this.count - named.length} more`] : [])].map(
      (line) => `- ${line}`,
    )
  }
}
