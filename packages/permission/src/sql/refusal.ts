/** Why a condition cannot become SQL. `writeFilter` catches it, and adds which rule has the condition. */
export class Refusal extends Error {}
