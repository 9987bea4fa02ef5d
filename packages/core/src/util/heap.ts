import { getHeapStatistics } from 'node:v8'

/** How many things of this size the process has room for. Node sizes its heap by the machine or the container. */
export const roomFor = (bytesEach: number): number => Math.floor(getHeapStatistics().heap_size_limit / bytesEach)
