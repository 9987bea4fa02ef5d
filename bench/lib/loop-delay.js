// node loop-delay.js PATH OUTPUT packs through the library, and prints the longest pause of its event loop in seconds.
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { pack } from '../../dist/index.js'

const [path, output] = process.argv.slice(2)
const delay = monitorEventLoopDelay({ resolution: 1 })
delay.enable()
await pack(path, { output })
console.log(delay.max / 1e9)
