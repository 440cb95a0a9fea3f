import { escapeText } from './markup.ts'

/** As much of an element as Plot and d3 use to build a chart that nobody interacts with. */
interface SvgNode {
  tagName: string
  namespaceURI: string
  ownerDocument: SvgDocument
  parentNode?: SvgNode
  children: SvgNode[]
  textContent: string | null
  setAttribute(name: string, value: unknown): void
  getAttribute(name: string): string | undefined
  removeAttribute(name: string): void
  appendChild(child: SvgNode): SvgNode
  insertBefore(child: SvgNode, before: SvgNode | null): SvgNode
  querySelectorAll(): SvgNode[]
  toString(): string
}

interface SvgDocument {
  readonly documentElement: SvgNode
  createElementNS(namespace: string, tagName: string): SvgNode
}

/** Lets Plot draw without a DOM. `String(node)` is its markup, with all text and attributes escaped. */
export const svgDocument: SvgDocument = {
  get documentElement() {
    return createNode('http://www.w3.org/1999/xhtml', 'html')
  },
  createElementNS: createNode,
}

function createNode(namespaceURI: string, tagName: string): SvgNode {
  const attributes = new Map<string, string>()
  const node: SvgNode = {
    tagName,
    namespaceURI,
    ownerDocument: svgDocument,
    children: [],
    textContent: null,
    setAttribute: (name, value) => void attributes.set(name, String(value)),
    getAttribute: (name) => attributes.get(name),
    removeAttribute: (name) => void attributes.delete(name),
    appendChild: (child) => node.insertBefore(child, null),
    insertBefore(child, before) {
      node.children.splice(before ? node.children.indexOf(before) : node.children.length, 0, child)
      return Object.assign(child, { parentNode: node })
    },
    // d3 asks only to join data to the elements that exist, and a new chart has none.
    querySelectorAll: () => [],
    toString() {
      // Plot's own style sheet assumes a white page.
      if (tagName === 'style') return ''
      const pairs = [...attributes].map(([name, value]) => ` ${name}="${escapeText(value)}"`).join('')
      return `<${tagName}${pairs}>${escapeText(String(node.textContent ?? ''))}${node.children.join('')}</${tagName}>`
    },
  }
  return node
}
