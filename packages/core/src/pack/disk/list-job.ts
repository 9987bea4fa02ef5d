import { readdirSync } from 'node:fs'
import { type Failure, failureAt } from './failure.ts'

export interface ListJob {
  kind: 'list'
  paths: string[]
}

/** Each folder's names, joined by `/`: one string crosses between threads far faster than many. */
export type ListResult = string[]

export function runListJob({ paths }: ListJob): ListResult | { failure: Failure } {
  const listings: string[] = []
  for (const path of paths) {
    try {
      listings.push(readdirSync(path).join('/'))
    } catch (error) {
      return failureAt(path, error)
    }
  }
  return listings
}
