import "reflect-metadata";
import type { AddressInfo } from "node:net";
import {
  Body,
  type CanActivate,
  Controller,
  type ExecutionContext,
  Get,
  HttpCode,
  Injectable,
  Module,
  Param,
  Post,
  Put,
  Query,
  Req,
  Res,
  StandardSchemaValidationPipe,
  UnauthorizedException,
  UseGuards,
} from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { FastifyAdapter, type NestFastifyApplication } from "@nestjs/platform-fastify";
import type { z } from "zod";
import { announce } from "../../harness/child";
import { otherPaths, securityHeaders, usersByToken, VARY } from "../../scenario/data";
import { languageOf, mayUpdate } from "../../scenario/with-peers";
import { articleBody, idParams, pageQuery } from "../../scenario/zod-schemas";

type RequestType = { headers: Record<string, string | undefined>; params: { id: string } };
type ReplyType = { headers(values: Record<string, string>): unknown };
type ParamsType = z.output<typeof idParams>;
type BodyType = z.output<typeof articleBody>;
type QueryType = z.output<typeof pageQuery>;

@Injectable()
class ArticleGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    const { headers, params } = context.switchToHttp().getRequest<RequestType>();
    const user = usersByToken.get(headers.authorization);
    if (!user) throw new UnauthorizedException();
    return mayUpdate(user, Number(params.id));
  }
}

@Controller()
class Routes {
  @Get([...otherPaths])
  other(): object {
    return { other: true };
  }

  @Get("/ping")
  ping(): object {
    return { pong: true };
  }

  @Get("/users/:id")
  show(
    @Param({ schema: idParams }) { id }: ParamsType,
    @Query({ schema: pageQuery }) { page, sort }: QueryType,
  ): object {
    return { id, page, sort };
  }

  @Post("/echo")
  @HttpCode(200)
  echo(@Body({ schema: articleBody }) body: BodyType): object {
    return body;
  }

  @Put("/articles/:id")
  @UseGuards(ArticleGuard)
  update(
    @Param({ schema: idParams }) { id }: ParamsType,
    @Body({ schema: articleBody }) body: BodyType,
    @Req() request: RequestType,
    @Res({ passthrough: true }) reply: ReplyType,
  ): object {
    const { code, t } = languageOf(request.headers["accept-language"]);
    reply.headers({ "content-language": code, vary: VARY });
    return { id, message: t("saved", { count: body.tags.length }) };
  }
}

@Module({ controllers: [Routes] })
class Root {}

const adapter = new FastifyAdapter();
adapter.getInstance().addHook("onRequest", (_request, reply, done) => {
  reply.headers(securityHeaders);
  done();
});
const app = await NestFactory.create<NestFastifyApplication>(Root, adapter, { logger: false });
app.useGlobalPipes(new StandardSchemaValidationPipe({ errorHttpStatusCode: 422 }));
await app.listen(0, "127.0.0.1");
announce((app.getHttpServer().address() as AddressInfo).port);
