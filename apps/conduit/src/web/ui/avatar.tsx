import { type ReactNode, useState } from "react";

export type PersonType = { username: string; image: string | null };

const TONES = 5;

/** Up to two initials: `sample-heron` is SH. */
function initialsOf(username: string): string {
  const words = username.match(/[\p{L}\p{N}]+/gu) ?? [username];
  return words
    .slice(0, 2)
    .map(([letter]) => letter)
    .join("")
    .toUpperCase();
}

function toneOf(username: string): number {
  return [...username].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % TONES;
}

/** Decoration only: the name always stands beside it. */
export function Avatar({ person: { username, image } }: { person: PersonType }): ReactNode {
  const [broken, setBroken] = useState<string>();
  if (image?.startsWith("https://") && image !== broken) {
    return (
      <img
        className="avatar"
        src={image}
        alt=""
        referrerPolicy="no-referrer"
        onError={() => setBroken(image)}
      />
    );
  }
  return (
    <span className="avatar" data-tone={toneOf(username)} aria-hidden="true">
      {initialsOf(username)}
    </span>
  );
}
