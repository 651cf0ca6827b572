import { classNameOf, type NameType } from "./name.js";

export type RouteClaimType = { name: string; path: string };

/** One new file. It either declares a route, or says how a route takes it up. */
export type BlueprintType = { file: string; source: string } & (
  | { route: RouteClaimType }
  | { usage: string }
);

export function controller(name: NameType): BlueprintType {
  const route = { name: `api.${name.camel}.list`, path: `/api/${name.kebab}` };
  const source = `import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { type } from "bannock/validation";

const list = defineRoute({
  name: "${route.name}",
  method: "GET",
  path: "${route.path}",
  description: "List ${name.words}",
  // Public. To guard it, write \`auth: true\`, \`roles\` or \`permission\`.
  auth: false,
  response: type({ id: "number.integer" }).array(),
});

@Route.http(list)
export class ${classNameOf(name, "controller")} {
  async index(context: ContextOf<typeof list>) {
    return context.response.json([]);
  }
}
`;
  return { file: `${name.kebab}.ts`, source, route };
}

export function socket(name: NameType): BlueprintType {
  const route = { name: `api.${name.camel}.live`, path: `/ws/${name.kebab}` };
  const source = `import { defineRoute, Route } from "bannock/routing";
import type { ContextType } from "bannock/socket";
import { type } from "bannock/validation";

const message = type({ text: "string <= 1000" });

const live = defineRoute({
  name: "${route.name}",
  path: "${route.path}",
  description: "The ${name.words} channel",
  // Public. To guard it, write \`auth: true\`, \`roles\` or \`permission\`.
  auth: false,
  payload: message,
  response: message,
});

@Route.socket(live)
export class ${classNameOf(name, "socket")} {
  async open(context: ContextType<typeof live>) {
    await context.channel.subscribe();
  }

  /** Passes each message on to the others, and back to its sender as the reply. */
  async index(context: ContextType<typeof live>) {
    const answer = context.response.json(context.payload);
    await context.channel.publish(answer, { exceptSelf: true });
    return answer;
  }
}
`;
  return { file: `${name.kebab}-socket.ts`, source, route };
}

export function permission(name: NameType): BlueprintType {
  const className = classNameOf(name, "permission");
  const source = `import type { UserType } from "bannock/http";
import { Permission } from "bannock/permission";

type Subject = "${name.pascal}";

export class ${className} extends Permission<Subject> {
  /** What this user may do. Whatever no rule allows is refused. */
  override setUserPermissions(user: UserType | null) {
    if (!user) return this;
    this.ability.can("read", "${name.pascal}");
    return this;
  }

  /** Whether the request may reach the controller. */
  check() {
    return this.canSome("read", "${name.pascal}");
  }
}
`;
  return { file: `${name.kebab}.ts`, source, usage: `permission: ${className}` };
}

export function middleware(name: NameType): BlueprintType {
  const className = classNameOf(name, "middleware");
  const source = `import { injectable } from "bannock/container";
import type { ContextType, NextType } from "bannock/http";

@injectable()
export class ${className} {
  async handle(context: ContextType, next: NextType) {
    // To refuse the request, return a response here without calling \`next\`.
    const response = await next();
    context.logger.debug({ status: response.status }, "Answered");
    return response;
  }
}
`;
  return { file: `${name.kebab}.ts`, source, usage: `middleware: [${className}]` };
}
