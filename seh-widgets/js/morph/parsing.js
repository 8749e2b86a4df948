// Turns the markup of an update into nodes.

/** A comment, an element whose content is text, or a start tag. The groups are for `noscript`. */
const TOKEN = new RegExp(
  [
    "<!--.*?-->",
    "<(script|style|textarea|title)[\\s>].*?</\\1",
    "(<noscript(?:\\s[^>]*)?>).*?(?=</noscript|$)",
    `<[a-z](?:"[^"]*"|'[^']*'|[^"'>])*>`,
  ].join("|"),
  "gis",
);

/**
 * A `template` parses as if scripts were off, so the content of a `noscript` would come alive.
 * @param {string} html
 */
export function emptyNoscripts(html) {
  if (!/<noscript/i.test(html)) return html;
  return html.replace(TOKEN, (token, _, startTag) => startTag ?? token);
}

/**
 * Parses `html` as content of `parent`, as rows and SVG need. Scripts in it do not run.
 * @param {string} html
 * @param {Node | null} parent
 */
export function parse(html, parent) {
  const inSvg = parent instanceof SVGElement && parent.localName !== "foreignObject";
  const template = document.createElement("template");
  if (parent?.nodeName !== "NOSCRIPT") {
    template.innerHTML = emptyNoscripts(inSvg ? `<svg>${html}</svg>` : html);
  }
  const { content } = template;
  if (inSvg) content.replaceChildren(...(content.firstChild?.childNodes ?? []));
  return content;
}
