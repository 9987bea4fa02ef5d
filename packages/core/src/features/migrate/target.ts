import { PackedSet } from '../../format/car/packed-set.ts'
import type { Copy } from '../../pins/pin.ts'
import { checkCredentials, findProvider } from '../../providers/calls.ts'
import { policyFrom } from '../../providers/policy.ts'
import type { Provider } from '../../providers/provider.ts'
import { rootKey, tryParseCid } from '../../util/cid.ts'
import { CarpinError, type ErrorCode, toCarpinError } from '../../util/errors.ts'
import type { Context } from '../context.ts'
import type { Item } from './records.ts'

/** For fewer pins than this, asking about each costs less than listing an account that may be huge. */
const worthListing = 20
/** Failures in a row that show a cause in the account or the service, rather than in the pins. */
const mostRefusals = 3
const mostOutages = 5
const refusals: ErrorCode[] = ['unauthorized', 'forbidden', 'quota_exceeded']
const outages: ErrorCode[] = ['unreachable', 'timeout', 'rate_limited', 'remote_error']

export const mayPass = (code: ErrorCode | undefined): boolean => code !== undefined && outages.includes(code)

/** One provider that pins go to: what it has, and whether it is still worth fetching anything for it. */
export class Target {
  readonly name: string
  readonly provider: Provider
  /** Why nothing more is sent to it in this run. */
  stopped: CarpinError | undefined
  readonly #context: Context
  readonly #signal: AbortSignal
  #listed: PackedSet | undefined
  #refusals = 0
  #outages = 0
  #recovery: Promise<void> | undefined

  constructor(context: Context, name: string, signal: AbortSignal) {
    this.#context = context
    this.#signal = signal
    this.name = name
    this.provider = findProvider(context.providers, name)
  }

  /** Reads its whole list once, where that saves a question for each pin. */
  async survey(pins: number): Promise<void> {
    if (pins < worthListing) return
    const { provider, call } = this.#context.calls.open(this.name, this.#signal)
    const listed = new PackedSet()
    try {
      for await (const { cid, state } of provider.list(call)) {
        if (state !== 'failed' && tryParseCid(cid)) listed.add(Buffer.from(rootKey(cid)))
      }
      this.#listed = listed
    } catch {
      // Each pin is asked about instead.
      this.#signal.throwIfAborted()
    }
  }

  /** Whether it has the root or is taking it in. `wasSent` says that the list may be out of date. */
  async has({ root, cid }: Item, wasSent: boolean): Promise<boolean> {
    const listed = this.#listed?.has(Buffer.from(root))
    if (listed || (listed === false && !wasSent)) return listed
    try {
      const pin = await this.#context.calls.run(this.name, (provider, call) => provider.status(cid, call), {
        signal: this.#signal,
      })
      return pin !== undefined && pin.state !== 'failed'
    } catch (thrown) {
      const error = toCarpinError(thrown)
      // Credentials that may only upload cannot ask.
      if (error.code === 'unsupported') return wasSent
      throw error
    }
  }

  /** Waits while it is being found out whether an outage is over. */
  async ready(): Promise<void> {
    await this.#recovery
  }

  /** Learns from how a copy that had to be sent ended. */
  note({ state, error = '', errorCode }: Pick<Copy, 'error' | 'errorCode'> & { state: string }): void {
    if (state === 'pinned') this.#refusals = this.#outages = 0
    if (!errorCode || this.stopped) return
    if (refusals.includes(errorCode) && ++this.#refusals >= mostRefusals) this.#stop(errorCode, error)
    if (!mayPass(errorCode) || this.#recovery || ++this.#outages % mostOutages !== 0) return
    // It answered the last check, and has still taken nothing since.
    if (this.#outages > 2 * mostOutages) this.#stop(errorCode, error)
    else this.#recovery = this.#awaitRecovery()
  }

  async #awaitRecovery(): Promise<void> {
    const usual = policyFrom(this.#context.options)
    const policy = { ...usual, attempts: usual.attempts * 4 }
    this.#context.notify({ level: 'warn', message: `${this.name} keeps failing, so its pins wait until it answers` })
    try {
      await this.#context.calls.run(this.name, checkCredentials, { signal: this.#signal, policy })
    } catch (thrown) {
      const { code, message } = toCarpinError(thrown)
      if (!this.#signal.aborted && code !== 'unsupported') this.#stop(code, message)
    }
    this.#recovery = undefined
  }

  #stop(code: ErrorCode, cause: string): void {
    this.stopped = new CarpinError(code, `Not sent, since others before it failed: ${cause}`)
    this.#context.notify({ level: 'error', message: `Nothing more is sent to ${this.name} in this run: ${cause}` })
  }
}
