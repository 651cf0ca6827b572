import type { ReactNode } from "react";
import { Link } from "../shell/navigation";
import { paths } from "../shell/paths";

export function TagList({ tags }: { tags: string[] }): ReactNode {
  return (
    <ul className="tags">
      {tags.map((tag) => (
        <li key={tag}>
          <Link to={paths.tag(tag)} dir="auto">
            {tag}
          </Link>
        </li>
      ))}
    </ul>
  );
}
