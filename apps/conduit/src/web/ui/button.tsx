import type { ComponentProps, ReactNode } from "react";

type PropsType = ComponentProps<"button"> & {
  look?: "plain" | "primary" | "danger" | "quiet";
  busy?: boolean;
};

/** While busy it ignores presses. `disabled` would also throw the keyboard's focus away. */
export function Button({ look = "plain", busy = false, onClick, ...props }: PropsType): ReactNode {
  return (
    <button
      type="button"
      className={`button ${look}`}
      aria-disabled={busy}
      onClick={(event) => (busy ? event.preventDefault() : onClick?.(event))}
      {...props}
    />
  );
}
