import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const PORT = process.env.PORT ?? "8741";
const chromium = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((n) => join(folder, n)),
  )
  .find((path) => existsSync(path));

export default defineConfig({
  testDir: "tests",
  workers: 1,
  reporter: "list",
  timeout: 300_000,
  expect: { timeout: 15_000 },
  use: {
    baseURL: `http://127.0.0.1:${PORT}/dist/`, // Not the root, since the page must work anywhere.
    launchOptions: { executablePath: process.env.CHROMIUM ?? chromium },
  },
  webServer: {
    command: `npx sirv . --host 127.0.0.1 --port ${PORT} --dev --etag --quiet`,
    url: `http://127.0.0.1:${PORT}/dist/`,
  },
});
