// What the disk alone asks of a packer: node write-floor.js PATH BYTES writes that many bytes and waits for the disk.
import { closeSync, fdatasyncSync, openSync, writeSync } from 'node:fs'

const [path, size] = process.argv.slice(2)
const piece = Buffer.alloc(4 * 1024 * 1024, 'carpin')
const fd = openSync(path, 'w')
for (let left = Number(size); left > 0; ) left -= writeSync(fd, piece, 0, Math.min(left, piece.length))
fdatasyncSync(fd)
closeSync(fd)
