import { type ContextOf, defineRoutes, Route } from "bannock/routing";
import { lookup } from "../text";
import { Profiles } from "./profiles";
import { profileResponse } from "./schemas";

const invalidates = ["api.profiles.show", "api.articles.show", "api.articles.feed"] as const;

const routes = defineRoutes(
  {
    name: "api.profiles",
    path: "/profiles/:username",
    auth: true,
    // Every profile is public, and any user may follow any other.
    authorize: false,
    params: { username: lookup },
    response: profileResponse,
  },
  {
    show: { method: "GET", path: "", description: "One profile", auth: false },
    follow: {
      method: "POST",
      path: "/follow",
      description: "Adds an author's articles to the feed",
      invalidates,
    },
    unfollow: {
      method: "DELETE",
      path: "/follow",
      description: "Takes an author's articles out of the feed",
      invalidates,
    },
  },
);

@Route.controller(routes)
export class ProfileController {
  constructor(private profiles: Profiles) {}

  async show(context: ContextOf<typeof routes.show>) {
    return context.response.json({ profile: await this.profiles.get(context.params.username, context) });
  }

  async follow(context: ContextOf<typeof routes.follow>) {
    const profile = await this.profiles.get(context.params.username, context);
    await this.profiles.follow(context.user.id, profile.id);
    return context.response.json({ profile: { ...profile, following: true } });
  }

  async unfollow(context: ContextOf<typeof routes.unfollow>) {
    const profile = await this.profiles.get(context.params.username, context);
    await this.profiles.unfollow(context.user.id, profile.id);
    return context.response.json({ profile: { ...profile, following: false } });
  }
}
