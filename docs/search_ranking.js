// Ranks the results of a search: a planner's pages first, and a developer's last.
var Scorer = {
  score: ([page, _title, _anchor, _description, score]) => {
    if (["architecture", "method", "speed"].includes(page)) return score - 200;
    if (page.startsWith("reference") || ["columns", "messages"].includes(page)) return score - 100;
    return score;
  },

  // Sphinx has no defaults for these once a scorer is given. These are its own weights.
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: {},
  objPrioDefault: 0,
};
