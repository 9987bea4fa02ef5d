// The least that any packer written for Node must do. node floor.js PATH [COPY [--sync]] reads every byte and hashes it
// in 1 MiB chunks, on all cores, and builds nothing. It writes them to COPY in any order, and prints their number.
import { createHash } from 'node:crypto'
import { closeSync, fdatasyncSync, openSync, readdirSync, readSync, statSync, writeSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads'

const chunk = Buffer.allocUnsafe(1024 * 1024)

function filesIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesIn(`${folder}/${entry.name}`) : `${folder}/${entry.name}`,
  )
}

/** Hashes chunk `first` of a file, and every `stride`th after it. */
function hashChunks(path, first, stride, { copy, end }) {
  const fd = openSync(path, 'r')
  let bytes = 0
  for (let index = first, got = chunk.length; got === chunk.length; index += stride) {
    got = readSync(fd, chunk, 0, chunk.length, index * chunk.length)
    createHash('sha256').update(chunk.subarray(0, got)).digest('binary')
    if (copy) writeSync(copy, chunk, 0, got, Number(Atomics.add(end, 0, BigInt(got))))
    bytes += got
  }
  closeSync(fd)
  return bytes
}

/** Threads take files from a shared counter, or alternate chunks of a lone file. */
function work({ path, thread, threads, next, output }) {
  if (statSync(path).isFile()) return hashChunks(path, thread, threads, output)
  const files = filesIn(path)
  let bytes = 0
  for (let index = Atomics.add(next, 0, 1); index < files.length; index = Atomics.add(next, 0, 1)) {
    bytes += hashChunks(files[index], 0, 1, output)
  }
  return bytes
}

if (isMainThread) {
  const [path, copy, sync] = process.argv.slice(2)
  const shared = {
    path,
    output: { copy: copy && openSync(copy, 'w'), end: new BigInt64Array(new SharedArrayBuffer(8)) },
    threads: availableParallelism(),
    next: new Int32Array(new SharedArrayBuffer(4)),
  }
  const others = Array.from({ length: shared.threads - 1 }, (_, index) => {
    const worker = new Worker(new URL(import.meta.url), { workerData: { ...shared, thread: index + 1 } })
    return new Promise((resolve) => worker.once('message', resolve))
  })
  const own = work({ ...shared, thread: 0 })
  console.log((await Promise.all(others)).reduce((sum, bytes) => sum + bytes, own))
  if (sync) fdatasyncSync(shared.output.copy)
} else parentPort.postMessage(work(workerData))
