/** Plain data, safe for JSON. */
export interface Webhook {
  id: string
  /** The rest of its URL is kept secret. */
  origin: string
  created: string
  /** Events that are still to be delivered. */
  waiting: number
  /** Events that were given up on, or that came while too many were waiting. */
  dropped: number
  lastDelivered?: string | undefined
  /** Why the last try failed, if it did. */
  error?: string | undefined
}

/** Each change in the state of an owner's pins is posted to each of its webhooks, by `work`. */
export interface Webhooks {
  /** The secret that signs its events is given only here. */
  create(owner: string, url: string): Promise<Webhook & { secret: string }>
  list(owner: string): Promise<Webhook[]>
  get(owner: string, id: string): Promise<Webhook>
  remove(owner: string, id: string): Promise<void>
}
