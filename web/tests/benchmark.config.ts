import tests from "../playwright.config.ts";

const webServer = { ...tests.webServer, cwd: ".." };
export default { ...tests, testDir: ".", testMatch: "benchmark.ts", webServer };
