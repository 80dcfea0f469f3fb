// The API reference: Swagger UI, with the key that the rest of the page uses.

import { get } from "./api/http.js";
import { authorization } from "./api/key.js";
import { activity } from "./ui/activity.js";
import { byId } from "./ui/dom.js";
import { startTheme } from "./ui/theme.js";

// Swagger UI has dark colours of its own, under this class.
startTheme((isDark) => document.documentElement.classList.toggle("dark-mode", isDark));

activity(byId("docs-status"))("Loading the reference…", async () => {
  window.SwaggerUIBundle({
    domNode: byId("swagger"),
    spec: await get("/openapi.json"),
    deepLinking: true,
    defaultModelsExpandDepth: 0,
    requestInterceptor: (request) => ({ ...request, headers: { ...authorization(), ...request.headers } }),
  });
});
