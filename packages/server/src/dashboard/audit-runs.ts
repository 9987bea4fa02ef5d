import { CarpinError, type RootAudit } from '@carpin/core'
import { countRoots, retryRefusedRemovals, toCarpinError } from '@carpin/core/internal'
import type { ServerContext } from '../context/context.ts'
import type { AuditRun } from './page/replies.ts'

const errorsKept = 5

function tally(run: AuditRun, { cid, names, copies, repaired, error }: RootAudit): void {
  run.roots.done++
  run.repaired += repaired.length
  for (const { verdict } of copies) run.verdicts[verdict] = (run.verdicts[verdict] ?? 0) + 1
  if (error !== undefined && run.errors.length < errorsKept) run.errors.push(`${names[0] ?? cid}: ${error}`)
}

/** Audits that outlast the request that started them, one at a time. */
export class AuditRuns {
  latest: AuditRun | undefined
  readonly #context: ServerContext
  #stop = new AbortController()

  constructor(context: ServerContext) {
    this.#context = context
    context.closing.addEventListener('abort', () => this.stop())
  }

  start(provider: string | undefined, repair: boolean): AuditRun {
    const running = this.latest?.state === 'running' ? this.latest : undefined
    // Whoever asks for the very audit that is running joins it.
    if (running && running.provider === provider && running.repair === repair) return running
    if (running) throw new CarpinError('already_exists', 'An audit is running already')
    if (provider !== undefined && !this.#context.pinner.providers().some(({ name }) => name === provider)) {
      throw new CarpinError('not_found', `There is no provider ${JSON.stringify(provider.slice(0, 100))}`)
    }
    const started = new Date().toISOString()
    const roots = { done: 0, total: 0 }
    this.latest = { provider, repair, state: 'running', started, roots, verdicts: {}, repaired: 0, errors: [] }
    this.#stop = new AbortController()
    void this.#work(this.latest, this.#stop.signal).finally(this.#context.activity.hold())
    return this.latest
  }

  stop(): void {
    this.#stop.abort(new CarpinError('aborted', 'The audit was stopped'))
  }

  async #work(run: AuditRun, signal: AbortSignal): Promise<void> {
    const { pinner } = this.#context
    const { provider, repair } = run
    try {
      run.roots.total = await countRoots(pinner)
      if (repair) await retryRefusedRemovals(pinner, provider)
      const providers = provider === undefined ? undefined : [provider]
      await pinner.audit({ providers, repair, signal, onResult: (result) => tally(run, result) })
      run.state = 'done'
    } catch (error) {
      run.state = signal.aborted ? 'stopped' : 'failed'
      if (!signal.aborted) run.errors.push(toCarpinError(error).message)
    }
  }
}
