// The analyses of a whole campaign.

import { Analyses, remember } from "./analyses.js";

const analyses = new Analyses(() => {
  remember([["analysis", analyses.name], ...analyses.parameters]);
  analyses.load();
});
analyses.load();
