import { readFileSync, writeFileSync } from "node:fs";
import { eventually } from "../run.js";
import { binary } from "./binaries.js";
import { type PrivateServerType, startPrivateServer } from "./private-server.js";

type NginxType = PrivateServerType & {
  /** Resolves once the old worker takes no more connections. */
  reload(site: string): Promise<void>;
};

function writeConfiguration(folder: string, port: number, site: string): void {
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (kind) => `${kind}_temp_path ${folder}/${kind};`,
  );
  const onLoopback = site.replace("listen 80;", `listen 127.0.0.1:${port};`);
  if (onLoopback === site) throw new Error('The site must say "listen 80;", which is moved to loopback.');
  const lines = ["daemon off;", `pid ${folder}/pid;`, "error_log stderr notice;", "events {}"];
  const http = ["http {", "access_log off;", ...temporary, onLoopback, "}"];
  writeFileSync(`${folder}/nginx.conf`, [...lines, ...http].join("\n"));
}

/** nginx on loopback, with `site` as a file of its `conf.d` would be. Needs `available("nginx")`. */
export async function privateNginx(site: string): Promise<NginxType> {
  let place = { folder: "", port: 0 };
  const server = await startPrivateServer({
    url: (port) => `http://127.0.0.1:${port}`,
    command(folder, port) {
      place = { folder, port };
      writeConfiguration(folder, port, site);
      return [binary("nginx"), "-e", "stderr", "-p", folder, "-c", `${folder}/nginx.conf`];
    },
    stopSignal: "TERM",
    readyLine: /start worker process \d/,
  });
  const countReloads = (): number =>
    readFileSync(`${place.folder}/log`, "utf8").split("gracefully shutting down").length;
  return {
    ...server,
    async reload(changed) {
      const before = countReloads();
      writeConfiguration(place.folder, place.port, changed);
      process.kill(Number(readFileSync(`${place.folder}/pid`, "utf8")), "SIGHUP");
      await eventually(() => countReloads() > before, "nginx to reload");
    },
  };
}
