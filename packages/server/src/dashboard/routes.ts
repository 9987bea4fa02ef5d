import type { Pinner, ProviderCheck } from '@carpin/core'
import {
  collect,
  countPinsByState,
  readAuditTotals,
  readHistory,
  readPinnedBytes,
  readTotals,
} from '@carpin/core/internal'
import type { ServerContext } from '../context/context.ts'
import type { RouteGroup } from '../http/route.ts'
import { idOf } from '../routes/service/common.ts'
import { assetRoutes } from './assets.ts'
import type { Health, Overview } from './page/replies.ts'
import { ownerShownTo, pageRoute, pinRoutes } from './pin-routes.ts'
import { recent } from './recent.ts'

type ProviderHealth = Health['providers'][number]

const migrationsShown = 10

async function readOverview(pinner: Pinner, owner: string | undefined): Promise<Overview> {
  return {
    profile: pinner.profile,
    pins: await countPinsByState(pinner, owner),
    providers: pinner.providers().map(({ name, type }) => ({ name, type })),
  }
}

function stateOf({ copies, audits }: Pick<ProviderHealth, 'copies' | 'audits'>): ProviderHealth['state'] {
  if (copies.failed || copies.lost) return 'failing'
  if (audits.unreachable) return 'unreachable'
  const proved = (audits.held ?? 0) + (audits.retrievable ?? 0)
  return copies.pinned && proved >= copies.pinned ? 'healthy' : 'unproved'
}

async function readStorage(pinner: Pinner): Promise<Pick<Health, 'providers' | 'store' | 'lostCars' | 'history'>> {
  const { providers: verdicts, lostCars } = await readAuditTotals(pinner)
  const types = new Map(pinner.providers().map(({ name, type }) => [name, type]))
  const providers: Health['providers'] = []
  for (const { provider: name, bytes, copies } of (await readTotals(pinner)).providers) {
    const failed =
      copies.failed || copies.lost ? await collect(pinner.list({ provider: name, states: ['failed'], limit: 20 })) : []
    const lastError = failed.flatMap((pin) => pin.copies).find((copy) => copy.provider === name && copy.error)?.error
    const audits = verdicts.get(name) ?? {}
    const state = types.has(name) ? stateOf({ copies, audits }) : 'unreachable'
    providers.push({ name, type: types.get(name) ?? 'not configured', bytes, copies, audits, state, lastError })
  }
  const store = await pinner.storeUsage()
  const providerBytes = providers.reduce((sum, { bytes }) => sum + bytes, 0)
  const now = { time: new Date().toISOString(), storeBytes: store.bytes, providerBytes }
  return { providers, store, lostCars, history: [...(await readHistory(pinner)), now] }
}

/** These routes serve the page that comes with this version, and change with it. */
export function dashboardRoutes(context: ServerContext): RouteGroup {
  const { pinner } = context
  const overview = recent((owner) => readOverview(pinner, owner))
  const size = recent(async (owner) => ({ bytes: await readPinnedBytes(pinner, owner) }))
  const storage = recent(() => readStorage(pinner))
  /** Why each provider's last check failed, until one passes. */
  const failedChecks = new Map<string, string>()
  async function check(name: string): Promise<ProviderCheck> {
    const result = await pinner.checkProvider(name, { signal: context.closing })
    if (result.ok) failedChecks.delete(name)
    else failedChecks.set(name, `Its last check failed: ${result.steps.map(({ detail }) => detail).join(' ')}`)
    return result
  }
  function withCheck(provider: ProviderHealth): ProviderHealth {
    const lastError = failedChecks.get(provider.name)
    return lastError === undefined ? provider : { ...provider, state: 'failing', lastError }
  }
  async function health(): Promise<Health> {
    const stored = await storage()
    return {
      ...stored,
      providers: stored.providers.map(withCheck),
      gateways: await pinner.gatewayHealth(),
      migrations: (await pinner.migrations()).slice(0, migrationsShown),
    }
  }
  return {
    name: 'Dashboard',
    routes: [
      ...assetRoutes,
      ...pinRoutes(context),
      pageRoute('GET', '/overview', 'read', 'Count the pins', (request) => overview(ownerShownTo(request))),
      pageRoute('GET', '/size', 'read', "Add up the pins' sizes", (request) => size(ownerShownTo(request))),
      pageRoute('GET', '/health', 'admin', 'Read the state of providers, gateways, storage and migrations', health),
      pageRoute('POST', '/providers/:id/check', 'admin', "Check a provider's credentials", (request) =>
        check(idOf(request)),
      ),
    ],
  }
}
