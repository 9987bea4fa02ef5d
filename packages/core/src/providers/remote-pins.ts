import type { RemotePin } from './provider.ts'

const rank: Record<RemotePin['state'], number> = { pinned: 0, accepted: 1, failed: 2 }

/** Of several pins of one root, the one that is furthest along. */
export const bestPin = (pins: RemotePin[]): RemotePin | undefined =>
  pins.toSorted((a, b) => rank[a.state] - rank[b.state])[0]

export function optionalDate(text: unknown): Date | undefined {
  const date = typeof text === 'string' ? new Date(text) : undefined
  return date && !Number.isNaN(date.getTime()) ? date : undefined
}

export const optionalText = (value: unknown): string | undefined =>
  typeof value === 'string' && value ? value : undefined

/** The longest name that Kubo and the Pinning Service API take, cut between characters. */
export function shortName(name: string | undefined): string | undefined {
  return name ? new TextDecoder().decode(Buffer.from(name).subarray(0, 255), { stream: true }) : undefined
}
