import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { binary } from "./binaries.js";
import type { RecipeType } from "./private-server.js";

const password = randomUUID();

export const postgres: RecipeType = {
  url: (port) => `postgres://bannock:${password}@127.0.0.1:${port}/postgres`,
  async initialise(folder) {
    await Bun.write(`${folder}/password`, password);
    return [
      binary("initdb"),
      `--pgdata=${folder}/data`,
      "--username=bannock",
      `--pwfile=${folder}/password`,
      "--auth=md5",
      "--encoding=UTF8",
      "--locale=C",
      "--no-sync",
    ];
  },
  command: (folder, port) => [
    binary("postgres"),
    `-D${folder}/data`,
    `--port=${port}`,
    "--listen_addresses=127.0.0.1",
    "--unix_socket_directories=",
    "--max_connections=400",
    "--shared_buffers=32MB",
    "--fsync=off",
    "--full_page_writes=off",
  ],
  stopSignal: "INT",
  readyLine: /ready to accept connections/,
};

const mariadbSettings = (folder: string): string[] => [
  "--no-defaults",
  `--datadir=${folder}/data`,
  "--innodb-log-file-size=8M",
  "--innodb-buffer-pool-size=32M",
  "--innodb-flush-log-at-trx-commit=0",
  "--innodb-flush-method=nosync",
  "--debug-no-sync",
];

export const mariadb: RecipeType = {
  url: (port) => `mysql://bannock:${password}@127.0.0.1:${port}/mysql`,
  async initialise(folder) {
    await Bun.write(
      `${folder}/user.sql`,
      `grant all on *.* to 'bannock'@'127.0.0.1' identified by '${password}' with grant option;\n`,
    );
    return [binary("mariadb-install-db"), ...mariadbSettings(folder), "--skip-test-db"];
  },
  command: (folder, port) => [
    binary("mariadbd"),
    ...mariadbSettings(folder),
    `--port=${port}`,
    "--bind-address=127.0.0.1",
    `--socket=${folder}/socket`,
    `--init-file=${folder}/user.sql`,
    "--skip-name-resolve",
    "--max-connections=400",
    "--character-set-server=utf8mb4",
  ],
  stopSignal: "TERM",
  readyLine: /ready for connections/,
};

/** PgBouncer in transaction mode, in front of the database at `target`. It asks its own clients for no password. */
export function pgbouncer(target: URL, settings: Record<string, string | number>): RecipeType {
  const database = target.pathname.slice(1);
  const login = `user=${target.username}${target.password && ` password=${decodeURIComponent(target.password)}`}`;
  return {
    url: (port) => `postgres://${target.username}@127.0.0.1:${port}/${database}`,
    command(folder, port) {
      const lines = [
        "[databases]",
        `${database} = host=${target.hostname} port=${target.port || 5432} ${login}`,
        "[pgbouncer]",
        ...Object.entries({
          listen_addr: "127.0.0.1",
          listen_port: port,
          unix_socket_dir: "",
          auth_type: "any",
          pool_mode: "transaction",
          default_pool_size: 4,
          ...settings,
        }).map(([name, value]) => `${name} = ${value}`),
      ];
      writeFileSync(`${folder}/pgbouncer.ini`, lines.join("\n"));
      return [binary("pgbouncer"), `${folder}/pgbouncer.ini`];
    },
    // From 1.23 on, TERM waits for every client to leave.
    stopSignal: "KILL",
    readyLine: /process up/,
  };
}

export const redis: RecipeType = {
  url: (port) => `redis://127.0.0.1:${port}`,
  command: (folder, port) => [
    binary("redis-server"),
    ...["--port", String(port), "--bind", "127.0.0.1", "--dir", folder],
    // A save point that is never reached, since having one makes Redis save when it stops.
    ...["--save", "86400 1"],
  ],
  stopSignal: "TERM",
  readyLine: /Ready to accept connections/,
};
