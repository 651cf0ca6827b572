import { leavesOf, type ShapeType } from "../shape.js";
import { type ConverterType, isRefusal } from "./conversion.js";
import { isList, isStructure, readJson } from "./text.js";
import { jsonConverterOf } from "./values.js";

/** `json` may stand for an object or a list; `text` for whatever a text field may. */
type FileTextType = { format: "json" | "text"; read(): string };

/** A `Blob` can only be read by waiting, and converters do not wait. So the form's parser leaves a reader here. */
const fileTexts = new WeakMap<Blob, FileTextType>();

/** Lets a file's content be the value, where the schema asks for no file. */
export function offerText(file: Blob, text: FileTextType): void {
  fileTexts.set(file, text);
}

/** What a browser sends for a file input that was left empty. */
export function isEmptyFile(value: unknown): boolean {
  return value instanceof Blob && value.size === 0 && !(value as File).name;
}

export function withoutEmptyFiles(value: unknown): unknown {
  if (!Array.isArray(value)) return isEmptyFile(value) ? undefined : value;
  const kept = value.filter((item) => !isEmptyFile(item));
  return kept.length > 1 ? kept : kept[0];
}

/** Reads the files that offer their text, if the shape takes no file, and leaves all else to `convertText`. */
export function withFileTexts(shape: ShapeType, maxDepth: number, convertText: ConverterType): ConverterType {
  const leaves = leavesOf(shape);
  const takesFiles = leaves
    .flatMap((leaf) => (isList(leaf) ? leavesOf(leaf.rest) : [leaf]))
    .some(({ kind }) => kind === "file" || kind === "any");
  if (takesFiles) return convertText;
  const structures = leaves.filter(isStructure);

  return (value, conversion) => {
    if (typeof value !== "object") return convertText(value, conversion);
    const offers = [value].flat().map((item) => fileTexts.get(item as Blob));
    if (offers.every((offer) => offer?.format === "text")) {
      const texts = offers.map((offer) => offer?.read());
      return convertText(Array.isArray(value) ? texts : texts[0], conversion);
    }
    if (structures.length === 0 || !offers.every((offer) => offer?.format === "json")) {
      return convertText(value, conversion);
    }
    const parsed = offers.map((offer) => readJson(offer?.read() ?? "", maxDepth, conversion));
    const [first] = parsed;
    const isWhole = parsed.length === 1 && (Array.isArray(first) || !structures.every(isList));
    return parsed.find(isRefusal) ?? jsonConverterOf(shape)(isWhole ? first : parsed, conversion);
  };
}
