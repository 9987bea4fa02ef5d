import { parseCid } from '@carpin/core'
import fc from 'fast-check'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { fakeTerminal } from '../../../../test/support/terminal.js'
import { printList } from './list.ts'
import { formatTable, plural, safeJson, safeText } from './text.ts'

const flushed = () => new Promise(setImmediate)

describe('text', () => {
  test('control and reordering characters are spelled out, and the rest is kept', () => {
    expect(safeText('a\x1b[2J\r\n\x9b\u202egpj.exe')).toBe('a\\u001b[2J\\u000d\\n\\u009b\\u202egpj.exe')
    expect(safeText('é 日本 👩‍👩‍👧 C:\\new')).toBe('é 日本 👩‍👩‍👧 C:\\new')
  })

  test('JSON is as safe, and reads back the same', () => {
    const unit = fc.oneof(fc.nat(0xff), fc.integer({ min: 0x2000, max: 0x206f })).map(String.fromCharCode)
    const property = fc.property(fc.string({ unit }), (text) => {
      expect(safeJson({ [text]: text })).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u)
      expect(JSON.parse(safeJson({ [text]: text }))).toEqual({ [text]: text })
    })
    fc.assert(property, { seed: 1 })
    expect(safeJson({ root: parseCid('bafkqaaa') })).toBe('{"root":"bafkqaaa"}')
  })

  test('tables and counts', () => {
    const rows = [
      ['A', 'B'],
      ['x\ny', 10],
    ]
    expect(formatTable(rows)).toEqual(['A     B', 'x\\ny  10'])
    expect([plural(1, 'pin'), plural(1234567, 'copy', 'copies')]).toEqual(['1 pin', '1,234,567 copies'])
  })
})

test.each([
  [0, 5, false],
  [5, 5, false],
  [6, 5, true],
  [2500, Infinity, false],
])('a list of %i with a limit of %d is one JSON array', async (length, limit, cut) => {
  const { terminal, output } = fakeTerminal()
  terminal.flags.json = true
  const items = Array.from({ length }, (_, index) => index)
  expect(await printList(terminal, items, { limit })).toEqual({ shown: Math.min(length, limit), cut })
  await flushed()
  expect(JSON.parse(output.stdout)).toEqual(items.slice(0, limit))
})

describe('progress', () => {
  afterEach(() => vi.useRealTimers())

  /** Sends 1 MB a second to one provider and 2 MB to another. */
  async function send(seconds, options, flags = {}) {
    vi.useFakeTimers({ toFake: ['Date', 'setInterval', 'clearInterval'] })
    const { terminal, output } = fakeTerminal(options)
    terminal.flags = flags
    for (let second = 0; second <= seconds; second++) {
      if (second > 0) vi.setSystemTime(Date.now() + 1000)
      terminal.onProgress({ phase: 'send', provider: 'a', bytes: second * 1e6, total: 100e6 })
      terminal.onProgress({ phase: 'send', provider: 'bb', bytes: second * 2e6, total: 100e6 })
    }
    vi.advanceTimersByTime(200)
    terminal.note('done')
    await terminal.close()
    await flushed()
    return output.stderr
  }

  test('on a terminal each provider has a bar, which makes way for other output', async () => {
    const frames = (await send(25, { screen: { isTTY: true, columns: 80 } })).split('\x1b[2A\r\x1b[J')
    expect(frames.at(-2).split('\n').slice(0, 2)).toEqual([
      '\x1b[?7la  sending [#####---------------]  25% 25.0 MB of 100.0 MB, 989.6 kB/s, 76s left',
      'bb sending [##########----------]  50% 50.0 MB of 100.0 MB, 2.0 MB/s, 25s left',
    ])
    expect(frames.at(-1)).toBe('done\n')
  })

  test('elsewhere there is a plain line every ten seconds', async () => {
    const lines = (await send(25)).trimEnd().split('\n')
    expect(lines).toHaveLength(5)
    expect(lines[2]).toBe('a: sending 20% 20.0 MB of 100.0 MB, 1.0 MB/s, 80s left')
  })

  test('a retry is told at once, and takes the bar away', async () => {
    vi.useFakeTimers({ toFake: ['Date', 'setInterval', 'clearInterval'] })
    const { terminal, output } = fakeTerminal()
    terminal.onProgress({ phase: 'send', provider: 'a', bytes: 1, total: 2 })
    terminal.onProgress({ phase: 'retry', provider: 'a', bytes: 0, message: 'it is down' })
    vi.advanceTimersByTime(60_000)
    await flushed()
    expect(output.stderr).toBe('a: it is down\n')
  })

  test('--quiet shows none', async () => {
    expect(await send(25, { screen: { isTTY: true } }, { quiet: true })).toBe('')
  })
})
