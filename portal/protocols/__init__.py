"""The protocols that other programs speak: OPeNDAP, OAI-PMH, sitemaps and OpenAPI."""
