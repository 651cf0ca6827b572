export type UserType = { id: number; role: string; teamId: number };

export type ArticleType = {
  id: number;
  authorId: number;
  teamId: number;
  published: boolean;
  locked: boolean;
};

const ids = Array.from({ length: 1000 }, (_, index) => index + 1);

export const tokenOf = (id: number): string => `Bearer token-${id}-9f8e7d6c5b4a`;

export const usersByToken: ReadonlyMap<string | null | undefined, UserType> = new Map(
  ids.map((id) => [tokenOf(id), { id, role: "ROLE_USER", teamId: id % 10 }]),
);

/** Each user wrote the article with their own id. The last one is locked. */
export const articles: ReadonlyMap<number, ArticleType> = new Map(
  ids.map((id) => [id, { id, authorId: id, teamId: id % 10, published: id % 2 === 0, locked: id === 1000 }]),
);

export const otherPaths: readonly `/${string}`[] = ids.slice(0, 100).map((id) => `/other${id}/:id` as const);

/** What Bannock sends by default in production, so every server sends it. */
export const securityHeaders: Record<string, string> = {
  "x-content-type-options": "nosniff",
  "x-frame-options": "SAMEORIGIN",
  "referrer-policy": "strict-origin-when-cross-origin",
  "strict-transport-security": "max-age=31536000",
};

export const VARY = "Accept-Language, Cookie";

export const catalogues = {
  en: { saved_one: "Saved with {{count}} tag", saved_other: "Saved with {{count}} tags" },
  fr: {
    saved_one: "Enregistré avec {{count}} étiquette",
    saved_many: "Enregistré avec {{count}} d’étiquettes",
    saved_other: "Enregistré avec {{count}} étiquettes",
  },
  ru: {
    saved_one: "Сохранено: {{count}} метка",
    saved_few: "Сохранено: {{count}} метки",
    saved_many: "Сохранено: {{count}} меток",
    saved_other: "Сохранено: {{count}} метки",
  },
} as const;
