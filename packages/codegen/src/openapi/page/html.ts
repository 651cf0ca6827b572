/** Markup. Any other value is text, and is escaped where it is put into markup. */
export class Html {
  readonly markup: string;

  constructor(markup: string) {
    this.markup = markup;
  }
}

type ChildType = Html | string | number | false | undefined | ChildType[];

function markupOf(child: ChildType): string {
  if (child instanceof Html) return child.markup;
  if (Array.isArray(child)) return child.map(markupOf).join("");
  return child === false || child === undefined ? "" : Bun.escapeHTML(child);
}

export function html(strings: TemplateStringsArray, ...children: ChildType[]): Html {
  return new Html(strings.map((text, index) => text + markupOf(children[index])).join(""));
}
