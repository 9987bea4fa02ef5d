import type { Calls } from '../providers/calls.ts'
import { CarpinError } from '../util/errors.ts'
import { type Answer, readAnswer } from './state.ts'

/** What a provider says of a root now. Throws if it cannot be reached, which is never a sign of loss. */
export async function askAbout(
  calls: Calls,
  { provider, cid, isExpected = true }: { provider: string; cid: string; isExpected?: boolean },
  options: Parameters<Calls['run']>[2],
): Promise<Answer> {
  try {
    return readAnswer(
      await calls.run(provider, (each, call) => each.status(cid, { ...call, isExpected }), options),
      cid,
    )
  } catch (error) {
    if (error instanceof CarpinError && error.code === 'unsupported') return { state: 'unknown', reason: error.message }
    throw error
  }
}
