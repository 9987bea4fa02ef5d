// Elements are built here and nowhere else, and a string only ever becomes a text node: users' text stays text.

export type Child = Node | string | false | undefined
type Attributes = Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>

function fill<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice('on'.length), value)
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : String(value))
  }
  element.append(...children.filter((child) => child !== false && child !== undefined))
  return element
}

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children)
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children)
}

export function byId(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement
}

const shown = new WeakMap<Element, string>()

/** Redraws only if that changes something, and gives the focus back to the element with the same `data-focus`. */
export function show(parent: Element, ...children: Child[]): void {
  const draft = h('div', {}, ...children)
  if (shown.get(parent) === draft.innerHTML) return
  shown.set(parent, draft.innerHTML)
  const focused = parent.contains(document.activeElement) && document.activeElement?.getAttribute('data-focus')
  parent.replaceChildren(...draft.childNodes)
  if (focused) focus(parent, focused)
}

export function focus(parent: ParentNode, key: string): void {
  parent.querySelector<HTMLElement>(`[data-focus="${CSS.escape(key)}"]`)?.focus()
}
