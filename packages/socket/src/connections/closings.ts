export type ClosingType = readonly [code: number, reason: string];

/** Why the kit ends a connection. The client decides by these whether to come back. */
export const closings = {
  stopping: [1001, "E_STOPPING"],
  tooMany: [1008, "E_TOO_MANY_MESSAGES"],
  tooLarge: [1009, "E_FRAME_TOO_LARGE"],
  outOfStep: [1013, "E_OUT_OF_STEP"],
  expired: [4401, "E_CREDENTIAL_EXPIRED"],
  disconnected: [4403, "E_DISCONNECTED"],
} as const satisfies Record<string, ClosingType>;
