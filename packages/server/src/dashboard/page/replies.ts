// What the dashboard's routes send, shared with its page.
import type { CopyAudit, Entry, GatewayHealth, Migration, Pin, PinState, StoreUsage, Verdict } from '@carpin/core'
import type { HistoryPoint } from '@carpin/core/internal'

export interface Overview {
  profile: string
  pins: Record<PinState, number>
  providers: { name: string; type: string }[]
}

export interface PinRow extends Pin {
  audits: CopyAudit[]
}

export interface PinPage {
  pins: PinRow[]
  /** The `before` of the next page, if there is one. */
  next?: string | undefined
}

export interface FilePage {
  entries: Entry[]
  previous?: number | undefined
  next?: number | undefined
}

export interface Health {
  providers: {
    name: string
    type: string
    bytes: number
    copies: Record<string, number>
    /** The latest verdicts on its copies. */
    audits: Partial<Record<Verdict, number>>
    /** `healthy` only if every pinned copy gave blocks at its last audit, and nothing has failed. */
    state: 'healthy' | 'unproved' | 'unreachable' | 'failing'
    lastError?: string | undefined
  }[]
  gateways: GatewayHealth[]
  store: StoreUsage
  lostCars: number
  history: HistoryPoint[]
  migrations: Migration[]
}
