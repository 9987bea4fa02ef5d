import type { Pinner } from '@carpin/core'
import { collect, countPinsByState, readHistory, readTotals } from '@carpin/core/internal'
import type { ServerContext } from '../context/context.ts'
import type { RouteGroup } from '../http/route.ts'
import { idOf } from '../routes/service/common.ts'
import { assetRoutes } from './assets.ts'
import type { Health, Overview } from './page/replies.ts'
import { ownerShownTo, pinRoutes } from './pin-routes.ts'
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
  const responses = { 200: 'For the page.' }
  return {
    name: 'Dashboard',
    routes: [
      ...assetRoutes,
      ...pinRoutes(context),
      {
        methods: ['GET'],
        path: '/dashboard/overview',
        access: 'read',
        summary: 'Count the pins',
        responses,
        handle: (request) => overview(ownerShownTo(request)),
      },
      {
        methods: ['GET'],
        path: '/dashboard/size',
        access: 'read',
        summary: "Add up the pins' sizes",
        responses,
        handle: (request) => size(ownerShownTo(request)),
      },
      {
        methods: ['GET'],
        path: '/dashboard/health',
        access: 'admin',
        summary: 'Read the state of providers, gateways, storage and migrations',
        responses,
        handle: async (): Promise<Health> => ({
          ...(await storage()),
          gateways: await pinner.gatewayHealth(),
          migrations: (await pinner.migrations()).slice(0, migrationsShown),
        }),
      },
      {
        methods: ['POST'],
        path: '/dashboard/providers/:id/check',
        access: 'admin',
        summary: "Check a provider's credentials",
        responses,
        handle: (request) => pinner.checkProvider(idOf(request), { signal: context.closing }),
      },
    ],
  }
}
