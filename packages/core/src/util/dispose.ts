// Left to the collector, the chunks of a large stream pile up by tens of megabytes, and new pages and full collections
// then cost as much as hashing them. So their maker may mark them, and their last reader gives the memory back at once.

const marked = new WeakSet<ArrayBufferLike>()
/** Below this, freeing costs more than it saves. */
const leastLength = 32 * 1024
let nowhere: MessageChannel['port1'] | undefined

const isWhole = (bytes: Uint8Array): boolean => bytes.length === bytes.buffer.byteLength

/** Promises that nothing but the receiver of these bytes will look at their memory again, not even for its length. */
export function disposable<T extends Uint8Array>(bytes: T): T {
  if (bytes.length >= leastLength && isWhole(bytes)) marked.add(bytes.buffer)
  return bytes
}

/** Empties bytes that are disposable. A mere part of them, such as a block in a CAR's chunk, leaves them be. */
export function dispose(bytes: Uint8Array): void {
  if (!isWhole(bytes) || !marked.delete(bytes.buffer)) return
  if (!nowhere) {
    nowhere = new MessageChannel().port1
    nowhere.close()
  }
  // What is sent to a closed port is dropped.
  nowhere.postMessage(undefined, [bytes.buffer as ArrayBuffer])
}
