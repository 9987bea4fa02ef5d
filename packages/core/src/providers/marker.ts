// A folder or a bucket cannot say who it is, so carpin leaves a file with a random id in it.
import { randomBytes } from 'node:crypto'
import { percentDecoded, percentEncoded } from '../util/percent.ts'

export const markerName = '.carpin-directory'
/** No more of a marker is read. */
export const maxMarkerBytes = 16_384

export interface Mark {
  place: string
  /** The folder that it was made in. */
  folder?: string | undefined
}

export const isMarkedPlace = (place: string): boolean => place.startsWith('marker:')

export function newMark(folder = ''): string {
  return `\nmarker:${randomBytes(16).toString('hex')} ${percentEncoded(folder)}\n`
}

/** The first whole mark counts, so two homes that each append one agree. */
export function markIn(text: string): Mark | undefined {
  const [, place, folder] = /^(marker:[0-9a-f]{32}) (\S*)\r?\n/m.exec(text) ?? []
  return place ? { place, folder: percentDecoded(folder ?? '') || undefined } : undefined
}
