import type { Provider } from '../providers/provider.ts'
import type { CarpinError } from '../util/errors.ts'

export interface UnusableProvider extends Provider {
  problem: CarpinError
}

/** Stands in for a provider whose settings are incomplete, so that only the calls that need it fail. */
export function unusableProvider(type: string | undefined, problem: CarpinError): UnusableProvider {
  const refuse = (): Promise<never> => Promise.reject(problem)
  const list: Provider['list'] = () => ({ [Symbol.asyncIterator]: () => ({ next: refuse }) })
  return { type, problem, put: refuse, status: refuse, remove: refuse, check: refuse, list }
}
