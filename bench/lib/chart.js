const width = 720
const labelWidth = 150
const barsWidth = 500
const rowHeight = 20

const escapeText = (text) => String(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
const text = (x, y, words, attributes = '') => `<text x="${x}" y="${y}"${attributes}>${escapeText(words)}</text>`

/**
 * An SVG of horizontal bars: `groups` is `[{ title, bars: [{ label, value, shown, own }] }]`. Each group has its own
 * scale, which starts at zero. It has its own background, so that it reads on a light page and a dark one.
 */
export function barChart({ title, caption, groups }) {
  const shapes = [text(16, 28, title, ' font-size="16" font-weight="600"')]
  let y = 40
  for (const group of groups) {
    const largest = Math.max(...group.bars.map(({ value }) => value))
    y += 22
    shapes.push(text(16, y, group.title, ' font-weight="600"'))
    y += 8
    for (const { label, value, shown, own } of group.bars) {
      const length = Math.max(1, Math.round((value / largest) * barsWidth))
      shapes.push(
        text(labelWidth - 8, y + 12, label, ' text-anchor="end"'),
        `<rect x="${labelWidth}" y="${y}" width="${length}" height="15" rx="2" fill="${own ? '#0b6bcb' : '#a8b0ba'}"/>`,
        text(labelWidth + length + 6, y + 12, shown),
      )
      y += rowHeight
    }
  }
  shapes.push(text(16, y + 20, caption, ' font-size="11" fill="#59636e"'))
  const height = y + 34
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" font-family="system-ui, sans-serif" font-size="13" fill="#1f2328">
<title>${escapeText(title)}</title>
<rect width="${width}" height="${height}" rx="6" fill="#fff"/>
${shapes.join('\n')}
</svg>
`
}
