"""How documents look: templates, numbering, type, pictures and PDF."""
