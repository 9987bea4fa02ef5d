// What the dashboard's routes send, shared with its page. Times are RFC 3339.
import type {
  CopyAudit,
  Entry,
  GatewayHealth,
  Migration,
  Pin,
  PinState,
  ProfileName,
  StoreUsage,
  Verdict,
} from '@carpin/core'
import type { Backlog, HistoryPoint, PinUrl } from '@carpin/core/internal'

export interface Overview {
  profile: ProfileName
  pins: Record<PinState, number>
  providers: { name: string; type: string }[]
  /** For an admin. */
  backlog?: Backlog[] | undefined
  /** For a token that has one. */
  quota?: { used: number; limit: number } | undefined
}

export interface PinRow extends Pin {
  audits: CopyAudit[]
  /** The name of the token that owns it, if one does. */
  tokenName?: string | undefined
}

export interface PinDetails extends PinRow {
  /** Where a browser can open its content, relative to the page. It ends in a slash. */
  link: string
  /** The newest of its name and owner, newest first. */
  versions: Pick<Pin, 'id' | 'cid' | 'state' | 'created'>[]
  hasOlderVersions: boolean
  published: { publisher: string; address: string }[]
  /** For an admin: where others can open it. */
  publicLinks: PinUrl[]
  backlog: Pick<Backlog, 'provider' | 'since'>[]
}

export interface PinPage {
  pins: PinRow[]
  /** The `before` of the next page, if there is one. */
  next?: string | undefined
}

export interface FilePage {
  entries: Entry[]
  /** The one entry is an age file. */
  isEncrypted?: boolean | undefined
  previous?: number | undefined
  next?: number | undefined
}

export interface ProviderHealth {
  name: string
  type: string
  bytes: number
  copies: Record<string, number>
  /** The latest verdicts on its copies. */
  audits: Partial<Record<Verdict, number>>
  /** The copies that gave blocks at their last audit, and when those audits were. */
  proved?: { copies: number; oldest: string; newest: string } | undefined
  backlog: Backlog[]
  /** `healthy` only if every pinned copy is proved, and nothing has failed. */
  state: 'healthy' | 'unproved' | 'unreachable' | 'failing'
  lastError?: string | undefined
}

/** An audit of one provider or of everything, which was started from the page. */
export interface AuditRun {
  provider?: string | undefined
  repair: boolean
  state: 'running' | 'done' | 'stopped' | 'failed'
  started: string
  roots: { done: number; total: number }
  /** Copies by their verdict, after any repair. */
  verdicts: Partial<Record<Verdict, number>>
  repaired: number
  /** Why it failed, or why the first few roots could not be repaired. */
  errors: string[]
}

export interface Health {
  providers: ProviderHealth[]
  gateways: GatewayHealth[]
  store: StoreUsage
  lostCars: number
  history: HistoryPoint[]
  migrations: Migration[]
  run?: AuditRun | undefined
}
