"""OAI-PMH 2.0. An item is a release of a public campaign, and a set is a campaign."""
