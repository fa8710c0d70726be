"""A campaign, release or selection as one zip: a BagIt 1.0 bag with RO-Crate metadata."""
