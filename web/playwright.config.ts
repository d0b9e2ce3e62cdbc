import { execFileSync } from "node:child_process";
import { defineConfig } from "@playwright/test";

const address = "127.0.0.1:8731";

/** The system's own browser, since Playwright's is a download of its own. */
const chromium =
  process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();

export default defineConfig({
  testDir: "tests",
  reporter: "list",
  // These only bound a failure. No test passes or fails by its speed.
  timeout: 300_000,
  expect: { timeout: 60_000 },
  use: {
    baseURL: `http://${address}`,
    viewport: { width: 1360, height: 800 },
    launchOptions: { executablePath: chromium },
  },
  webServer: {
    command: `node_modules/.bin/esbuild --servedir=dist --serve=${address} --watch=forever --log-level=error`,
    url: `http://${address}`,
  },
});
