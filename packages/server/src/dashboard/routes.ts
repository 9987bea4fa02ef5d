import type { Pinner } from '@carpin/core'
import { collect, countPinsByState, readHistory, readTotals } from '@carpin/core/internal'
import type { ServerContext } from '../context/context.ts'
import type { RouteGroup } from '../http/route.ts'
import { idOf } from '../routes/service/common.ts'
import { assetRoutes } from './assets.ts'
import type { Health, Overview } from './page/replies.ts'
import { ownerShownTo, pageRoute, pinRoutes } from './pin-routes.ts'
import { recent } from './recent.ts'

const migrationsShown = 10

async function readOverview(pinner: Pinner, owner: string | undefined): Promise<Overview> {
  return {
    profile: pinner.profile,
    pins: await countPinsByState(pinner, owner),
    providers: pinner.providers().map(({ name, type }) => ({ name, type })),
  }
}

async function readStorage(pinner: Pinner): Promise<Pick<Health, 'providers' | 'store' | 'history'>> {
  const types = new Map(pinner.providers().map(({ name, type }) => [name, type]))
  const providers: Health['providers'] = []
  for (const { provider: name, bytes, copies } of (await readTotals(pinner)).providers) {
    const failed =
      copies.failed || copies.lost ? await collect(pinner.list({ provider: name, states: ['failed'], limit: 20 })) : []
    const lastError = failed.flatMap((pin) => pin.copies).find((copy) => copy.provider === name && copy.error)?.error
    providers.push({ name, type: types.get(name) ?? 'not configured', bytes, copies, lastError })
  }
  const store = await pinner.storeUsage()
  const providerBytes = providers.reduce((sum, { bytes }) => sum + bytes, 0)
  const now = { time: new Date().toISOString(), storeBytes: store.bytes, providerBytes }
  return { providers, store, history: [...(await readHistory(pinner)), now] }
}

/** These routes serve the page that comes with this version, and change with it. */
export function dashboardRoutes(context: ServerContext): RouteGroup {
  const { pinner } = context
  const overview = recent((owner) => readOverview(pinner, owner))
  const size = recent(async (owner) => ({ bytes: (await pinner.usage(owner)).bytes }))
  const storage = recent(() => readStorage(pinner))
  const health = async (): Promise<Health> => ({
    ...(await storage()),
    gateways: await pinner.gatewayHealth(),
    migrations: (await pinner.migrations()).slice(0, migrationsShown),
  })
  return {
    name: 'Dashboard',
    routes: [
      ...assetRoutes,
      ...pinRoutes(context),
      pageRoute('GET', '/overview', 'read', 'Count the pins', (request) => overview(ownerShownTo(request))),
      pageRoute('GET', '/size', 'read', "Add up the pins' sizes", (request) => size(ownerShownTo(request))),
      pageRoute('GET', '/health', 'admin', 'Read the state of providers, gateways, storage and migrations', health),
      pageRoute('POST', '/providers/:id/check', 'admin', "Check a provider's credentials", (request) =>
        pinner.checkProvider(idOf(request), { signal: context.closing }),
      ),
    ],
  }
}
