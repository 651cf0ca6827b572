import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { lookup } from "../text";
import { Profiles } from "./profiles";
import { profileResponse } from "./schemas";

const params = { username: lookup };
const invalidates = ["api.profiles.show", "api.articles.show", "api.articles.feed"] as const;

const show = defineRoute({
  name: "api.profiles.show",
  method: "GET",
  path: "/profiles/:username",
  description: "One profile",
  auth: false,
  params,
  response: profileResponse,
});

@Route.http(show)
export class ShowProfile {
  constructor(private profiles: Profiles) {}

  async index(context: ContextOf<typeof show>) {
    return context.response.json({ profile: await this.profiles.get(context.params.username, context) });
  }
}

const follow = defineRoute({
  name: "api.profiles.follow",
  method: "POST",
  path: "/profiles/:username/follow",
  description: "Adds an author's articles to the feed",
  auth: true,
  params,
  response: profileResponse,
  invalidates,
});

@Route.http(follow)
export class Follow {
  constructor(private profiles: Profiles) {}

  async index(context: ContextOf<typeof follow>) {
    const profile = await this.profiles.get(context.params.username, context);
    await this.profiles.follow(context.user.id, profile.id);
    return context.response.json({ profile: { ...profile, following: true } });
  }
}

const unfollow = defineRoute({
  name: "api.profiles.unfollow",
  method: "DELETE",
  path: "/profiles/:username/follow",
  description: "Takes an author's articles out of the feed",
  auth: true,
  params,
  response: profileResponse,
  invalidates,
});

@Route.http(unfollow)
export class Unfollow {
  constructor(private profiles: Profiles) {}

  async index(context: ContextOf<typeof unfollow>) {
    const profile = await this.profiles.get(context.params.username, context);
    await this.profiles.unfollow(context.user.id, profile.id);
    return context.response.json({ profile: { ...profile, following: false } });
  }
}
