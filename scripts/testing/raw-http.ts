import { connect } from "node:net";

/** Sends bytes that `fetch` would correct or refuse, and gives all that comes back until the server closes. */
export function rawRequest(
  url: URL,
  requestLine: string,
  headers: string[] = ["Host: localhost"],
): Promise<string> {
  return new Promise((resolve, reject) => {
    const socket = connect(Number(url.port), "127.0.0.1");
    let received = "";
    socket.on("data", (chunk) => {
      received += chunk;
    });
    socket.on("close", () => resolve(received));
    socket.on("error", reject);
    socket.write([requestLine, ...headers, "Connection: close", "", ""].join("\r\n"));
  });
}
