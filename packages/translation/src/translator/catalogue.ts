import { isObjectOrList } from "@bannock/common/objects";
import type { ReportInvalidType } from "../message/invalid.js";
import type { MessageType, ParserType } from "../message/message.js";
import { fault } from "../translation-exception.js";

/** One language's messages by key, nested to any depth. */
export type CatalogueType = { readonly [key: string]: CatalogueValueType };
type CatalogueValueType =
  string | number | boolean | null | undefined | CatalogueType | readonly CatalogueValueType[];

export type CompiledCatalogueType = Map<string, Map<string, MessageType>>;

/** One message. A plural form also has the key that it is a `form` of. */
export type LeafType = { path: string; text: string; plural?: { key: string; form: string } };

const formSuffix = /^(.*?)_((?:ordinal_)?(?:zero|one|two|few|many|other)|plural)$/s;
const formName = /^(ordinal_)?(zero|one|two|few|many|other)$/;
const maxDepth = 32;

/** Lists the messages, shallowest first. Empty ones are left out: they are not translated yet. */
export function leavesOf(catalogue: object): LeafType[] {
  const leaves: LeafType[] = [];
  const groups: [prefix: string, group: object, depth: number][] = [["", catalogue, 0]];
  for (const [prefix, group, depth] of groups) {
    const entries = Object.entries(group);
    const isForms = depth > 0 && entries.every(([name]) => formName.test(name));
    for (const [name, value] of entries) {
      const path = prefix + name;
      if (typeof value === "function" || depth > maxDepth) {
        throw fault("E_TRANSLATION_MESSAGE", `'${path}' is not text`);
      }
      if (isObjectOrList(value)) groups.push([`${path}.`, value, depth + 1]);
      else if ((value ?? "") !== "") {
        const [, key, form = ""] = formSuffix.exec(isForms ? `${prefix.slice(0, -1)}_${name}` : path) ?? [];
        leaves.push({ path, text: String(value), plural: key ? { key, form } : undefined });
      }
    }
  }
  return leaves;
}

export function compileCatalogue(
  catalogue: object,
  locale: string,
  parse: ParserType,
  reportInvalid: ReportInvalidType | undefined,
): CompiledCatalogueType {
  const messages: CompiledCatalogueType = new Map();

  function add(key: string, form: string, message: MessageType): void {
    const forms = messages.get(key) ?? new Map();
    // The first stays, so a literal key with dots beats a nested path.
    if (!forms.has(form)) forms.set(form, message);
    messages.set(key, forms);
  }

  for (const { path, text, plural } of leavesOf(catalogue)) {
    try {
      const message = parse(text, locale);
      add(path, "", message);
      if (plural) add(plural.key, plural.form, message);
    } catch (cause) {
      const error = fault("E_TRANSLATION_MESSAGE", `'${path}' is malformed`, cause);
      if (!reportInvalid) throw error;
      reportInvalid(error, path, locale);
    }
  }
  return messages;
}
