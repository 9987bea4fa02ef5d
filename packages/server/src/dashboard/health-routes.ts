import type { Pinner, ProviderCheck } from '@carpin/core'
import {
  collect,
  countLostCars,
  readHistory,
  readTotals,
  sumBacklog,
  sumVerdicts,
  type VerdictTotal,
} from '@carpin/core/internal'
import type { ServerContext } from '../context/context.ts'
import type { Route } from '../http/route.ts'
import { idOf, text } from '../routes/service/common.ts'
import { AuditRuns } from './audit-runs.ts'
import type { Health, ProviderHealth } from './page/replies.ts'
import { pageRoute } from './page-route.ts'

const migrationsShown = 10

function proofOf(verdicts: VerdictTotal[]): ProviderHealth['proved'] {
  const proofs = verdicts.filter(({ verdict }) => verdict === 'held' || verdict === 'retrievable')
  const times = proofs.flatMap(({ oldest, newest }) => [oldest, newest]).sort()
  const [oldest, newest] = [times[0], times.at(-1)]
  return oldest && newest ? { copies: proofs.reduce((sum, { copies }) => sum + copies, 0), oldest, newest } : undefined
}

function stateOf({ copies, audits, proved, backlog }: Omit<ProviderHealth, 'state'>): ProviderHealth['state'] {
  if (copies.failed || copies.lost || backlog.some(({ troubled }) => troubled > 0)) return 'failing'
  if (audits.unreachable) return 'unreachable'
  return copies.pinned && (proved?.copies ?? 0) >= copies.pinned ? 'healthy' : 'unproved'
}

async function lastErrorAt(pinner: Pinner, provider: string): Promise<string | undefined> {
  const failed = await collect(pinner.list({ provider, states: ['failed'], limit: 20 }))
  return failed.flatMap(({ copies }) => copies).find((copy) => copy.provider === provider && copy.error)?.error
}

async function readProviders(pinner: Pinner): Promise<ProviderHealth[]> {
  const [verdicts, backlog] = [await sumVerdicts(pinner), await sumBacklog(pinner)]
  const types = new Map(pinner.providers().map(({ name, type }) => [name, type]))
  const providers: ProviderHealth[] = []
  for (const { provider: name, bytes, copies } of (await readTotals(pinner)).providers) {
    const own = verdicts.filter(({ provider }) => provider === name)
    const facts = {
      name,
      type: types.get(name) ?? 'not configured',
      bytes,
      copies,
      audits: Object.fromEntries(own.map(({ verdict, copies }) => [verdict, copies])),
      proved: proofOf(own),
      backlog: backlog.filter(({ provider }) => provider === name),
      lastError: copies.failed || copies.lost ? await lastErrorAt(pinner, name) : undefined,
    }
    providers.push({ ...facts, state: types.has(name) ? stateOf(facts) : 'unreachable' })
  }
  return providers
}

async function readStorage(pinner: Pinner): Promise<Pick<Health, 'providers' | 'store' | 'lostCars' | 'history'>> {
  const providers = await readProviders(pinner)
  const store = await pinner.storeUsage()
  const providerBytes = providers.reduce((sum, { bytes }) => sum + bytes, 0)
  const now = { time: new Date().toISOString(), storeBytes: store.bytes, providerBytes }
  return { providers, store, lostCars: await countLostCars(pinner), history: [...(await readHistory(pinner)), now] }
}

export function healthRoutes(context: ServerContext): Route[] {
  const { pinner } = context
  const runs = new AuditRuns(context)
  /** Why each provider's last check failed, until one passes. */
  const failedChecks = new Map<string, string>()

  async function check(name: string): Promise<ProviderCheck> {
    const result = await pinner.checkProvider(name, { signal: context.closing })
    const details = result.steps.flatMap(({ detail }) => detail ?? [])
    if (result.ok) failedChecks.delete(name)
    else failedChecks.set(name, `Its last check failed: ${details.join(' ')}`)
    return result
  }
  /** A provider that has been mended would otherwise show as failing beside its new proofs. */
  function checkAgain(provider: string | undefined): void {
    const names = [...failedChecks.keys()].filter((name) => name === (provider ?? name))
    void Promise.allSettled(names.map(check)).finally(context.activity.hold())
  }
  function withCheck(provider: ProviderHealth): ProviderHealth {
    const lastError = failedChecks.get(provider.name)
    return lastError === undefined ? provider : { ...provider, state: 'failing', lastError }
  }
  async function health(): Promise<Health> {
    // First, so that a run's result never stands beside totals from before it.
    const run = structuredClone(runs.latest)
    const stored = await readStorage(pinner)
    return {
      ...stored,
      providers: stored.providers.map(withCheck),
      gateways: await pinner.gatewayHealth(),
      migrations: (await pinner.migrations()).slice(0, migrationsShown),
      run,
    }
  }

  return [
    pageRoute('GET', '/health', 'admin', 'Read the state of providers, gateways, storage and migrations', health),
    pageRoute('POST', '/providers/:id/check', 'admin', "Check a provider's credentials", (request) =>
      check(idOf(request)),
    ),
    {
      ...pageRoute('POST', '/audit', 'admin', 'Start to audit or repair a provider, or everything', ({ query }) => {
        const { provider, repair = false } = query as { provider?: string; repair?: boolean }
        const run = runs.start(provider, repair)
        checkAgain(provider)
        return run
      }),
      query: { provider: text, repair: { type: 'boolean' } },
    },
    pageRoute('DELETE', '/audit', 'admin', 'Stop that audit', () => {
      runs.stop()
      return {}
    }),
  ]
}
