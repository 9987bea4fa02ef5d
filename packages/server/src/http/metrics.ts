import { readTotals } from '@carpin/core/internal'
import { Counter, Gauge, Histogram, Registry } from 'prom-client'
import type { ServerContext } from '../context/context.ts'

export interface Metrics {
  contentType: string
  countRequest(request: { method: string; route: string; status: number }, ms: number): void
  render(): Promise<string>
}

const copyStates = ['queued', 'sending', 'accepted', 'pinned', 'failed', 'lost', 'removing']

/** Each server has its own registry, so that an application which embeds one keeps the global one to itself. */
export function createMetrics({ pinner, activity }: ServerContext): Metrics {
  const registry = new Registry()
  const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
    new Gauge({ name, help, labelNames, registers: [registry] })

  const requests = new Counter({
    name: 'carpin_http_requests_total',
    help: 'Requests that have ended. Status 499 is a reply that was broken off.',
    labelNames: ['method', 'route', 'status'],
    registers: [registry],
  })
  const durations = new Histogram({
    name: 'carpin_http_request_duration_seconds',
    help: 'How long requests took.',
    labelNames: ['route'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, 600],
    registers: [registry],
  })
  const transfers = gauge('carpin_transfers', 'Uploads and downloads that are running.', 'direction')
  const pins = gauge('carpin_pins', 'Pins in the ledger.', 'state')
  const copies = gauge('carpin_copies', 'Copies in the ledger.', 'provider', 'state')
  const providerBytes = gauge('carpin_provider_bytes', 'The size of the CARs at a provider.', 'provider')
  const storeCars = gauge('carpin_store_cars', 'CARs in the store.')
  const storeBytes = gauge('carpin_store_bytes', 'The size of the CARs in the store.')
  const storeLimit = gauge('carpin_store_limit_bytes', 'The size past which CARs are evicted.')
  const memory = gauge('process_resident_memory_bytes', 'Resident memory size in bytes.')

  async function render(): Promise<string> {
    const [totals, store] = await Promise.all([readTotals(pinner), pinner.storeUsage()])
    for (const [direction, running] of Object.entries(activity.transfers)) transfers.set({ direction }, running.size)
    for (const [state, count] of Object.entries(totals.pins)) pins.set({ state }, count)
    copies.reset()
    providerBytes.reset()
    // A series that is absent cannot be told from one that is zero, so every provider gets them all.
    for (const { name: provider } of pinner.providers()) {
      providerBytes.set({ provider }, 0)
      for (const state of copyStates) copies.set({ provider, state }, 0)
    }
    for (const { provider, bytes, copies: counts } of totals.providers) {
      providerBytes.set({ provider }, bytes)
      for (const [state, count] of Object.entries(counts)) copies.set({ provider, state }, count)
    }
    storeCars.set(store.cars)
    storeBytes.set(store.bytes)
    storeLimit.set(store.limit ?? Infinity)
    memory.set(process.memoryUsage.rss())
    return registry.metrics()
  }

  return {
    contentType: registry.contentType,
    countRequest(request, ms) {
      requests.inc(request)
      durations.observe({ route: request.route }, ms / 1000)
    },
    render,
  }
}
