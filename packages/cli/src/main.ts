#!/usr/bin/env node
import { run } from './run.ts'
import { Terminal } from './terminal/terminal.ts'

// A process's streams are made on first use, so it is handed over whole.
const terminal = new Terminal(process)
let signalExitCode: number | undefined

for (const [signal, exitCode] of [
  ['SIGINT', 130],
  ['SIGTERM', 143],
] as const) {
  process.on(signal, () => {
    if (signalExitCode) process.exit(exitCode)
    signalExitCode = exitCode
    terminal.abort()
  })
}

// No top-level await: the build makes CommonJS of this file, which starts sooner.
run(process.argv.slice(2), terminal).then((exitCode) => {
  process.exitCode = exitCode === 0 ? 0 : (signalExitCode ?? exitCode)
  // An interrupted read of stdin, say, would keep the process alive.
  if (terminal.signal.aborted) process.stderr.write('', () => process.exit())
})
