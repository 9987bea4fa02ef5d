// The cap that the system puts on this process, which ends it without warning.
import { readFileSync } from 'node:fs'

function numberIn(file: string, line: RegExp): number {
  try {
    return Number(line.exec(readFileSync(file, 'latin1'))?.[1])
  } catch {
    return Number.NaN
  }
}

const container = process.constrainedMemory() || Infinity
/** `ulimit -d`, which also counts memory that has never been touched, such as the threads' stacks. */
const data = numberIn('/proc/self/limits', /^Max data size +(\d+)/m) || Infinity

/** What the process may still take. Memory that it has freed and the system has not got back is not part of it. */
export function memoryLeft(): number {
  const ofData = data === Infinity ? data : data - 1024 * numberIn('/proc/self/status', /^VmData:\s+(\d+)/m)
  return Math.min(container === Infinity ? container : container - process.memoryUsage.rss(), ofData)
}
